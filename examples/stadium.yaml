# A made-up venue, before anything has happened: larrey evacuate examples/stadium.yaml --fallback
name: Riverside stadium

sites:
  - {id: north, name: North stand, lat: 50.010, lon: 8.000, expected: {red: 6, yellow: 12, green: 30}}
  - {id: station, name: Station forecourt, lat: 49.995, lon: 8.030, expected: {red: 3, yellow: 6, green: 15}}

hospitals:
  - id: university
    name: University Hospital
    lat: 50.05
    lon: 8.06
    beds: {red: 8, yellow: 12, green: 20}
    teams: {red: 4, yellow: 6}
    offers: [MajorTraumaCentre, Neurosurgery, Helipad]
  - id: general
    name: General Hospital
    lat: 50.00
    lon: 7.96
    beds: {red: 3, yellow: 8, green: 25}
    teams: {red: 2, yellow: 4}
    offers: [TraumaUnit]
  - id: county
    name: County Hospital
    lat: 49.91
    lon: 8.08
    beds: {red: 6, yellow: 12, green: 30}
    teams: {red: 3, yellow: 6}
    offers: [TraumaCentre, BurnUnit]
  - id: children
    name: Children's Hospital
    type: ChildrensHospital
    lat: 50.04
    lon: 8.01
    beds: {red: 3, yellow: 6, green: 10}
    teams: {red: 2, yellow: 3}
    offers: [TraumaCentre]
