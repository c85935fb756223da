"""Seeded evacuations that are small enough for `exact`: a few kinds, each with 5 to 25 red and yellow patients."""

import math
import random

KINDS = ("plain", "survival", "sites", "mixed", "beds", "trapped")
SIZES = (5, 8, 12, 18, 25)
_SERVICES = (["MajorTraumaCentre"], ["TraumaCentre"], ["TraumaUnit"], [])


def scenario(kind: str, size: int, seed: int) -> dict:
    """`plain` has one site. Each other kind adds one difficulty to it.

    `survival` has that priority, `sites` three sites, `mixed` a helicopter, a second stretcher and injuries,
    `beds` hardly enough beds, and `trapped` patients who are ready at different times.
    """
    rng = random.Random(f"{kind} {size} {seed}")

    def somewhere(name: str, least_km: float, most_km: float) -> dict:
        km, angle = rng.uniform(least_km, most_km), rng.uniform(0, math.tau)
        return {"id": name, "lat": 50 + km * math.sin(angle) / 111, "lon": 10 + km * math.cos(angle) / 71}

    sites = [somewhere(f"S{n}", 0, 5) for n in range(3 if kind == "sites" else 1)]
    depots = [somewhere(f"D{n}", 1, 12) for n in range(3)]
    hospitals = [
        somewhere(f"H{n}", 3, 20)
        | {
            "offers": [*offers, *(["Helipad"] if n < 2 else [])],
            "beds": size // 4 + 1 if kind == "beds" else 2 * size,
            "teams": {"red": rng.randint(1, 3 if n < 2 else 1), "yellow": rng.randint(2, 3)},
        }
        for n, offers in enumerate(_SERVICES)
    ]
    vehicles = [
        {"id": f"V{n}", "type": "BLSAmbulance" if n % 2 else "ALSAmbulance", "at": rng.choice(depots)["id"]}
        for n in range(max(2, round(size * rng.uniform(0.25, 0.6))))
    ]
    reds = max(1, round(size * rng.uniform(0.25, 0.55)))
    patients = [
        {"id": f"P{n}", "site": rng.choice(sites)["id"], "triage": "red" if n < reds else "yellow"} for n in range(size)
    ]
    if kind == "mixed":
        vehicles[1]["stretchers"] = 2
        vehicles.append({"id": "Heli", "type": "Helicopter", "at": depots[0]["id"]})
        for patient in rng.sample(patients, size // 3):
            patient["injuries"] = [rng.choice(["head", "burn"])]
    if kind == "trapped":
        for patient in rng.sample(patients, size // 2):
            patient["found"] = rng.randint(5, 60)
    settings = {"priority": "survival" if kind == "survival" else "urgency"}
    sections = {"sites": sites, "depots": depots, "hospitals": hospitals, "vehicles": vehicles, "patients": patients}
    return sections | {"settings": settings}
