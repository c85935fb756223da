# What the tables do not say. docs/dispatcher.md adds the patients, the vehicles and the hospitals.
name: Bus crash
sites:
  - {id: bridge, name: Mill bridge, lat: 47.016, lon: 7.06}
