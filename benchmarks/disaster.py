"""A seeded incident of any size, whose suitabilities all come from the ontology."""

import random

COLOURS, INJURIES = ["red"] * 4 + ["yellow"] * 7 + ["green"] * 9, ["head", "chest", "burn", "extremity", "soft_tissue"]


class Disaster:
    """Victims lie scattered around four sites. There are ten hospitals with 1.9 beds a patient, and eight depots."""

    def __init__(self, seed: int) -> None:
        self.chance = random.Random(seed)
        self.sites = [{"id": f"S{n}", **self._near(0.02)} for n in range(4)]

    def _near(self, spread: float) -> dict:
        return {"lat": 40 + self.chance.uniform(-spread, spread), "lon": -83 + self.chance.uniform(-spread, spread)}

    def victim(self) -> dict:
        chance, site = self.chance, self.chance.choice(self.sites)
        return {
            "triage": chance.choice(COLOURS),
            "injuries": [chance.choice(INJURIES)],
            "age": chance.randint(3, 85),
            **{axis: site[axis] + chance.gauss(0, 0.0004) for axis in ("lat", "lon")},
        }

    def scenario(self, patients: int, vehicles: int, responders: int = 0) -> dict:
        beds = {"red": patients // 25 + 10, "yellow": patients // 15 + 15, "green": patients // 12 + 20}
        offers = (["TraumaCentre", "Neurosurgery"], ["BurnUnit"], ["PaediatricCare"], [], [])
        kinds, teams = ("ALSAmbulance", "BLSAmbulance"), ("FAR", "Paramedic", "MERIT", "SAR", "HART")
        return {
            "sites": self.sites,
            "hospitals": [
                {"id": f"H{n}", **self._near(0.12), "beds": beds, "offers": offers[n % 5]} for n in range(10)
            ],
            "depots": [{"id": f"D{n}", **self._near(0.1)} for n in range(8)],
            "vehicles": [{"id": f"A{n}", "type": kinds[n % 2], "at": f"D{n // 2 % 8}"} for n in range(vehicles)],
            "responders": [{"id": f"R{n}", "type": teams[n % 5], "at": f"S{n % 4}"} for n in range(responders)],
            "patients": [{"id": f"P{n}", **self.victim()} for n in range(patients)],
        }
