import json
from collections import Counter
from dataclasses import replace

import pytest
from cases import COLOURS, hospital, patient, scenario, vehicle
from hypothesis import given, settings
from hypothesis import strategies as st
from schedules import best_by_enumeration, ferrying, incidents, responder, scheduled

from larrey.environment.agenda import Move, Task, Trip
from larrey.environment.exercise import exercise
from larrey.matchmaking.scheduling.checker import Checker
from larrey.runners import api

CREW = [responder("sar", "SAR"), responder("hart", "HART"), responder("merit", "MERIT")]
TEN_MINUTES = {"minutes": {"S": {"H": 10}}, "durations": {"load": 0, "handover": 0}}


@settings(max_examples=80)
@given(ferrying())
def test_small_cases_come_out_at_their_optimum(document):
    schedule, best = scheduled(document, iterations=150_000), best_by_enumeration(document)
    left_out = Counter(each.triage for each in schedule.left_out)
    lasts = [minute or 0 for _, minute in schedule.last]
    assert (*(left_out[colour] for colour in COLOURS), *lasts, schedule.cost) == best
    assert schedule.tasks == []


@settings(max_examples=100)
@given(ferrying())
def test_a_bound_holds_however_poor_the_schedule(document):
    bound, best = scheduled(document, iterations=0).bound, best_by_enumeration(document)
    assert (bound.red or 0) <= best[3] + 1e-6
    assert (bound.any or 0) <= best[5] + 1e-6


@settings(max_examples=60)
@given(incidents(eventful=False))
def test_a_bound_holds_with_responders_too(document):
    bound, good = scheduled(document, iterations=0).bound, scheduled(document, iterations=20_000)
    assert (bound.red or 0) <= (good.last.red or 0) + 1e-5
    assert (bound.any or 0) <= (good.last.any or 0) + 1e-5


@settings(max_examples=250)
@given(incidents(), st.sampled_from(["tuned", "tuned", "nsa"]))
def test_any_incident_gets_a_schedule_that_passes_the_checker_and_accounts_for_everybody(document, method):
    schedule = scheduled(document, method=method, first_plan="random", iterations=2000)
    carried = [name for trip in schedule.trips for name in trip.patients]
    waiting = {name for name, triage in schedule.triage.items() if triage in COLOURS} - set(carried)
    assert {each.patient for each in schedule.left_out} == waiting
    assert len(carried) == len(set(carried))


@pytest.mark.parametrize(
    ("fields", "steps"),
    [
        ({}, ["locate", "sieve", "move", "sort", "move_to_loading", "load", "handover"]),
        (
            {"injuries": ["head"], "trapped": True},
            ["locate", "free", "sieve", "treat", "move_to_loading", "load", "handover"],
        ),
        (
            {"injuries": ["chest"]},
            ["locate", "sieve", "move", "sort", "treat", "move_to_loading", "load", "treat_on_the_way", "handover"],
        ),
    ],
)
def test_a_patients_chain_follows_from_its_injuries(fields, steps):
    schedule = scheduled(scenario(patients=[patient("P", **fields)], responders=CREW))
    assert [task.kind for task in schedule.tasks] == steps


@pytest.mark.parametrize(
    ("colour", "team", "minutes"),
    [
        ("red", ["SAR", "HART", "MERIT"], {"locate": 2, "free": 10, "sieve": 1, "sort": 2, "treat": 6}),
        ("red", ["FAR", "Paramedic"], {"locate": 4, "free": 20, "sieve": 2, "sort": 4, "treat": 12}),
        ("green", ["SAR", "Paramedic"], {"locate": 2, "free": 10, "sieve": 2, "sort": 2, "treat": 6}),
    ],
)
def test_what_a_team_only_may_do_takes_twice_as_long(colour, team, minutes):
    hurt = patient("P", colour, injuries=["extremity"], trapped=True)
    schedule = scheduled(scenario(patients=[hurt], responders=[responder(each, each) for each in team]))
    assert {task.kind: task.end - task.start for task in schedule.tasks if task.kind in minutes} == minutes
    assert schedule.bound.any == pytest.approx(schedule.last.any)


def test_skills_come_from_the_ontology(write):
    extension = write(
        "dogs.ttl",
        """@prefix : <urn:larrey:ontology#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        :DogHandler a owl:Class ; rdfs:subClassOf :HumanResource ,
            [ a owl:Restriction ; owl:onProperty :mayOffer ; owl:someValuesFrom :Search ] .""",
    )
    world = api.load(scenario(responders=[responder("dog", "DogHandler"), *CREW[1:]]), ontology=extension)
    first = api.schedule(world, transport="memory", iterations=0).tasks[0]
    assert (first.kind, first.by, first.end) == ("locate", "dog", 4)


def test_a_task_that_nobody_can_do_is_refused_or_can_be_dropped():
    document = scenario(responders=CREW[1:])
    with pytest.raises(api.InputError, match=r"none can locate in the warm zone; add a FAR or SAR"):
        scheduled(document)
    assert scheduled(document | {"durations": {"locate": 0}}).tasks[0].kind == "sieve"


