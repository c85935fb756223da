"""What one more victim costs under `classic`, beside the paper's 4N for joining and 8N for starting again.

The case is the paper's worst: one kind of resource in contention, and all patients rank it alike.
"""

from larrey.runners import api


def exchange_messages(size: int, late: int = 0) -> int:
    vehicles = [f"V{number:03}" for number in range(size + 1)]
    patients = [{"id": f"P{n:03}", "site": "S", "triage": "red", "found": int(n >= size - late)} for n in range(size)]
    scenario = {
        "sites": [{"id": "S", "lat": 50, "lon": 10}],
        "hospitals": [{"id": "H", "lat": 50.1, "lon": 10, "beds": size}],
        "vehicles": [{"id": vehicle, "type": "ALSAmbulance", "at": "S"} for vehicle in vehicles],
        "patients": patients,
        "suitability": {each["id"]: {name: 1 / (1 + rank) for rank, name in enumerate(vehicles)} for each in patients},
    }
    return api.plan(api.load(scenario), protocol="classic", transport="memory").messages.by_stage["exchange"]


if __name__ == "__main__":
    print("N    joining  4N   afresh  8N   whole new sweep")
    for n in (10, 25, 50, 100):
        before, joined, afresh = exchange_messages(n), exchange_messages(n + 1, late=1), exchange_messages(n + 1)
        print(f"{n:<4} {joined - before:<8} {4 * n:<4} {afresh - before:<7} {8 * n:<4} {afresh}")
