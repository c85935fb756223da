"""Evacuations that are small enough to work out without the engine."""

from cases import hospital, scenario

from larrey.runners import api


def centre(id, beds=5, red=1, **fields):
    """A trauma centre with so many red teams, and one yellow team."""
    return hospital(id, beds, **({"offers": ["TraumaCentre"], "teams": {"red": red, "yellow": 1}} | fields))


def case(minutes=None, **sections):
    """One red patient and an ALS ambulance, 10 minutes from a trauma centre. `minutes` are those from the site."""
    return scenario(**({"hospitals": [centre("H")], "minutes": {"S": minutes or {"H": 10}}} | sections))


def evacuated(document, **options):
    return api.evacuate(api.load(document), transport="memory", **options)


def trips(evacuation):
    return [(each.vehicle, *sorted(each.patients), each.hospital, each.start, each.end) for each in evacuation.trips]


def red_chance(clock):
    return 0.3510 / (1 + (clock / 35.838) ** 1.9886)


def yellow_chance(clock):
    return 0.9124 / (1 + (clock / 213.5976) ** 2.3445)
