# The numbers of section 4.4 of Inampudi's thesis: 71 victims at three sites, and beds by colour at six hospitals.
# It assigns beds only, so there are no vehicles. Positions are placeholders.
name: Three sites and six hospitals

sites:
  - {id: S1, lat: 42.47, lon: -72.42}
  - {id: S2, lat: 42.30, lon: -72.61}
  - {id: S3, lat: 42.22, lon: -72.39}

hospitals:
  - {id: H1, lat: 42.33, lon: -72.65, beds: {red: 4, yellow: 5, green: 6}, offers: [TraumaCentre]}
  - {id: H2, lat: 42.2, lon: -72.63, beds: {red: 5, yellow: 4, green: 2}, offers: [TraumaCentre]}
  - {id: H3, lat: 42.59, lon: -72.61, beds: {red: 5, yellow: 4, green: 5}, offers: [TraumaCentre]}
  - {id: H4, lat: 42.17, lon: -72.34, beds: {red: 6, yellow: 3, green: 4}, offers: [TraumaCentre]}
  - {id: H5, lat: 42.6, lon: -72.55, beds: {red: 4, yellow: 3, green: 4}, offers: [TraumaCentre]}
  - {id: H6, lat: 42.26, lon: -72.23, beds: {red: 4, yellow: 2, green: 8}, offers: [TraumaCentre]}

minutes:
  H1: {S1: 29, S2: 6, S3: 34}
  H2: {S1: 31, S2: 13, S3: 28}
  H3: {S1: 21, S2: 27, S3: 33}
  H4: {S1: 26, S2: 28, S3: 9}
  H5: {S1: 22, S2: 27, S3: 34}
  H6: {S1: 37, S2: 35, S3: 28}

patients:
  - {id: R1-1, site: S1, triage: red}
  - {id: R1-2, site: S1, triage: red}
  - {id: R1-3, site: S1, triage: red}
  - {id: R1-4, site: S1, triage: red}
  - {id: R1-5, site: S1, triage: red}
  - {id: R1-6, site: S1, triage: red}
  - {id: R1-7, site: S1, triage: red}
  - {id: R1-8, site: S1, triage: red}
  - {id: Y1-1, site: S1, triage: yellow}
  - {id: Y1-2, site: S1, triage: yellow}
  - {id: Y1-3, site: S1, triage: yellow}
  - {id: Y1-4, site: S1, triage: yellow}
  - {id: Y1-5, site: S1, triage: yellow}
  - {id: Y1-6, site: S1, triage: yellow}
  - {id: Y1-7, site: S1, triage: yellow}
  - {id: G1-1, site: S1, triage: green}
  - {id: G1-2, site: S1, triage: green}
  - {id: G1-3, site: S1, triage: green}
  - {id: G1-4, site: S1, triage: green}
  - {id: G1-5, site: S1, triage: green}
  - {id: G1-6, site: S1, triage: green}
  - {id: G1-7, site: S1, triage: green}
  - {id: G1-8, site: S1, triage: green}
  - {id: G1-9, site: S1, triage: green}
  - {id: R2-1, site: S2, triage: red}
  - {id: R2-2, site: S2, triage: red}
  - {id: R2-3, site: S2, triage: red}
  - {id: R2-4, site: S2, triage: red}
  - {id: R2-5, site: S2, triage: red}
  - {id: R2-6, site: S2, triage: red}
  - {id: R2-7, site: S2, triage: red}
  - {id: R2-8, site: S2, triage: red}
  - {id: R2-9, site: S2, triage: red}
  - {id: Y2-1, site: S2, triage: yellow}
  - {id: Y2-2, site: S2, triage: yellow}
  - {id: Y2-3, site: S2, triage: yellow}
  - {id: Y2-4, site: S2, triage: yellow}
  - {id: Y2-5, site: S2, triage: yellow}
  - {id: Y2-6, site: S2, triage: yellow}
  - {id: G2-1, site: S2, triage: green}
  - {id: G2-2, site: S2, triage: green}
  - {id: G2-3, site: S2, triage: green}
  - {id: G2-4, site: S2, triage: green}
  - {id: G2-5, site: S2, triage: green}
  - {id: G2-6, site: S2, triage: green}
  - {id: G2-7, site: S2, triage: green}
  - {id: G2-8, site: S2, triage: green}
  - {id: R3-1, site: S3, triage: red}
  - {id: R3-2, site: S3, triage: red}
  - {id: R3-3, site: S3, triage: red}
  - {id: R3-4, site: S3, triage: red}
  - {id: R3-5, site: S3, triage: red}
  - {id: R3-6, site: S3, triage: red}
  - {id: R3-7, site: S3, triage: red}
  - {id: R3-8, site: S3, triage: red}
  - {id: Y3-1, site: S3, triage: yellow}
  - {id: Y3-2, site: S3, triage: yellow}
  - {id: Y3-3, site: S3, triage: yellow}
  - {id: Y3-4, site: S3, triage: yellow}
  - {id: Y3-5, site: S3, triage: yellow}
  - {id: G3-1, site: S3, triage: green}
  - {id: G3-2, site: S3, triage: green}
  - {id: G3-3, site: S3, triage: green}
  - {id: G3-4, site: S3, triage: green}
  - {id: G3-5, site: S3, triage: green}
  - {id: G3-6, site: S3, triage: green}
  - {id: G3-7, site: S3, triage: green}
  - {id: G3-8, site: S3, triage: green}
  - {id: G3-9, site: S3, triage: green}
  - {id: G3-10, site: S3, triage: green}
  - {id: G3-11, site: S3, triage: green}
