name: Motorway pile-up
start: 2026-03-02T07:40+01:00

sites:
  - {id: crash, name: Junction 12, lat: 47.0158, lon: 7.0601}

hospitals:
  - id: UH
    name: University Hospital
    lat: 47.0868
    lon: 7.1826
    beds: {red: 2, yellow: 2, green: 2}
    comfortable: 4
    offers: [TraumaCentre, Neurosurgery, Helipad]
  - {id: DH, name: District Hospital, lat: 47.0131, lon: 7.0049, beds: 4, offers: [PaediatricCare]}

depots:
  - {id: station, lat: 47.0237, lon: 7.0087}

vehicles:
  - {id: A1, type: ALSAmbulance, at: station}
  - {id: B1, type: BLSAmbulance, at: station}
  - {id: B2, type: BLSAmbulance, lat: 47.04, lon: 7.09}
  - {id: X1, type: Helicopter, at: UH, rate: 12}

patients:
  - {id: P1, site: crash, triage: red, age: 34, injuries: [head, chest], needs: [Neurosurgery]}
  - {id: P2, site: crash, triage: yellow, age: 9, injuries: [extremity]}
  - {id: P3, site: crash, triage: yellow, age: 52, prefers: {TraumaCentre: 2}}
  - {id: P4, site: crash, vitals: {walks: true}}
  - {id: P5, site: crash, triage: red, injuries: [chest], found: 8}

pins:
  - {patient: P2, hospital: DH}

durations: {load: 5}
