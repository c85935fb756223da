# The numbers of the RETRA paper (Inampudi and Ganz): three EMS depots and three sites that all want ALS ambulances.
# The paper gives travel times and no positions, so these are placeholders.
name: Three sites compete for ambulances

sites:
  - {id: S1, name: Site 1, lat: 42.405, lon: -72.560}
  - {id: S2, name: Site 2, lat: 42.330, lon: -72.500}
  - {id: S3, name: Site 3, lat: 42.375, lon: -72.490}

depots:
  - {id: E1, name: EMS 1, lat: 42.440, lon: -72.490, stock: {ALS: 15}}
  - {id: E2, name: EMS 2, lat: 42.375, lon: -72.550, stock: {ALS: 10}}
  - {id: E3, name: EMS 3, lat: 42.365, lon: -72.440, stock: {ALS: 8}}

requests:
  - {site: S1, resource: ALS, quantity: 15, priority: 5}
  - {site: S2, resource: ALS, quantity: 5, priority: 7}
  - {site: S3, resource: ALS, quantity: 13, priority: 6}

minutes:
  S1: {E1: 10, E2: 5, E3: 12}
  S2: {E1: 15, E2: 9, E3: 10}
  S3: {E1: 10, E2: 8, E3: 6}
