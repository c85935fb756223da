"""Builds what the engine plans from, out of the facts of a live incident."""

from collections import defaultdict
from collections.abc import Container, Mapping
from copy import copy
from dataclasses import replace
from datetime import datetime

from larrey.environment import timeline
from larrey.environment.live.beds import bed_of, colour_for_care
from larrey.environment.live.casualty import Casualty
from larrey.environment.live.clock import PlanningClock
from larrey.environment.live.destinations import crews_choice
from larrey.environment.live.facts import Facts
from larrey.environment.live.first_counts import first_counts
from larrey.environment.live.fleet import FleetTracker
from larrey.environment.live.patient_states import LastRound, PatientStates
from larrey.environment.live.places import Places
from larrey.environment.live.queues import Visit, teams_free
from larrey.environment.live.reports import Order
from larrey.environment.live.sharing import Sharing
from larrey.environment.live.undoing import displaced_orders
from larrey.environment.live.withheld import withheld
from larrey.environment.planning_state import HospitalState, PatientState, PlanningState, VehicleState
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.scenario import Scenario
from larrey.environment.world import World
from larrey.ontology.capacities import teams_of
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import Capacity, HospitalProfile
from larrey.ontology.triage import SERIOUS


class StateBuilder:
    def __init__(self, facts: Facts, ontology: Ontology, roads: RoadNetwork | None, in_traffic: bool = True) -> None:
        """Unless it is `in_traffic`, the incident has no time of day."""
        self.roads, self._ontology, self._in_traffic = roads, ontology, in_traffic
        self._world = World(Scenario.model_validate(facts.opening.frame), ontology, roads, source=facts.id)
        self._minutes = self._world.duties.minutes
        self.clock = PlanningClock(facts.opening.start, self._minutes["load"])
        self._places = Places(self._world.scenario.settings.site_distance_m)
        self._fleet = FleetTracker(self._world, self._places, self.clock)
        self._last_round = LastRound()
        self._with_places: tuple[object, World] = None, self._world

    def copy(self) -> "StateBuilder":
        """For trying something out. It shares the routes that have been found."""
        copied = copy(self)
        copied._places = self._places.copy()
        copied._fleet = FleetTracker(self._world, copied._places, self.clock)
        return copied

    def build(self, sharing: Sharing, moment: datetime, freed: Mapping[str, float] = {}) -> PlanningState:
        """`freed` has the minutes at which the responders' schedule expects trapped patients to be free."""
        facts, now = sharing.facts, self.clock.minute(moment)
        self._follow_conditions(facts, moment)
        self._places.update(facts)
        self._fleet.update(sharing, moment)
        people = PatientStates(sharing, self._world, self._places, self._fleet, self.clock, moment, self._last_round)
        displaced = displaced_orders(facts, moment)
        agreed = {tag: each.proposal.report for tag, each in facts.casualties.items() if each.proposal} | displaced
        patients, held = people.states(agreed, freed)
        self._last_round = people.this_round
        left_alone = withheld(sharing, self._ontology)
        vehicles = self._vehicles(sharing, patients, agreed, left_alone, now)
        riding = {each.id for vehicle in vehicles.values() if vehicle.load for each in vehicle.load.patients}
        return PlanningState(
            self._world,
            now,
            self._places.positions,
            {tag: each for tag, each in patients.items() if tag not in riding},
            vehicles,
            {name: self._hospital(sharing, name, now) for name in facts.hospitals},
            first_counts(facts, people.tagged_at, self.clock),
            facts.is_vetted,
            people.admitted(),
            frozenset(displaced),
            held,
            left_alone,
        )

    def world_with_places(self, sharing: Sharing) -> World:
        """The last state's world, with the records of the sites, hospitals and depots."""
        facts = sharing.facts
        sections = {
            "name": facts.name,
            "sites": tuple(facts.sites.values()),
            "hospitals": tuple(map(sharing.as_reported, facts.hospitals)),
            "depots": tuple(facts.records("depot").values()),
        }
        if (basis := (self._world.travel, sections, sharing.assumed_beds)) != self._with_places[0]:
            self._with_places = basis, timeline.altered(self._world, sections, assumed_beds=sharing.assumed_beds)
        return self._with_places[1]

    def _follow_conditions(self, facts: Facts, moment: datetime) -> None:
        """The world's start is the present hour, so that all journeys are in the traffic of now."""
        scenario, closures = self._world.scenario, tuple(facts.records("closure").values())
        settings, start = scenario.settings, facts.local(moment) if self._in_traffic else None
        conditions = settings.traffic(start), closures, facts.priority
        if conditions != (settings.traffic(scenario.start), scenario.closures, settings.priority):
            settings = settings.model_copy(update={"priority": facts.priority})
            changed = scenario.model_copy(update={"start": start, "closures": closures, "settings": settings})
            self._world = replace(self._world, scenario=changed)

    def _vehicles(
        self,
        sharing: Sharing,
        patients: Mapping[str, PatientState],
        agreed: Mapping[str, Order],
        left_alone: Container[str],
        now: float,
    ) -> dict[str, VehicleState]:
        facts, fetching, vehicles = sharing.facts, defaultdict(list), {}
        in_service = [name for name in self._fleet.sightings if sharing.is_in_service(name)]
        riding = {each.id for name in in_service for each in facts.aboard.get(name, ())}
        for tag, patient in patients.items():
            if tag not in riding and tag in agreed:
                fetching[agreed[tag].vehicle].append(patient)
        for name in in_service:
            if aboard := [patients[each.id] for each in facts.aboard.get(name, ()) if each.id in patients]:
                boarding = self._boarding(facts, name, fetching[name], now)
                vehicles[name] = self._loaded(sharing, name, aboard, boarding)
            elif not (name in facts.aboard or name in sharing.vehicles_elsewhere or name in left_alone):
                vehicles[name] = self._fleet.empty(sharing, self._world, name, fetching[name], now)
        return vehicles

    def _boarding(self, facts: Facts, vehicle: str, fetching: list[PatientState], now: float) -> list[PatientState]:
        """A crew may report a shared trip's patients one by one. The rest keep their places while it loads."""
        aboard = facts.aboard[vehicle]
        is_as_ordered = all(
            each.order and each.order.report.vehicle == vehicle and each.ordered_at and each.ordered_at <= each.boarded
            for each in aboard
        )
        is_at_a_door = any(each.id in facts.at_the_door for each in aboard)
        if (
            facts.is_held
            or is_at_a_door
            or not is_as_ordered
            or now > self.clock.minute(aboard[-1].boarded) + self._minutes["load"]
        ):
            return []
        return [
            each
            for each in fetching
            if (casualty := facts.casualties[each.id]).proposal is casualty.order
            and casualty.ordered_at
            and casualty.waits_since <= casualty.ordered_at <= aboard[0].boarded
            and (
                casualty.pin is None
                or (casualty.pin.vehicle == vehicle and casualty.pin.hospital in (None, each.promised))
            )
        ]

    def _loaded(
        self, sharing: Sharing, name: str, aboard: list[PatientState], boarding: list[PatientState]
    ) -> VehicleState:
        facts, riders = sharing.facts, [*aboard, *boarding]
        if chosen := crews_choice(sharing, name):
            riders = [replace(each, profile=replace(each.profile, pinned_hospital=chosen)) for each in riders]
            return self._fleet.loaded(facts, name, riders, chosen, is_crews_choice=True)
        told = (_told(facts.casualties[each.id], each) for each in aboard)
        return self._fleet.loaded(facts, name, riders, next((each for each in told if each in facts.hospitals), None))

    def _hospital(self, sharing: Sharing, name: str, now: float) -> HospitalState:
        record, elsewhere = sharing.as_reported(name), sharing.promised_elsewhere[name]
        beds = sharing.bookable_beds(name)
        comfortable = None if record.comfortable is None else max(0, record.comfortable - len(elsewhere))
        capacity = Capacity.of(record.model_copy(update={"beds": beds, "comfortable": comfortable}))

        visits = {colour: list[Visit]() for colour in SERIOUS}
        for each, stay in sharing.stays[name]:
            needed = colour_for_care(each, stay.handed_over)
            if needed and needed in visits and (stay.handed_over or not stay.left):
                handed_over = self.clock.minute(stay.handed_over) if stay.handed_over else None
                visits[needed].append(Visit(self.clock.minute(stay.arrived), handed_over))
        for tag, trip in sharing.facts.brought_in.items():
            if trip.hospital == name and (needed := bed_of(sharing.facts.casualties[tag])) and needed in visits:
                visits[needed].append(Visit(self.clock.minute(trip.at), None))
        reports_handovers = any(each.handed_over is not None for some in visits.values() for each in some)
        care = self._world.scenario.settings.care_minutes
        free = {
            colour: teams_free(teams, visits[colour], care[colour], now, reports_handovers)
            for colour, teams in teams_of(self._ontology, record).items()
        }
        profile = HospitalProfile(name, record.present_type, record.offers, self._places.positions[name], capacity)
        return HospitalState(profile, free, sharing.is_diverting(name))


def _told(casualty: Casualty, state: PatientState) -> str | None:
    """Where the crew is heading, or was until a pin that has been undone."""
    is_as_agreed = casualty.proposal is None or casualty.proposal.report.hospital == state.promised
    return casualty.destination if is_as_agreed else state.promised