@pytest.mark.parametrize(
    ("colour", "kind", "loads"),
    [("red", "ALS", [1] * 5), ("yellow", "ALS", [1] * 5), ("green", "BLS", [2, 2, 1]), ("green", "bus", [5])],
)
def test_only_greens_share_and_a_bus_takes_more(colour, kind, loads):
    document = scenario(
        patients=[patient(f"P{n}", colour) for n in range(5)], vehicles=[vehicle("V", kind)], **TEN_MINUTES
    )
    schedule = scheduled(document)
    assert [len(trip.patients) for trip in schedule.trips] == loads
    assert schedule.last.any == 20 * len(loads) - 10


def test_what_is_meant_for_others_is_used_only_where_somebody_would_be_left():
    hospitals = [hospital("H", 1, lat=50.3), hospital("kids", 5, type="ChildrensHospital")]
    adults = [patient(name, age=40) for name in "PQ"]
    document = scenario(hospitals=hospitals, vehicles=[vehicle("V"), vehicle("bus", "bus")], patients=adults[:1])
    assert [(trip.vehicle, trip.hospital) for trip in scheduled(document).trips] == [("V", "H")]
    assert sorted(trip.hospital for trip in scheduled(document | {"patients": adults}).trips) == ["H", "kids"]


@pytest.mark.parametrize("method", ["tuned", "nsa"])
def test_a_stretcher_case_rides_in_a_bus_only_if_it_has_stretchers(method):
    document = scenario(vehicles=[vehicle("bus", "bus")], patients=[patient("P", "yellow"), patient("G", "green")])
    schedule = scheduled(document, method=method)
    assert [tuple(trip.patients) for trip in schedule.trips] == [("G",)]
    assert "no vehicle has a stretcher" in schedule.left_out[0].reason
    with pytest.raises(api.InputError, match="it has no stretcher"):
        scheduled(document | {"pins": [{"patient": "P", "vehicle": "bus"}]}, method=method)
    assert scheduled(document | {"vehicles": [vehicle("bus", "bus", stretchers=2)]}, method=method).left_out == []


@pytest.mark.parametrize(("minute", "is_warned"), [(1, True), (100, False)])
def test_one_who_turns_red_on_a_bus_is_warned_of(minute, is_warned):
    worsens = {"minute": minute, "event": "retriage", "patient": "P", "triage": "red"}
    schedule = scheduled(
        scenario(vehicles=[vehicle("bus", "bus")], patients=[patient("P", "green")], changes=[worsens])
    )
    assert any("has no stretcher in it" in each for each in schedule.warnings) is is_warned


def test_pins_are_kept():
    document = scenario(
        hospitals=[hospital("H"), hospital("far", lat=50.3)],
        vehicles=[vehicle("V"), vehicle("W", at="far")],
        pins=[{"patient": "P", "vehicle": "W", "hospital": "far"}],
    )
    assert [(trip.vehicle, trip.hospital) for trip in scheduled(document).trips] == [("W", "far")]


def test_a_later_trip_meets_the_traffic_of_its_own_hour():
    document = scenario(
        start="2026-03-02T05:58+01:00",
        patients=[patient("P"), patient("Q")],
        settings={"speed_profile": {"mon": {6: 0.5}}},
    )
    early, late = (trip.end - trip.start for trip in scheduled(document | {"durations": {"load": 0}}).trips)
    assert late == pytest.approx(2 * early, abs=0.02)


def two_sites(**sections):
    sites = [{"id": "S", "lat": 50, "lon": 10}, {"id": "T", "lat": 50, "lon": 10.1}]
    return scenario(sites=sites, patients=[patient("P"), patient("Q", site="T")]) | sections


def test_those_who_ride_together_go_to_one_site_and_stay():
    crews = [responder(f"{kind}{n}", kind, "H", vehicle=f"V{n}") for n in (1, 2) for kind in ("SAR", "Paramedic")]
    schedule = scheduled(two_sites(responders=crews, vehicles=[vehicle("V1", at="H"), vehicle("V2", at="H")]))
    assert sorted(team.sites for team in schedule.teams) == [["S"], ["T"]]
    for team in schedule.teams:
        assert (
            len(
                {
                    (each.site, each.end)
                    for each in schedule.moves
                    if each.start == 0 and each.by in (team.vehicle, *team.responders)
                }
            )
            == 1
        )


def test_a_skill_too_scarce_for_both_sites_serves_one_after_the_other():
    schedule = scheduled(two_sites(responders=[CREW[0], responder("a", "Paramedic"), responder("b", "Paramedic")]))
    assert schedule.teams[0].sites == ["S", "T"]
    assert (len(schedule.trips), schedule.warnings[0]) == (
        2,
        "Some skills are too scarce for every site, so these may serve several: sar.",
    )


