"""Where each vehicle of a live incident is, and when it is free. Between reports that is dead reckoning."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from larrey.environment.live.casualty import Fix
from larrey.environment.live.clock import PlanningClock
from larrey.environment.live.facts import Facts
from larrey.environment.live.places import Places
from larrey.environment.live.sharing import Sharing
from larrey.environment.planning_state import Load, PatientState, VehicleOrder, VehicleState
from larrey.environment.scenario import ids_in
from larrey.environment.world import World
from larrey.ontology.capacities import cabin_of
from larrey.ontology.profiles import Position, VehicleProfile


class FleetTracker:
    def __init__(self, world: World, places: Places, clock: PlanningClock) -> None:
        self._places, self._clock, self._ontology = places, clock, world.ontology
        self._load, self._handover = (world.duties.minutes[each] for each in ("load", "handover"))
        self._tabled = ids_in(world.scenario.minutes, world.scenario.km)
        #: Each vehicle's position fix that is planned with, and the tick in which it was taken up.
        self._fixes: dict[str, tuple[Fix, float]] = {}
        #: When and where each vehicle was last known to be.
        self.sightings: dict[str, tuple[datetime, Position]] = {}

    def update(self, sharing: Sharing, moment: datetime) -> None:
        """A device's position is taken up once a tick, so that a moving vehicle does not disturb every round."""
        facts, now, self.sightings = sharing.facts, self._clock.minute(moment), {}
        for name, (at, stop, _) in sharing.sightings(moment).items():
            is_from_a_device = isinstance(stop, Fix) and stop.radius is None
            if isinstance(stop, Fix) and is_from_a_device:
                taken, tick = self._fixes.get(name, (None, None))
                if taken is not stop and tick != now:
                    self._fixes[name] = stop, now
                self.sightings[name] = at, self._places.stand(self._fixes[name][0].point)
                continue
            position = self._places.positions[stop] if isinstance(stop, str) else Position(*stop.point)
            if name in self._tabled and name not in facts.deliveries:
                position = replace(position, keys=(name, *position.keys))
            self.sightings[name] = at, position

    def loaded(
        self,
        facts: Facts,
        name: str,
        patients: Sequence[PatientState],
        hospital: str | None,
        is_crews_choice: bool = False,
    ) -> VehicleState:
        loading, (seen, position) = facts.aboard[name][-1].boarded, self.sightings[name]
        left = self._clock.minute(loading) + self._load
        if seen > loading:
            free = max(left, self._clock.minute(seen))
        else:
            free, position = left, patients[0].profile.position
        load = Load(tuple(patients), hospital, left, is_crews_choice)
        return replace(self._standing(facts, name, position), free=free, load=load)

    def empty(
        self, sharing: Sharing, world: World, name: str, patients: Sequence[PatientState], now: float
    ) -> VehicleState:
        """`patients` are those whom it was last agreed to fetch."""
        facts, places, (seen, position) = sharing.facts, self._places.positions, self.sightings[name]
        told, delivery = facts.event("heading", name), sharing.last_delivery(name)
        if told and told.at > seen and (origin := told.report.origin) in places and origin not in position.keys:
            position = places[origin]
        free = self._clock.minute(delivery) + self._handover if delivery else 0
        vehicle, heading = replace(self._standing(facts, name, position), free=free), facts.headings.get(name)

        if heading and (site := heading.report.site) in places:
            is_there = site in position.keys
            sets_off = max(free, self._clock.minute(heading.at if is_there else max(heading.at, seen)))
            due = round(sets_off + (0 if is_there else self._approach(world, vehicle.profile, places[site])), 6)
            if due <= now and not is_there:
                vehicle = replace(vehicle, profile=replace(vehicle.profile, position=places[site]))
            vehicle = replace(vehicle, order=VehicleOrder(name, site), due=due if due < math.inf else None)
        if not patients:
            return vehicle
        first = patients[0]
        together = (each.id for each in patients if (each.place, each.promised) == (first.place, first.promised))
        is_on_its_way = vehicle.order is not None and vehicle.order.site == first.place
        order = VehicleOrder(name, first.place, tuple(together), first.promised)
        return replace(vehicle, order=order, due=vehicle.due if is_on_its_way else None)

    def _standing(self, facts: Facts, name: str, position: Position) -> VehicleState:
        record = facts.vehicles[name]
        cabin = cabin_of(self._ontology, record)
        profile = VehicleProfile(
            name, record.type, record.offers, position, record.rate, has_stretcher=cabin.stretchers > 0
        )
        return VehicleState(profile, cabin)

    def _approach(self, world: World, vehicle: VehicleProfile, site: Position) -> float:
        if self._ontology.is_a(vehicle.type, "Aircraft"):
            return world.travel.fly_to_scene(vehicle, site).minutes
        leg = world.travel.drive(vehicle.position, site, 0)
        return leg.minutes if leg else math.inf
