"""Random incidents, with random changes at random moments, on a network with random faults. One seed decides all.

Larrey checks at every grant that nothing is promised twice, and at the end that every rule holds.
"""

import multiprocessing
import random
import sys
import traceback

import turmoil

from larrey.agents.transports.faulty import Faults, FaultyTransport
from larrey.runners import api

COLOURS = ["red", "yellow", "green"]
PROTOCOLS = ["market", "market", "classic", "exact"]


def incident(chance):
    def somewhere():
        return {"lat": 50 + chance.randint(0, 4) / 20, "lon": 10 + chance.randint(0, 2) / 20}

    def beds():
        return chance.choice([chance.randint(0, 5), {colour: chance.randint(0, 2) for colour in COLOURS}])

    def several(prefix, least, most, make):
        return [{"id": f"{prefix}{number}", **make()} for number in range(chance.randint(least, most))]

    def one_of(records):
        return chance.choice(records)["id"]

    services = ["Helipad", "TraumaCentre", "BurnUnit"]
    types = ["ALSAmbulance", "ALSAmbulance", "BLSAmbulance", "Helicopter"]
    sites = several("S", 1, 2, somewhere)
    hospitals = several(
        "H", 1, 3, lambda: somewhere() | {"beds": beds(), "comfortable": 2, "offers": chance.sample(services, 2)}
    )
    vehicles = several("V", 1, 6, lambda: {"type": chance.choice(types), "at": one_of(sites + hospitals)})
    patients = several(
        "P",
        2,
        9,
        lambda: {
            "site": one_of(sites),
            "triage": chance.choice([*COLOURS * 3, "black"]),
            "needs": chance.choice([[], [], [], ["BurnUnit"], ["ALSAmbulance"]]),
            "found": chance.choice([0, 0, chance.randint(1, 9)]),
        },
    )

    def change():
        patient = chance.choice(patients)
        event, fields = chance.choice(
            [
                ("retriage", {"patient": patient["id"], "triage": chance.choice(COLOURS)}),
                ("death", {"patient": patient["id"]}),
                *[("loaded", {"patient": patient["id"]})] * 2,
                ("breakdown", {"vehicle": one_of(vehicles)}),
                ("vehicle_arrives", {"vehicle": one_of(vehicles)}),
                ("beds", {"hospital": one_of(hospitals), "beds": beds()}),
                ("hospital_closes", {"hospital": one_of(hospitals)}),
                ("road_closes", somewhere() | {"radius_m": 100}),
            ]
        )
        return {"minute": patient["found"] + chance.randint(0, 9), "event": event, **fields}

    changes = [change() for _ in range(chance.randint(0, 6))]
    pin = {"patient": one_of(patients)} | chance.choice(
        [{"vehicle": one_of(vehicles)}, {"hospital": one_of(hospitals)}]
    )
    lists = {"sites": sites, "hospitals": hospitals, "vehicles": vehicles, "patients": patients, "changes": changes}
    return lists | {
        "pins": [pin] if chance.random() < 0.4 and _can_hold(lists | {"pins": [pin], "changes": []}) else []
    }


def _can_hold(document):
    try:
        api.plan(api.load(document), transport="memory")
    except api.InputError:
        return False
    return True


def faults(chance):
    rates = {"loss": 0.3, "repeat": 0.3, "delay": 0.6, "partition": 0.03, "crash": 0.05}
    return {name: chance.random() * most for name, most in rates.items()}


def evacuate(seed):
    chance = random.Random(seed)
    document = incident(chance)
    evacuation = api.evacuate(api.load(document), transport="memory", seed=seed, faults=faults(chance))
    assert [each.patient for each in evacuation.assignments] == [each["id"] for each in document["patients"]]
    return evacuation


def replan(seed):
    chance = random.Random(seed)
    return turmoil.play(chance, FaultyTransport(Faults(**faults(chance)), seed))


def play(seed, protocol=None):
    """Of twenty seeds, two go to `peer`, which takes far longer: one from files, and one round by round."""
    if protocol is None and seed % 10 == 9:
        return evacuate(seed) if seed % 20 == 9 else replan(seed)
    chance = random.Random(seed)
    document = incident(chance)
    plan = api.plan(
        api.load(document),
        protocol=protocol or PROTOCOLS[seed % len(PROTOCOLS)],
        objective=chance.choice(["time", "time", "published"]),
        transport="memory",
        seed=seed,
        faults=faults(chance),
        overlap=chance.choice([None, chance.randint(1, 30), chance.randint(30, 150)]),
    )
    assert [each.patient for each in plan.assignments] == [each["id"] for each in document["patients"]]
    return plan


def failure(seed, protocol=None):
    """What went wrong with this seed, and how to see it again; or None."""
    try:
        play(seed, protocol)
    except Exception:  # noqa: BLE001 - whatever it is, it is reported with its seed
        return f"{traceback.format_exc()}Replay with: make soak FIRST={seed} SEEDS=1"
    return None


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    with multiprocessing.Pool() as pool:
        failed = 0
        for report in filter(None, pool.imap(failure, range(first, first + count), chunksize=5)):
            failed += 1
            print(report, flush=True)
    print(f"{count - failed} passed, {failed} failed")
    sys.exit(failed > 0)
