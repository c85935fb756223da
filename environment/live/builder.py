"""Builds what the engine plans from, out of the facts of a live incident."""

from collections import defaultdict
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from datetime import datetime
from functools import cache

from larrey.environment import timeline
from larrey.environment.geometry import point_of
from larrey.environment.live.beds import bed_of, colour_for_care
from larrey.environment.live.casualty import ON_SCENE, Casualty
from larrey.environment.live.clock import PlanningClock
from larrey.environment.live.departures import Departures
from larrey.environment.live.facts import Facts
from larrey.environment.live.first_counts import first_counts
from larrey.environment.live.fleet import Fleet
from larrey.environment.live.places import Places
from larrey.environment.live.queues import Visit, teams_free
from larrey.environment.live.sharing import Sharing
from larrey.environment.planning_state import HospitalState, PatientState, PlanningState, VehicleState
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.scenario import Scenario
from larrey.environment.world import World
from larrey.ontology.capacities import cabin_of, teams_of
from larrey.ontology.chart import Stage
from larrey.ontology.expressions import Between, all_of
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import Capacity, HospitalProfile, PatientProfile
from larrey.ontology.triage import SERIOUS, Triage

#: One who is still trapped is expected to need at least this share of the usual time to be freed, and as long
#: again as the release is overdue.
_STILL_TO_FREE = 1 / 3


