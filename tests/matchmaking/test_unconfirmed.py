"""A place that is not known to take emergencies is a last resort, whoever plans."""

import pytest
from cases import hospital, patient, scenario, vehicle

from larrey.runners import api

WARNING = "Not known to take emergencies"
AT_THE_SCENE = hospital("U", 9, lat=50.0, type="UnconfirmedHospital")


def world(known=5, colours=("red", "red", "yellow", "yellow"), lat=50.4, **sections):
    return api.load(
        scenario(
            hospitals=[AT_THE_SCENE, *([hospital("K", known, lat=lat)] if known is not None else [])],
            patients=[patient(f"P{number}", colour) for number, colour in enumerate(colours)],
            vehicles=[vehicle(f"V{number}") for number in range(len(colours))],
        )
        | sections
    )


def assigned(result):
    return "".join(each.hospital for each in sorted(result.assignments, key=lambda each: each.patient)), result.warnings


def scheduled(world):
    result = api.schedule(world, transport="memory", iterations=300)
    where = {name: trip.hospital for trip in result.trips for name in trip.patients}
    return "".join(where[name] for name in sorted(where)), result.warnings


def listed(world):
    result = api.fallback(world)
    lists = result.sites["S"]
    return "".join(each.hospital for each in (*lists.red[:2], *lists.yellow[:2])), result.warnings


PLANNERS = {
    "classic": lambda world: assigned(api.plan(world, protocol="classic", transport="memory")),
    "market": lambda world: assigned(api.plan(world, transport="memory")),
    "exact plan": lambda world: assigned(api.plan(world, protocol="exact", transport="memory")),
    "peer": lambda world: assigned(api.evacuate(world, transport="memory")),
    "exact": lambda world: assigned(api.evacuate(world, protocol="exact", transport="memory")),
    "schedule": scheduled,
    "fallback": listed,
}


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize(("known", "expected"), [(20, "KKKK"), (2, "KKUU"), (None, "UUUU")])
def test_only_those_for_whom_no_known_hospital_has_a_bed_go_there_and_with_a_warning(planner, known, expected):
    hospitals, warnings = PLANNERS[planner](world(known))

    assert hospitals == expected
    assert any(WARNING in each for each in warnings) == ("U" in expected)


def test_the_published_objective_passes_it_by():
    assert assigned(api.plan(world(), objective="published", transport="memory"))[0] == "KKKK"


def test_nobody_is_flown_there_only_because_a_helicopter_is_idle():
    hospitals = [AT_THE_SCENE | {"offers": ["Helipad"]}, hospital("K")]

    assert PLANNERS["market"](world(hospitals=hospitals, vehicles=[vehicle("V", "Helicopter")]))[0] == "KKKK"


def test_the_walking_wounded_may_go_there_without_a_warning():
    hospitals, warnings = PLANNERS["peer"](world(colours=["red", "green"]))

    assert hospitals == "KU"
    assert not any(WARNING in each for each in warnings)


@pytest.mark.parametrize("planner", ["market", "peer", "exact"])
def test_a_commanders_pin_to_it_holds(planner):
    assert PLANNERS[planner](world(pins=[{"patient": "P0", "hospital": "U"}]))[0] == "UKKK"


def test_it_is_better_than_a_known_hospital_that_is_hours_away():
    assert PLANNERS["peer"](world(colours=["red"], lat=52))[0] == "U"


def test_live_it_is_used_only_while_the_known_hospital_diverts():
    live, seen = api.live(world(colours=["red"], vehicles=[vehicle("V", at=None, lat=50.2, lon=10)])), []
    for minute, is_diverting in enumerate((False, True, False)):
        live.report(minute, {"kind": "diversion", "hospital": "K", "diverting": is_diverting})
        seen += [each.hospital for each in live.orders(minute)]

    assert seen == ["K", "U", "K"]


@pytest.mark.parametrize("policy", ["larrey", "nearest"])
def test_the_simulator_passes_it_by(policy):
    result = api.simulate(world(colours=["red", "red"], lat=50.1), policy=policy, runs=1, noise=0)

    assert {each.hospital: each.patients.mean for each in result.overload} == {"K": 2, "U": 0}
