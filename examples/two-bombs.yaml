# Two bombs in one town. The one at the market has spread a chemical, and only one hospital can wash patients.
# The commander has sent one of them there unwashed. The helicopter is never worth its flight over such distances.
name: Two bombs
start: 2026-03-07T11:30+01:00

sites:
  - {id: station, name: Railway station, lat: 47.100, lon: 7.200, expected: {red: 4, yellow: 5, green: 8}}
  - {id: market, name: Market square, lat: 47.112, lon: 7.228, expected: {red: 2, yellow: 3, green: 4}}

hospitals:
  - {id: city, name: City Hospital, lat: 47.108, lon: 7.190, beds: 14, offers: [TraumaCentre, Helipad]}
  - {id: north, name: North Hospital, lat: 47.150, lon: 7.230, beds: 12, offers: [TraumaCentre, Decontamination]}
  - {id: clinic, name: Lakeside Clinic, lat: 47.085, lon: 7.240, beds: 10}

depots:
  - {id: base, lat: 47.095, lon: 7.215}

vehicles:
  - {id: A1, type: ALSAmbulance, at: base}
  - {id: A2, type: ALSAmbulance, at: base}
  - {id: A3, type: ALSAmbulance, at: city}
  - {id: A4, type: ALSAmbulance, at: north}
  - {id: A5, type: ALSAmbulance, at: north}
  - {id: B1, type: BLSAmbulance, at: base}
  - {id: B2, type: BLSAmbulance, at: clinic}
  - {id: B3, type: BLSAmbulance, at: city}
  - {id: bus, type: PatientBus, at: base}
  - {id: heli, type: Helicopter, at: city}

patients:
  - {id: S1, site: station, triage: red, injuries: [chest]}
  - {id: S2, site: station, triage: red, injuries: [extremity]}
  - {id: S3, site: station, triage: yellow, injuries: [extremity]}
  - {id: S4, site: station, triage: yellow}
  - {id: S5, site: station, triage: green}
  - {id: S6, site: station, triage: green}
  - {id: S7, site: station, triage: red, found: 5}
  - {id: S8, site: station, triage: yellow, found: 8}
  - {id: S9, site: station, triage: green, found: 10}
  - {id: M1, site: market, triage: red, injuries: [chest], decontamination: needed}
  - {id: M2, site: market, triage: yellow, decontamination: needed}
  - {id: M3, site: market, triage: green, decontamination: needed}
  - {id: M4, site: market, triage: yellow, decontamination: gross, found: 4}
  - {id: M5, site: market, triage: green, decontamination: needed, found: 7}

pins:
  - {patient: M1, hospital: north}