class StateBuilder:
    def __init__(self, facts: Facts, ontology: Ontology, roads: RoadNetwork | None, in_traffic: bool = True) -> None:
        """Unless it is `in_traffic`, the incident has no time of day."""
        self.roads, self._ontology, self._in_traffic = roads, ontology, in_traffic
        self._world = World(Scenario.model_validate(facts.opening.frame), ontology, roads, source=facts.id)
        self._minutes = self._world.duties.minutes
        self.clock = PlanningClock(facts.opening.start, self._minutes["load"])
        self._places = Places(self._world.scenario.settings.site_distance_m)
        self._fleet = Fleet(self._world, self._places, self.clock)
        self._blurred = cache(self._youngest_alike)
        self._with_places: tuple[object, World] = None, self._world

    def copy(self) -> "StateBuilder":
        """For trying something out. It shares the routes that have been found."""
        copied = copy(self)
        copied._places = self._places.copy()
        copied._fleet = Fleet(self._world, copied._places, self.clock)
        return copied

    def build(self, sharing: Sharing, moment: datetime, freed: Mapping[str, float] = {}) -> PlanningState:
        """`freed` has the minutes at which the responders' schedule expects trapped patients to be free."""
        facts, now = sharing.facts, self.clock.minute(moment)
        self._follow_conditions(facts, moment)
        self._places.update(facts)
        tagged_at = self._tagged_at(facts)
        self._fleet.update(sharing, moment)
        cabins = {name: cabin_of(self._ontology, each) for name, each in facts.vehicles.items()}
        departures = Departures(facts, tagged_at, cabins, self._minutes["load"])

        patients = {}
        for tag, casualty in facts.casualties.items():
            colour = bed_of(casualty) if casualty.is_underway and tag not in facts.brought_in else None
            if colour and (place := self._pick_up(sharing, casualty, tagged_at.get(tag), moment)):
                loading = departures.passing_over(casualty, place) if casualty.stage in ON_SCENE else None
                patients[tag] = PatientState(
                    self._profile(facts, casualty, colour, place),
                    place,
                    self._ready(casualty, now, freed.get(tag)),
                    _promised(facts, casualty),
                    None if loading is None else self.clock.minute(loading) + self._minutes["load"],
                )
        vehicles = self._vehicles(sharing, patients, now)
        riding = {each.id for vehicle in vehicles.values() if vehicle.load for each in vehicle.load.patients}
        return PlanningState(
            self._world,
            now,
            self._places.positions,
            {tag: each for tag, each in patients.items() if tag not in riding},
            vehicles,
            {name: self._hospital(sharing, name, now) for name in facts.hospitals},
            first_counts(facts, tagged_at, self.clock),
            facts.is_vetted,
        )

    def world_with_places(self, sharing: Sharing) -> World:
        """The last state's world, with the records of the sites, hospitals and depots."""
        facts = sharing.facts
        sections = {
            "name": facts.opening.name,
            "sites": tuple(facts.sites.values()),
            "hospitals": tuple(map(sharing.with_teams, facts.hospitals)),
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

    def _tagged_at(self, facts: Facts) -> dict[str, str]:
        """Leaves out those who have no position and came to a hospital by themselves."""
        stated = {tag: self._places.of(facts, each) for tag, each in facts.casualties.items()}
        walk_ins = {tag for tag, each in facts.casualties.items() if each.arrived and not each.vehicle}
        places = {tag: place or (None if tag in walk_ins else self._places.first) for tag, place in stated.items()}
        return {tag: place for tag, place in places.items() if place}

    def _pick_up(self, sharing: Sharing, casualty: Casualty, tagged_at: str | None, moment: datetime) -> str | None:
        """One whose vehicle has broken down is fetched from where that was last seen."""
        if casualty.stage is Stage.LOADED:
            point, seen = sharing.left_at(casualty, moment), self._fleet.sightings.get(casualty.vehicle or "")
            if point := point or (point_of(seen[1]) if seen and tagged_at is None else None):
                return self._places.around(point, casualty.id)
        return tagged_at

    def _profile(self, facts: Facts, casualty: Casualty, colour: Triage, place: str) -> PatientProfile:
        record, pin = casualty.record, casualty.pin
        return PatientProfile(
            casualty.id,
            colour,
            self._places.positions[place],
            landing=place not in facts.sites or facts.sites[place].landing,
            found=max(0, self.clock.minute(casualty.found)),
            age=None if (age := casualty.findings.age) is None else self._blurred(age),
            injuries=tuple(each for each in record.injuries if self._ontology.find(each)),
            needs=record.needs,
            prefers=tuple(record.prefers.items()),
            max_minutes=record.max_minutes,
            max_cost=record.max_cost,
            pinned_vehicle=pin.vehicle if pin else None,
            pinned_hospital=pin.hospital if pin else None,
        )

    def _youngest_alike(self, age: float) -> float:
        """Messages carry only as much of an age as the ontology tells apart."""

        def types(years: float) -> frozenset[str]:
            return self._ontology.types(all_of("RedPatient", Between("age", years, years)))

        years = int(age) if types(int(age)) == types(age) else age
        while years >= 1 and types(years - 1) == types(age):
            years -= 1
        return years

    def _ready(self, casualty: Casualty, now: float, freed: float | None) -> float:
        if not casualty.is_trapped:
            return max(0, self.clock.minute(casualty.waits_since))
        usual = self._minutes["free"]
        expected = self.clock.minute(casualty.found) + usual if freed is None else freed
        still_to_go = max(_STILL_TO_FREE * usual, self.clock.tick) + max(0, now - expected)
        return round(max(expected, now + still_to_go), 6)

    def _vehicles(self, sharing: Sharing, patients: Mapping[str, PatientState], now: float) -> dict[str, VehicleState]:
        facts, fetching, vehicles = sharing.facts, defaultdict(list), {}
        in_service = [name for name in self._fleet.sightings if sharing.is_in_service(name)]
        riding = {each.id for name in in_service for each in facts.aboard.get(name, ())}
        for tag, patient in patients.items():
            if tag not in riding and (proposal := facts.casualties[tag].proposal):
                fetching[proposal.report.vehicle].append(patient)
        for name in in_service:
            if aboard := [patients[each.id] for each in facts.aboard.get(name, ()) if each.id in patients]:
                boarding = self._boarding(facts, name, fetching[name], now)
                vehicles[name] = self._loaded(sharing, name, aboard, boarding)
            elif name not in facts.aboard and name not in sharing.vehicles_elsewhere:
                vehicles[name] = self._fleet.empty(sharing, self._world, name, fetching[name], now)
        return vehicles

    def _boarding(self, facts: Facts, vehicle: str, fetching: list[PatientState], now: float) -> list[PatientState]:
        """A crew may report a shared trip's patients one by one. The rest keep their places while it loads."""
        aboard = facts.aboard[vehicle]
        is_as_ordered = all(
            each.order and each.order.report.vehicle == vehicle and each.ordered_at and each.ordered_at <= each.boarded
            for each in aboard
        )
        if facts.is_held or not is_as_ordered or now > self.clock.minute(aboard[-1].boarded) + self._minutes["load"]:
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
        """It goes where its crew has said, as if pinned, unless that hospital diverts or a commander says otherwise."""
        facts = sharing.facts
        casualties = [facts.casualties[each.id] for each in aboard]
        announced = next((each.announced for each in reversed(casualties) if each.announced in facts.hospitals), None)
        hospital = announced or next((each.destination for each in casualties if each.destination), None)
        if (
            announced
            and not sharing.is_diverting(announced)
            and not any(each.profile.pinned_hospital for each in aboard)
        ):
            aboard = [replace(each, profile=replace(each.profile, pinned_hospital=announced)) for each in aboard]
        return self._fleet.loaded(facts, name, [*aboard, *boarding], hospital if hospital in facts.hospitals else None)

    def _hospital(self, sharing: Sharing, name: str, now: float) -> HospitalState:
        record, elsewhere = sharing.with_teams(name), sharing.promised_elsewhere[name]
        beds = sharing.bookable_beds(name)
        comfortable = None if record.comfortable is None else max(0, record.comfortable - len(elsewhere))
        capacity = Capacity.of(record.model_copy(update={"beds": beds, "comfortable": comfortable}))

        visits = {colour: list[Visit]() for colour in SERIOUS}
        for each in sharing.arrivals[name]:
            taken_over = each.since if each.stage is Stage.HANDED_OVER else None
            if (needed := colour_for_care(each, taken_over)) in visits and needed and each.arrived:
                handed_over = self.clock.minute(taken_over) if taken_over else None
                visits[needed].append(Visit(self.clock.minute(each.arrived), handed_over))
        for tag, trip in sharing.facts.brought_in.items():
            if trip.hospital == name and (needed := bed_of(sharing.facts.casualties[tag])) and needed in visits:
                visits[needed].append(Visit(self.clock.minute(trip.at), None))
        reports_handovers = any(each.handed_over is not None for some in visits.values() for each in some)
        care = self._world.scenario.settings.care_minutes
        free = {
            colour: teams_free(teams, visits[colour], care[colour], now, reports_handovers)
            for colour, teams in teams_of(self._ontology, record).items()
        }
        profile = HospitalProfile(name, record.type, record.offers, self._places.positions[name], capacity)
        return HospitalState(profile, free, sharing.is_diverting(name))


def _promised(facts: Facts, casualty: Casualty) -> str | None:
    """A proposal counts too, so that it does not change while a commander reads it."""
    hospital = casualty.proposal.report.hospital if casualty.proposal else None
    return hospital if hospital in facts.hospitals else None
