"""Seeded transport cases of any size, for studies and tests."""

import math
import random
from dataclasses import dataclass
from typing import Any

from larrey.environment.geometry import metres_between

_MIX = {"red": 0.25, "yellow": 0.35, "green": 0.4}
_SITES, _HOSPITALS, _DEPOTS, _KINDS_OF_INJURY = 4, 8, 8, 3
_BEDS_PER_PATIENT, _COMFORTABLE_SHARE = 1.4, 0.75
_BLS_SUITABILITY = {"red": 0.5, "yellow": 0.9, "green": 1.0}
_MINUTES_PER_KM = 1.5


@dataclass(frozen=True)
class Case:
    """Four sites, eight hospitals and eight depots. All travel times and suitabilities are stated.

    Unless `all_different`, patients are of three colours and three kinds of injury, and vehicles of two
    types. With it, every pair of a patient and a resource has a suitability of its own.
    """

    size: int
    seed: int = 0
    vehicles_per_patient: float = 1.2
    all_different: bool = False
    #: How many of the patients are found one by one after the start.
    late: int = 0

    def scenario(self) -> dict[str, Any]:
        chance = random.Random(self.seed)
        sites, depots = _places(chance, "S", _SITES, 0.06), _places(chance, "D", _DEPOTS, 0.14)
        hospitals = _places(chance, "H", _HOSPITALS, 0.16)
        shares = [chance.uniform(0.6, 1.4) for _ in hospitals]
        for hospital, share in zip(hospitals, shares, strict=True):
            wanted = _BEDS_PER_PATIENT * self.size * share / sum(shares)
            hospital["beds"] = {colour: max(1, round(wanted * part)) for colour, part in _MIX.items()}
            hospital["comfortable"] = math.ceil(_COMFORTABLE_SHARE * sum(hospital["beds"].values()))
        vehicles = [
            {
                "id": f"A{n + 1}",
                "type": chance.choice(["ALSAmbulance", "BLSAmbulance"]),
                "at": chance.choice(depots)["id"],
            }
            for n in range(math.ceil(self.vehicles_per_patient * self.size))
        ]
        patients = [
            {
                "id": f"P{n + 1}",
                "site": chance.choice(sites)["id"],
                "triage": chance.choices(list(_MIX), list(_MIX.values()))[0],
                "found": max(0, n + 1 - self.size + self.late),
            }
            for n in range(self.size)
        ]
        km = {site["id"]: {place["id"]: _km(site, place) for place in (*hospitals, *depots)} for site in sites}
        return {
            "name": f"Generated case of {self.size} patients, seed {self.seed}",
            "sites": sites,
            "hospitals": hospitals,
            "depots": depots,
            "vehicles": vehicles,
            "patients": patients,
            "km": km,
            "minutes": {
                site: {to: round(_MINUTES_PER_KM * far, 1) for to, far in row.items()} for site, row in km.items()
            },
            "suitability": self._suitability(chance, patients, vehicles, hospitals),
        }

    def _suitability(self, chance: random.Random, *records: list[dict[str, Any]]) -> dict[str, dict[str, float]]:
        patients, vehicles, hospitals = records
        if self.all_different:
            return {
                patient["id"]: {each["id"]: round(chance.uniform(0.6, 1), 2) for each in vehicles}
                | {each["id"]: round(chance.uniform(0.4, 1), 2) * (chance.random() > 0.05) for each in hospitals}
                for patient in patients
            }
        for_injury = [
            {each["id"]: chance.choices([0, 0.4, 0.6, 0.8, 1], [1, 4, 5, 5, 5])[0] for each in hospitals}
            for _ in range(_KINDS_OF_INJURY)
        ]
        for_colour = {
            colour: {each["id"]: bls if each["type"] == "BLSAmbulance" else 1.0 for each in vehicles}
            for colour, bls in _BLS_SUITABILITY.items()
        }
        return {patient["id"]: for_colour[patient["triage"]] | chance.choice(for_injury) for patient in patients}


def _places(chance: random.Random, prefix: str, count: int, spread: float) -> list[dict[str, Any]]:
    def around(centre: float, stretch: float) -> float:
        return round(centre + stretch * chance.uniform(-spread, spread), 6)

    return [{"id": f"{prefix}{n + 1}", "lat": around(50, 1), "lon": around(10, 1.55)} for n in range(count)]


def _km(one: dict[str, Any], other: dict[str, Any]) -> float:
    return round(1 + 1.3 * metres_between((one["lat"], one["lon"]), (other["lat"], other["lon"])) / 1000, 1)
