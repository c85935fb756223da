# For docs/exercise.md. It has no patients: the players count and tag them.
name: First exercise

sites:
  - {id: school, name: The school, lat: 47.02, lon: 7.06}

hospitals:
  - {id: district, name: District Hospital, lat: 47.03, lon: 7.01, beds: 10, teams: {red: 1, yellow: 2}}
  - {id: county, name: County Hospital, lat: 46.98, lon: 7.1, beds: 12, offers: [TraumaCentre], teams: {red: 2, yellow: 4}}

vehicles:
  - {id: A1, type: ALSAmbulance, at: school}
  - {id: B1, type: BLSAmbulance, at: district}
  - {id: B2, type: BLSAmbulance, at: county}