@pytest.mark.parametrize("transport", ["memory", "xmpp"])
def test_a_reschedule_keeps_what_has_started(root, transport):
    world = api.load(root / "examples/collapse.yaml")
    document = world.scenario.model_dump(exclude_none=True, exclude={"settings"})
    quiet = scheduled(document | {"patients": document["patients"][:-1], "changes": []}, iterations=0)
    eventful = api.schedule(world, transport=transport, iterations=0)
    assert [each.causes for each in eventful.reschedules] == [["delay (sar1)"], ["found P8"]]
    started = [
        replace(task, end=task.end + 8) if task.by == "sar1" and task.end > 12 else task
        for task in quiet.tasks
        if task.start < 12
    ]
    assert started == [task for task in eventful.tasks if task.start < 12]
    assert any(task.by == "sar1" and task.end - task.start == 18 for task in started)
    assert min(task.start for task in eventful.tasks if task.patient == "P8") > 15
    assert eventful.left_out == []
    assert eventful.messages.by_stage.keys() == {"task lists", "progress"}


def test_faults_in_the_network_change_nothing(root):
    world, faults = api.load(root / "examples/collapse.yaml"), {"loss": 0.2, "repeat": 0.2, "delay": 0.3, "crash": 0.05}
    clean, disturbed = (api.schedule(world, transport="memory", iterations=900, faults=each) for each in (None, faults))
    assert (disturbed.tasks, disturbed.trips) == (clean.tasks, clean.trips)


@pytest.fixture(scope="module")
def seventy():
    return api.load(exercise(70, 0, None))


def test_a_seed_and_a_number_of_iterations_repeat_exactly(seventy):
    first, again, other = (
        api.schedule(seventy, transport="memory", iterations=60_000, seed=seed) for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("first_plan", ["random", "everyone", "equal", "genetic"])
def test_nsa_improves_on_each_first_plan_and_tuned_does_better(seventy, first_plan):
    start, end = (
        api.schedule(seventy, method="nsa", first_plan=first_plan, iterations=n, transport="memory")
        for n in (0, 50_000)
    )
    ours = api.schedule(seventy, iterations=50_000, transport="memory")
    assert ours.bound.red <= ours.last.red < end.last.red < start.last.red
    if first_plan in ("everyone", "equal"):
        assert {task.by for task in start.tasks} >= seventy.responders.keys()


@pytest.mark.parametrize("method", ["tuned", "nsa"])
def test_with_no_time_at_all_everybody_is_still_carried(larrey, tmp_path, method):
    assert larrey("generate", "--casualties", 100, "--out", tmp_path / "s.json")[0] == 0
    code, out, _ = larrey(
        "schedule", tmp_path / "s.json", "--method", method, "--seconds", 0, "--transport", "memory", "--json"
    )
    assert (code, sum(len(trip["patients"]) for trip in json.loads(out)["trips"])) == (0, 100)


SOUND = [
    Move("sar", "S", 0, 10),
    Task("P", "locate", "sar", 10, 12, "S", "warm zone"),
    Task("P", "sieve", "hart", 12, 13, "S", "warm zone"),
    Task("P", "treat", "hart", 13, 19, "S", "warm zone"),
    Task("P", "move_to_loading", "hart", 19, 21, "S", "warm zone"),
    Trip("V", ("P",), "S", "H", 23, 33, 21, 38),
]


@pytest.mark.parametrize(
    ("number", "changes", "fault"),
    [
        (0, {}, None),
        (0, {"end": 9}, "cannot reach S"),
        (0, {"site": "H"}, "is not at S"),
        (1, {"start": 9}, "still busy"),
        (1, {"by": "hart"}, "hart cannot locate"),
        (2, {"start": 11}, "begins before the locate ends"),
        (3, {"end": 18}, "cannot treat in 5 min"),
        (3, {"kind": "sort"}, "out of turn"),
        (4, {"patient": "Q"}, "leaves before"),
        (5, {"start": 22}, "leaves before"),
        (5, {"end": 32}, "cannot reach H"),
        (5, {"free": 37}, "before the handover"),
        (5, {"patients": ("P", "Q")}, "at once"),
        (5, {"hospital": "full"}, "has no bed"),
        (5, {"vehicle": "W"}, "W does not suit"),
    ],
)
def test_the_checker_finds_each_kind_of_fault(number, changes, fault):
    document = scenario(
        patients=[patient("P", injuries=["head"]), patient("Q")],
        hospitals=[hospital("H"), hospital("full", 0)],
        vehicles=[vehicle("V"), vehicle("W")],
        responders=[responder("sar", "SAR", "H"), responder("hart", "HART")],
        minutes={"S": {"H": 10, "full": 10}},
        suitability={"P": {"W": 0}},
    )
    activities = [replace(each, **changes) if index == number else each for index, each in enumerate(SOUND)]
    faults = Checker([(0, api.load(document))], activities).violations()
    assert any(fault in each for each in faults) if fault else faults == []


def test_the_bound_does_not_lend_early_trips_the_traffic_of_a_later_hour():
    patients = [patient(f"P{n}") for n in range(6)]
    document = scenario(patients=patients, hospitals=[hospital("H", 6)], start="2026-03-02T03:00+01:00")
    schedule = scheduled(document | {"settings": {"speed_profile": {"mon": {3: 0.9, 4: 9}}}})
    assert 60 < schedule.last.red < 75
    assert schedule.bound.red >= 59.99
