"""Small scheduling scenarios, and the best trips for one by trying them all, without Larrey's code."""

from collections import Counter
from functools import cache
from itertools import combinations

from cases import COLOURS, hospital, patient, vehicle
from hypothesis import strategies as st

from larrey.runners import api

WEIGHTS = {"red": 10, "yellow": 3, "green": 1}
TEAMS = ("SAR", "FAR", "HART", "MERIT", "Paramedic")


def scheduled(document, **options):
    return api.schedule(api.load(document), **{"transport": "memory", "iterations": 4000} | options)


def responder(id, type, at="S", **fields):
    return {"id": id, "type": type, "at": at} | fields


@st.composite
def ferrying(draw, most_patients=5, most_vehicles=2):
    """Trips only, with all travel and suitability stated."""
    count = draw(st.integers(1, most_patients))
    patients = [
        patient(f"P{n}", draw(st.sampled_from(COLOURS)), site=draw(st.sampled_from("ST"))) for n in range(count)
    ]
    vehicles = [vehicle(f"V{n}", at=draw(st.sampled_from("DST"))) for n in range(draw(st.integers(1, most_vehicles)))]
    minutes = st.integers(1, 20)
    return {
        "sites": [{"id": id, "lat": 50, "lon": lon} for id, lon in (("S", 10), ("T", 10.1))],
        "depots": [{"id": "D", "lat": 50.1, "lon": 10}],
        "hospitals": [hospital("G", draw(st.integers(0, 3))), hospital("H", draw(st.integers(1, 5)), lon=10.1)],
        "vehicles": vehicles,
        "patients": patients,
        "minutes": {"S": {id: draw(minutes) for id in "DGHT"}, "T": {id: draw(minutes) for id in "DGH"}},
        "suitability": {
            each["id"]: {"G": draw(st.sampled_from([1, 1, 0])), "H": 1} | {v["id"]: 1 for v in vehicles}
            for each in patients
        },
        "durations": {"load": draw(st.integers(0, 2)), "handover": draw(st.integers(0, 4))},
    }


def best_by_enumeration(document):
    """Those left out by colour; last red, yellow and of all; and the weighted arrivals."""
    patients, durations = {each["id"]: each for each in document["patients"]}, document["durations"]
    beds = {each["id"]: each["beds"] for each in document["hospitals"]}

    def minutes(one, other):
        return 0 if one == other else document["minutes"].get(one, {}).get(other) or document["minutes"][other][one]

    def loads(left):
        yield from ((name,) for name in left)
        for pair in combinations(left, 2):
            if {(patients[name]["triage"], patients[name]["site"]) for name in pair} in (
                {("green", "S")},
                {("green", "T")},
            ):
                yield pair

    @cache
    def best(number, place, now, left, taken, lasts):
        """The vehicles take their turns one after another."""
        if number == len(document["vehicles"]):
            counts = Counter(patients[name]["triage"] for name in left)
            return (*(counts[colour] for colour in COLOURS), *lasts, 0)
        place = place or document["vehicles"][number]["at"]
        outcomes = [best(number + 1, None, 0, left, taken, lasts)]
        for riders, goal in ((riders, goal) for riders in loads(left) for goal in beds):
            if taken.count(goal) + len(riders) <= beds[goal] and all(
                document["suitability"][name][goal] for name in riders
            ):
                colour, site = patients[riders[0]]["triage"], patients[riders[0]]["site"]
                end = now + minutes(place, site) + len(riders) * durations["load"] + minutes(site, goal)
                later = tuple(
                    max(last, end) if which in (colour, None) else last
                    for last, which in zip(lasts, ("red", "yellow", None), strict=True)
                )
                rest, full = (
                    tuple(name for name in left if name not in riders),
                    "".join(sorted(taken + goal * len(riders))),
                )
                *aims, cost = best(number, goal, end + len(riders) * durations["handover"], rest, full, later)
                outcomes.append((*aims, cost + len(riders) * WEIGHTS[colour] * end))
        return min(outcomes)

    return best(0, None, 0, tuple(patients), "", (0, 0, 0))


@st.composite
def incidents(draw, eventful=True):
    """With responders, every kind of vehicle, the hour's traffic, later victims and changes."""
    spot, places = st.integers(0, 9), st.sampled_from("STDH")

    def somewhere(id):
        return {"id": id, "lat": 50 + draw(spot) / 100, "lon": 10 + draw(spot) / 100}

    kinds = st.sampled_from(["ALS", "ALS", "BLS", "bus", "HEMS"])
    vehicles = [vehicle(f"V{n}", draw(kinds), at=draw(places)) for n in range(draw(st.integers(1, 4)))]
    types = [draw(st.sampled_from(["SAR", "FAR"])), "Paramedic", *draw(st.lists(st.sampled_from(TEAMS), max_size=6))]
    crews = st.sampled_from(
        [{"at": "D"}, {"at": "H"}, {"at": "D", "vehicle": "van"}, {"at": vehicles[0]["at"], "vehicle": "V0"}]
    )
    responders = [responder(f"R{n}", each, **draw(crews)) for n, each in enumerate(types)] * draw(
        st.sampled_from([1, 1, 1, 0])
    )
    patients = [
        patient(
            f"P{n}",
            draw(st.sampled_from([*COLOURS, "green", "black"])),
            site=draw(st.sampled_from("STU")),
            injuries=draw(st.lists(st.sampled_from(["head", "chest", "extremity", "face"]), max_size=2, unique=True)),
            trapped=draw(st.booleans()),
            found=draw(st.sampled_from([0, 0, 0, 7, 30])) * eventful,
        )
        for n in range(draw(st.integers(1, 9)))
    ]
    events = [
        {"event": "delay", "vehicle": "V0", "minutes": 9},
        *([{"event": "delay", "responder": "R1", "minutes": 4}] if responders else []),
        {"event": "retriage", "patient": "P0", "triage": "red"},
        {"event": "retriage", "patient": "P0", "triage": "green"},
        {"event": "death", "patient": "P0"},
        {"event": "breakdown", "vehicle": "V0"},
        {"event": "vehicle_arrives", "vehicle": "V0"},
        {"event": "hospital_closes", "hospital": "G"},
        {"event": "road_closes", "lat": 50.05, "lon": 10.05, "radius_m": 2000},
    ]
    changes = [
        event | {"minute": patients[0]["found"] + draw(st.integers(0, 40))}
        for event in draw(st.lists(st.sampled_from(events), max_size=3 * eventful))
    ]
    beds = st.integers(0, 9) | st.fixed_dictionaries({colour: st.integers(0, 3) for colour in COLOURS})
    return {
        "start": "2026-03-02T06:35+01:00",
        "sites": [somewhere(id) for id in "STU"],
        "depots": [somewhere("D")],
        "hospitals": [
            somewhere("G") | {"beds": draw(beds)},
            somewhere("H") | {"beds": draw(beds), "offers": ["Helipad"]},
        ],
        "vehicles": vehicles,
        "responders": responders,
        "patients": patients,
        "changes": changes,
    }
