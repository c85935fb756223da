# A small incident with responders, a victim found later at a second site, and a delay.
name: Collapsed car park
start: 2026-03-02T16:40+01:00

sites:
  - {id: deck, name: Parking deck, lat: 47.0158, lon: 7.0601}
  - {id: shop, name: Shop next door, lat: 47.0201, lon: 7.0702}

hospitals:
  - {id: UH, name: University Hospital, lat: 47.0868, lon: 7.1826, beds: 6, comfortable: 3, offers: [MajorTraumaCentre]}
  - {id: DH, name: District Hospital, lat: 47.0131, lon: 7.0049, beds: {red: 1, yellow: 2, green: 4}, offers: [TraumaUnit]}

depots:
  - {id: ems, name: Ambulance station, lat: 47.0237, lon: 7.0087}
  - {id: fire, name: Fire station, lat: 47.0310, lon: 7.0950}

vehicles:
  - {id: A1, type: ALSAmbulance, at: ems}
  - {id: A2, type: ALSAmbulance, at: ems}
  - {id: B1, type: BLSAmbulance, at: DH}

responders:
  - {id: sar1, type: SAR, at: fire, vehicle: rescue}
  - {id: sar2, type: SAR, at: fire, vehicle: rescue}
  - {id: far1, type: FAR, at: fire}
  - {id: hart1, type: HART, at: ems}
  - {id: merit1, type: MERIT, at: UH}
  - {id: medic1, type: Paramedic, at: ems, vehicle: A1}
  - {id: medic2, type: Paramedic, at: ems, vehicle: A2}

patients:
  - {id: P1, site: deck, triage: red, injuries: [head], trapped: true}
  - {id: P2, site: deck, triage: red, injuries: [chest]}
  - {id: P3, site: deck, triage: yellow, injuries: [extremity], trapped: true}
  - {id: P4, site: deck, triage: yellow, injuries: [extremity]}
  - {id: P5, site: deck, triage: green, injuries: [face]}
  - {id: P6, site: deck, triage: green}
  - {id: P7, site: deck, triage: green}
  - {id: P8, site: shop, triage: red, injuries: [external], found: 15}

changes:
  - {minute: 12, event: delay, responder: sar1, minutes: 8}
