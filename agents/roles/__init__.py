"""One module for each role: patient, vehicle, hospital, matchmaker, coordinator, depot, site and responder."""
