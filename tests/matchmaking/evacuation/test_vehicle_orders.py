from dataclasses import replace

import pytest
from cases import patient, vehicle
from evacuations import case
from planning_states import planning_state

from larrey.environment.planning_state import FirstCount, VehicleOrder
from larrey.matchmaking.evacuation.orders import PlannedTrip, orders_for
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.ontology.triage import Triage

REDS_EXPECTED = [FirstCount("S", 0, {Triage.RED: 5}, {}, {})]
GO_THERE, FETCH = VehicleOrder("far", "S"), VehicleOrder("far", "S", ("Q",), "H")


def state(colour, first_counts=REDS_EXPECTED, **far):
    """One ambulance is on scene, and one is ten minutes away."""
    fleet, patients = [vehicle("near"), vehicle("far", at="H")], [patient("P"), patient("Q", colour)]
    state = planning_state(case(vehicles=fleet, patients=patients), first_counts=first_counts)
    return replace(state, vehicles=state.vehicles | {"far": replace(state.vehicles["far"], **far)})


def order_of_far(state, **trips):
    planned = {name: [PlannedTrip("S", "H", (each,))] for name, each in trips.items()}
    return orders_for(EvacuationProblem(state), planned)["far"]


def test_behind_other_ambulances_a_crew_is_told_only_the_site_while_victims_are_still_found():
    assert order_of_far(state("red"), near="P", far="Q") == GO_THERE


def test_the_first_to_arrive_is_given_its_red_but_not_a_yellow_whom_a_red_may_displace():
    assert order_of_far(state("red"), far="Q") == FETCH
    assert order_of_far(state("yellow"), far="Q") == GO_THERE


@pytest.mark.parametrize(
    "settled",
    [
        state("yellow", first_counts=()),
        state("yellow", order=GO_THERE, due=1),
        state("yellow", order=FETCH, due=10),
        replace(state("yellow"), is_vetted=True),
    ],
    ids=["nobody is expected", "it is nearly there", "it has been told", "a commander must approve"],
)
def test_otherwise_the_patient_is_named(settled):
    assert order_of_far(settled, near="P", far="Q") == FETCH


def test_a_crew_with_no_trip_drives_on_only_while_there_is_somebody_at_its_site():
    driving = state("red", order=GO_THERE, due=10)
    assert order_of_far(driving) == GO_THERE
    assert order_of_far(replace(driving, first_counts=()), near="P") == GO_THERE
    only_one = replace(driving, patients={"P": driving.patients["P"]}, first_counts=())
    assert order_of_far(only_one, near="P") == VehicleOrder("far")
