"""Plays small scenarios in the simulator."""

from cases import hospital, patient, scenario

from larrey.agents.policies.capabilities import Capabilities
from larrey.agents.policies.responders import StandingOrders
from larrey.environment.agenda import Trip, span
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.simulation.conditions import Conditions, Noise
from larrey.environment.simulation.model import Response
from larrey.runners import api
from larrey.runners.simulation.runs import Experiment, played

CALM = Noise().scaled(0)
RIVALS = ["nearest", "round-robin", "quota", "myopic"]
POLICIES = ["larrey", "schedule", *RIVALS]


def only(**noise):
    return CALM.model_copy(update=noise)


def play(document, policy, noise=CALM, number=0, iterations=1000, among=()):
    world = api.load(document)
    experiment = Experiment(world, Conditions(noise=noise), (policy, *among), iterations, 0)
    return played(experiment, number, policy, Capabilities(world))


class Script:
    """A policy that gives the vehicle V, from each minute on, an order as (site, patients, hospital)."""

    def __init__(self, orders):
        self._orders = orders

    def update(self, picture):
        pass

    def order_for(self, vehicle, picture):
        order = VehicleOrder(vehicle, *self._orders[max(each for each in self._orders if each <= picture.now)])
        return None if picture.admissions.keys() & set(order.patients) else order


def follow(document, orders):
    world = api.load(document)
    model = Response(world, Conditions(noise=CALM), Capabilities(world), "")
    model.play(Script(orders), StandingOrders(world))
    return model


def doings(model, kind):
    return sorted(
        (each for begun in model.picture.begun.values() for each in begun if isinstance(each, kind)), key=span
    )


def loads(model):
    return [(trip.vehicle, trip.patients, trip.hospital) for trip in doings(model, Trip)]


def simple(count=1, colour="red", **sections):
    """Ten minutes from a hospital that has all that is called for, with no time to load or hand over."""
    return (
        scenario(
            patients=[patient(f"P{n}", colour) for n in range(count)],
            hospitals=[centre("H")],
            minutes={"S": {"H": 10}},
            durations={"load": 0, "handover": 0},
        )
        | sections
    )


def centre(id, beds=999, red_teams=999, **fields):
    return hospital(id, beds, offers=["MajorTraumaCentre"], teams={"red": red_teams, "yellow": 999}) | fields


def red_chance(minutes):
    return 0.351 / (1 + (minutes / 35.838) ** 1.9886)
