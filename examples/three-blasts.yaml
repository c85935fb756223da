# The numbers of Kondaveti and Ganz's scenario: blasts in three towns, and too few EMS and fire units.
# Positions are roughly those of the towns; travel times are the paper's.
name: Three blasts and a shortage

sites:
  - {id: Amherst, lat: 42.375, lon: -72.520}
  - {id: Hadley, lat: 42.342, lon: -72.589}
  - {id: Sunderland, lat: 42.467, lon: -72.579}

depots:
  - {id: W1, name: Warehouse 1, lat: 42.385, lon: -72.510, stock: {EMS: 5, firefighter: 10, police: 10}}
  - {id: W2, name: Warehouse 2, lat: 42.335, lon: -72.570, stock: {EMS: 10, firefighter: 10, police: 10}}
  - {id: W3, name: Warehouse 3, lat: 42.445, lon: -72.630, stock: {EMS: 15, firefighter: 20, police: 10}}

requests:
  - {resource: EMS, site: Amherst, priority: 10, quantity: 20}
  - {resource: EMS, site: Sunderland, priority: 8, quantity: 10}
  - {resource: EMS, site: Hadley, priority: 5, quantity: 5}
  - {resource: firefighter, site: Amherst, priority: 10, quantity: 20}
  - {resource: firefighter, site: Sunderland, priority: 8, quantity: 15}
  - {resource: firefighter, site: Hadley, priority: 5, quantity: 10}
  - {resource: police, site: Amherst, priority: 5, quantity: 15}
  - {resource: police, site: Sunderland, priority: 5, quantity: 10}
  - {resource: police, site: Hadley, priority: 5, quantity: 5}

minutes:
  W1: {Amherst: 2, Hadley: 7, Sunderland: 11}
  W2: {Amherst: 7, Hadley: 3, Sunderland: 13}
  W3: {Amherst: 13, Hadley: 11, Sunderland: 7}
