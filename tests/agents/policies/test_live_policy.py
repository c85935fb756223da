from cases import patient, vehicle
from simulations import centre, doings, loads, only, play, simple

from larrey.environment.agenda import Move, Trip
from larrey.runners import api

TWO_CENTRES = {
    "hospitals": [centre("far", red_teams=2, lat=50.03), centre("H", red_teams=2)],
    "minutes": {"S": {"H": 10, "far": 15}, "H": {"far": 6}},
}


def test_a_first_count_sends_a_crew_to_stand_by_before_anybody_is_found():
    model = play(simple(vehicles=[vehicle("V", at="H")]), "larrey", only(found_within=9))
    assert (doings(model, Move)[0].start, doings(model, Trip)[0].start) == (0, 10)
    assert (model.order_log.orders, model.order_log.changes) == (1, {})


def test_a_trapped_patient_is_fetched_once_reported_free():
    model = play(simple(patients=[patient("P", trapped=True)]), "larrey")
    assert doings(model, Trip)[0].start == 10


def test_those_who_walked_in_turn_the_next_red_away_from_their_hospital():
    document = simple(patients=[patient("A"), patient("B"), patient("late", found=40, trapped=True)], **TWO_CENTRES)
    assert loads(play(document, "larrey", only(red_walks_in=1))) == [("V", ("late",), "far")]


def test_a_load_is_redirected_when_its_hospital_closes():
    model = play(simple(changes=[{"minute": 8, "event": "hospital_closes", "hospital": "H"}], **TWO_CENTRES), "larrey")
    assert (model.picture.admissions["P0"].hospital, model.order_log.changes) == ("far", {"redirected": 1})


def test_another_vehicle_is_sent_when_one_breaks_down():
    vehicles = [vehicle("V", at="H"), vehicle("W", at="far")]
    document = simple(vehicles=vehicles, changes=[{"minute": 2, "event": "breakdown", "vehicle": "V"}], **TWO_CENTRES)
    (trip,) = doings(play(document, "larrey"), Trip)
    assert (trip.vehicle, trip.start) == ("W", 17)


def test_a_vehicle_that_a_depot_sends_is_used_from_when_it_is_there():
    depots = [{"id": "D", "lat": 50.1, "lon": 10, "stock": {"ALSAmbulance": 1}}]
    requests = [{"site": "S", "resource": "ALSAmbulance", "quantity": 1, "priority": 1}]
    document = simple(vehicles=[], depots=depots, requests=requests, minutes={"S": {"H": 10, "D": 7}})
    assert api.simulate(api.load(document), runs=1, noise=0).last.red == 17
