# A coach has left the road. The first crew has counted, and the victims are tagged over a quarter of an hour.
# Two families are aboard, and only the university hospital, 30 km away, treats children and burns.
name: Coach crash
start: 2026-03-02T14:10+01:00

sites:
  - {id: bend, name: The bend, lat: 47.02, lon: 7.06, expected: {red: 3, yellow: 5, green: 10}}

hospitals:
  - {id: district, name: District Hospital, lat: 47.03, lon: 7.01, beds: 10, teams: {red: 1, yellow: 2}}
  - {id: county, name: County Hospital, lat: 46.93, lon: 7.12, beds: 12, offers: [TraumaCentre], teams: {red: 2, yellow: 4}}
  - id: university
    name: University Hospital
    lat: 46.95
    lon: 7.43
    beds: 14
    offers: [LevelITraumaCentre, BurnUnit, PaediatricCare, Helipad]

depots:
  - {id: station, lat: 47.04, lon: 7.02}

vehicles:
  - {id: A1, type: ALSAmbulance, at: station}
  - {id: A2, type: ALSAmbulance, at: station}
  - {id: A3, type: ALSAmbulance, at: county}
  - {id: B1, type: BLSAmbulance, at: station}
  - {id: B2, type: BLSAmbulance, at: district}
  - {id: bus, type: PatientBus, at: county}
  - {id: heli, type: Helicopter, at: university}

patients:
  - {id: C01, site: bend, triage: red, age: 7, injuries: [head], group: first family}
  - {id: C02, site: bend, triage: green, age: 36, group: first family}
  - {id: C03, site: bend, triage: red, age: 58, injuries: [chest]}
  - {id: C04, site: bend, triage: yellow, age: 11, injuries: [extremity], group: second family}
  - {id: C05, site: bend, triage: green, age: 41, group: second family}
  - {id: C06, site: bend, triage: yellow, age: 44, injuries: [burn]}
  - {id: C07, site: bend, triage: red, age: 49, injuries: [chest], trapped: true, found: 3}
  - {id: C08, site: bend, triage: yellow, age: 67, found: 4}
  - {id: C09, site: bend, triage: yellow, age: 23, found: 6}
  - {id: C10, site: bend, triage: green, age: 19, found: 6}
  - {id: C11, site: bend, triage: green, age: 71, found: 7}
  - {id: C12, site: bend, triage: green, age: 30, found: 9}
  - {id: C13, site: bend, triage: green, age: 28, found: 11}
  - {id: C14, site: bend, triage: green, age: 55, found: 14}
