import pytest
from cases import hospital, patient, scenario, vehicle
from simulations import RIVALS, centre, doings, loads, only, play, simple

from larrey.environment.agenda import Trip


def destinations(document, policy, **options):
    return [hospital for _, _, hospital in sorted(loads(play(document, policy, **options)))]


def two_centres(count, far=15, **sections):
    """Each has two red teams, and there is an ambulance for everybody."""
    return (
        simple(
            count,
            vehicles=[vehicle(f"V{n}") for n in range(count)],
            hospitals=[centre("far", red_teams=2), centre("H", red_teams=2)],
            minutes={"S": {"H": 10, "far": far}},
        )
        | sections
    )


def test_nearest_takes_the_most_urgent_first_to_the_nearest_bed_and_round_robin_takes_turns():
    document = scenario(
        patients=[patient("g", "green"), patient("y", "yellow"), patient("r")],
        hospitals=[hospital("far", 9, lat=50.1), hospital("H", 2)],
        vehicles=[vehicle("V", seats=1)],
    )
    nearest, in_turn = ([(*names, to) for _, names, to in loads(play(document, each))] for each in RIVALS[:2])
    assert nearest == [("r", "H"), ("y", "H"), ("g", "far")]
    assert in_turn == [("r", "far"), ("y", "H"), ("g", "far")]


@pytest.mark.parametrize("policy", ["quota", "myopic"])
def test_each_team_gets_a_patient_before_any_gets_a_second_unless_its_hospital_is_too_far(policy):
    assert destinations(two_centres(5), policy) == ["H", "H", "far", "far", "H"]
    assert destinations(two_centres(3, far=54), policy)[-1] == "far"
    assert destinations(two_centres(3, far=54, settings={"care_minutes": {"red": 20}}), policy) == ["H"] * 3


@pytest.mark.parametrize("policy", ["quota", "myopic"])
def test_a_trauma_centre_is_worth_a_longer_drive(policy):
    assert destinations(two_centres(1, hospitals=[centre("far"), hospital("H")]), policy) == ["far"]


def test_only_myopic_knows_of_those_who_walked_in():
    patients = [patient("A"), patient("B"), patient("late", found=40, trapped=True)]
    document = two_centres(1, patients=patients)
    assert [destinations(document, each, noise=only(red_walks_in=1)) for each in RIVALS[2:]] == [["H"], ["far"]]


@pytest.mark.parametrize("policy", RIVALS)
def test_the_red_gets_the_advanced_ambulance_the_greens_the_bus_and_the_spare_seat(policy):
    patients = [*(patient(f"g{n}", "green") for n in range(4)), patient("y", "yellow"), patient("r")]
    vehicles = [vehicle("BLS", "BLSAmbulance"), vehicle("ALS"), vehicle("bus", "PatientBus"), vehicle("spare")]
    assert loads(play(simple(patients=patients, vehicles=vehicles), policy)) == [
        ("BLS", ("y", "g0"), "H"),
        ("ALS", ("r",), "H"),
        ("bus", ("g1", "g2", "g3"), "H"),
    ]


def test_a_bus_waits_for_the_greens_who_are_still_being_found():
    model = play(simple(8, "green", vehicles=[vehicle("V", "PatientBus")]), "quota", only(found_within=10))
    assert [len(names) for _, names, _ in loads(model)] == [8]


def test_an_ambulance_is_kept_for_a_red_who_is_expected_but_not_for_one_who_is_trapped_beside_a_free_one():
    sites = [{"id": "S", "lat": 50, "lon": 10, "expected": {"red": 1, "green": 1}}]
    document = simple(sites=sites, patients=[patient("g", "green"), patient("r", found=5)])
    assert [names for _, names, _ in loads(play(document, "quota"))] == [("r",), ("g",)]
    document = simple(patients=[patient("stuck", trapped=True), patient("free")])
    assert [names for _, names, _ in loads(play(document, "quota"))] == [("free",), ("stuck",)]


def test_an_idle_ambulance_goes_to_the_site_that_needs_it():
    sites = [{"id": "S", "lat": 50, "lon": 10}, {"id": "T", "lat": 50, "lon": 10.1}]
    document = simple(sites=sites, patients=[patient("P", site="T")], minutes={"S": {"T": 7}})
    assert doings(play(document, "quota"), Trip)[0].start == 7


@pytest.mark.parametrize("policy", RIVALS)
def test_lack_of_beds_strands_only_the_greens(policy):
    patients = [patient("r"), patient("y", "yellow"), patient("g", "green")]
    model = play(simple(patients=patients, hospitals=[centre("H", beds=0)]), policy)
    assert list(model.picture.admissions) == ["r", "y"]


@pytest.mark.parametrize("policy", [*RIVALS, "larrey"])
def test_pins_are_kept_and_a_closed_hospital_is_avoided(policy):
    document = two_centres(2, pins=[{"patient": "P0", "vehicle": "V1", "hospital": "far"}])
    assert ("V1", ("P0",), "far") in loads(play(document, policy))
    document = two_centres(2, changes=[{"minute": 0, "event": "hospital_closes", "hospital": "H"}])
    assert destinations(document, policy) == ["far", "far"]
