"""The world that the agents plan in, from the facts of a live incident.

It changes only where the facts do, and as little as it may: every new position means new routes and new matches.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import Any

from larrey.environment.geometry import Point, metres_between, point_of
from larrey.environment.live.casualty import Casualty, Fix
from larrey.environment.live.facts import Facts
from larrey.environment.live.sharing import Sharing, less
from larrey.environment.live.spots import placed, spot_of, standing_at
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.scenario import Scenario
from larrey.environment.world import World
from larrey.ontology.chart import Stage
from larrey.ontology.expressions import Between, all_of
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import Capacity
from larrey.ontology.records import Hospital, Patient, TransportPin
from larrey.ontology.triage import LIVING

#: Patients this near each other are fetched from one point, and vehicles this near each other start from one.
_PICK_UP_M, _STAND_M = 60, 300


@dataclass
class Posture:
    world: World
    #: Those who ride with a more urgent patient, and go where that one goes.
    companions: Mapping[str, str] = field(default_factory=dict)
    #: When each vehicle was where the world has it, if a device said so.
    fixed_at: Mapping[str, datetime] = field(default_factory=dict)
    #: Why a commander's pin cannot be kept, by patient.
    lapsed: dict[str, str] = field(default_factory=dict)


class _Spots:
    """Replaces a point by an earlier one that is near enough."""

    def __init__(self, metres: float) -> None:
        self._metres = metres
        self._spots = defaultdict[int, list[Point]](list)
        self.near = cache(self._near)

    def _near(self, point: Point) -> Point:
        band = round(point[0] * 100_000 / self._metres)
        nearby = (spot for each in (band, band - 1, band + 1) for spot in self._spots[each])
        spot = next((each for each in nearby if metres_between(each, point) <= self._metres), None)
        if spot is None:
            self._spots[band].append(point)
        return spot or point


class Layout:
    def __init__(self, facts: Facts, ontology: Ontology, roads: RoadNetwork | None) -> None:
        self.ontology, self.roads = ontology, roads
        self._frame = Scenario.model_validate(facts.opening.frame)
        self._pick_ups, self._stands = _Spots(_PICK_UP_M), _Spots(_STAND_M)
        self._stops: dict[str, str | Fix] = {}
        self._carrying: set[str] = set()
        self._records: dict[str, tuple[Casualty, str | Point, Patient]] = {}
        self._earlier: World | None = None
        self._blurred = cache(self._youngest_alike)

    def copy(self) -> "Layout":
        """For trying something out. It shares the routes that have been found."""
        copied = copy(self)
        copied._records = dict(self._records)
        return copied

    def follow_vehicles(self, facts: Facts, moment: datetime) -> bool:
        """Takes up the positions that devices have sent, and says whether any vehicle has moved for planning."""
        before = {name: spot_of(stop) for name, stop in self._stops.items()}
        self._stops = {name: self._snapped(facts, stop) for name, stop in facts.vehicle_stops(moment).items()}
        return any(spot_of(stop) != before.get(name) for name, stop in self._stops.items())

    def posture(self, sharing: Sharing, moment: datetime) -> Posture:
        facts = sharing.facts
        aboard = defaultdict(list)
        for casualty in facts.casualties.values():
            if casualty.stage is Stage.LOADED and casualty.vehicle and sharing.is_in_service(casualty.vehicle):
                aboard[casualty.vehicle].append(casualty)
        self._update_stops(facts, moment, set(aboard))
        loaded, companions, absent = self._passengers(sharing, aboard)
        waiting = (each for each in facts.casualties.values() if each.is_underway and each.record.colour in LIVING)
        patients = {
            each.id: patient
            for each in waiting
            if each.id not in companions and (patient := self._patient(facts, each, loaded.get(each.id)))
        }
        hospitals = self._hospitals(sharing, companions)
        pins, lapsed = _pins(facts, patients, hospitals, loaded, self._stops.keys() - absent)
        sections = {
            "name": facts.opening.name,
            "sites": tuple(facts.sites.values()),
            "hospitals": tuple(hospitals.values()),
            "depots": tuple(facts.records("depot").values()),
            "vehicles": tuple(standing_at(facts.vehicles[name], stop) for name, stop in self._stops.items()),
            "responders": facts.posted_responders,
            "patients": tuple(patients.values()),
            "pins": tuple(pins),
        }
        world = self._world(facts, moment, sections, absent, loaded)
        fixed_at = {name: stop.at for name, stop in self._stops.items() if isinstance(stop, Fix)}
        return Posture(world, companions, fixed_at, lapsed)

    def _update_stops(self, facts: Facts, moment: datetime, carrying: set[str]) -> None:
        """What a device sends waits for `follow_vehicles`, unless the vehicle has just taken or delivered someone."""
        stops, changed = facts.vehicle_stops(moment), carrying ^ self._carrying
        for name, stop in stops.items():
            earlier = self._stops.get(name)
            is_sent = stop is facts.fixes.get(name)
            is_kept = earlier is not None and (isinstance(earlier, Fix) or earlier in facts.places)
            if earlier and is_kept and is_sent and name not in changed:
                stops[name] = earlier
            else:
                stops[name] = self._snapped(facts, stop)
        self._stops, self._carrying = stops, carrying

    def _snapped(self, facts: Facts, stop: str | Fix) -> str | Fix:
        if isinstance(stop, str):
            self._stands.near(point_of(facts.places[stop]))
            return stop
        return stop._replace(point=self._stands.near(stop.point)) if stop.radius is None else stop

    def _passengers(
        self, sharing: Sharing, aboard: Mapping[str, list[Casualty]]
    ) -> tuple[dict[str, str], dict[str, str], set[str]]:
        """Who leads in each loaded vehicle, who rides along, and the vehicles that cannot be had."""
        loaded, companions = {}, dict[str, str]()
        absent = {name for name in self._stops if name in sharing.vehicles_elsewhere or not sharing.is_in_service(name)}
        for vehicle, people in aboard.items():
            living = sorted(
                (each for each in people if each.record.colour in LIVING),
                key=lambda each: LIVING.index(each.record.colour),
            )
            if living and vehicle in self._stops:
                loaded[living[0].id] = vehicle
                companions |= {each.id: living[0].id for each in people if each is not living[0]}
                absent.discard(vehicle)
            else:
                absent.add(vehicle)
        return loaded, companions, absent

    def _patient(self, facts: Facts, casualty: Casualty, carrier: str | None) -> Patient | None:
        """One with no position is taken to be at the first site, or else with the others."""
        record = casualty.record
        stop = self._stops.get(casualty.vehicle or "") if casualty.stage is Stage.LOADED else None
        place: str | Point | None
        if isinstance(stop, Fix) and stop.at > casualty.since:
            place = stop.point
        elif record.site and record.site in facts.places:
            place = record.site
        else:
            place = self._pick_ups.near(fix.point) if (fix := facts.fix_of(casualty)) else next(iter(facts.sites), None)
        place = place or next((each for _, each, _ in self._records.values() if not isinstance(each, str)), None)
        if place is None and carrier:
            place = spot_of(self._stops[carrier])
        if place is None:
            return None
        known = self._records.get(casualty.id)
        if known is None or known[0] is not casualty or known[1] != place:
            age = None if record.age is None else self._blurred(record.age)
            patient = record.model_copy(update={"name": None, "age": age, **placed("site", place)})
            known = self._records[casualty.id] = casualty, place, patient
        return known[2]

    def _youngest_alike(self, age: float) -> float:
        """Messages carry only as much of an age as the ontology tells apart."""

        def types(years: float) -> frozenset[str]:
            return self.ontology.types(all_of("RedPatient", Between("age", years, years)))

        years = int(age) if types(int(age)) == types(age) else age
        while years >= 1 and types(years - 1) == types(age):
            years -= 1
        return years

    def _hospitals(self, sharing: Sharing, companions: Mapping[str, str]) -> dict[str, Hospital]:
        casualties, hospitals = sharing.facts.casualties, {}
        for name, hospital in sharing.facts.hospitals.items():
            riding = (each for each, leader in companions.items() if casualties[leader].destination == name)
            beds = less(sharing.beds(name), (casualties[each].record.colour for each in riding))
            others = len(sharing.promised_elsewhere[name])
            comfortable = None if hospital.comfortable is None else max(0, hospital.comfortable - others)
            hospitals[name] = hospital.model_copy(update={"beds": beds, "comfortable": comfortable})
        return hospitals

    def _world(
        self, facts: Facts, moment: datetime, sections: dict[str, Any], absent: set[str], loaded: Mapping[str, str]
    ) -> World:
        """Its start is the present hour, so that all journeys are in the traffic of now."""
        earlier, traffic = self._earlier, self._frame.settings.traffic
        start, closures = facts.local(moment), tuple(facts.records("closure").values())
        if earlier and traffic(earlier.scenario.start) == traffic(start) and earlier.scenario.closures == closures:
            sections |= {"start": earlier.scenario.start, "closures": earlier.scenario.closures}
        else:
            sections, earlier = sections | {"start": start, "closures": closures}, None
        self._earlier = World(
            self._frame.model_copy(update=sections),
            self.ontology,
            self.roads,
            assumed_beds=facts.assumed_beds,
            source=facts.id,
            absent=frozenset(absent),
            loaded=loaded,
        )
        if earlier:
            self._earlier.succeed(earlier)
        return self._earlier


def _pins(
    facts: Facts,
    patients: Mapping[str, Patient],
    hospitals: Mapping[str, Hospital],
    loaded: Mapping[str, str],
    vehicles: set[str],
) -> tuple[list[TransportPin], dict[str, str]]:
    """A loaded patient keeps the hospital while it has room. Then come the commander's pins, the most urgent first."""
    pins, lapsed, taken, free = [], {}, Counter[tuple[str, str]](), vehicles - set(loaded.values())
    bound = (facts.casualties[name] for name in patients if name in loaded or facts.casualties[name].pin)
    for casualty in sorted(bound, key=lambda each: (each.id not in loaded, LIVING.index(each.record.colour))):
        pin, colour = casualty.pin, casualty.record.colour
        vehicle = pin.vehicle if pin and casualty.id not in loaded else None
        hospital = (pin and pin.hospital) or (casualty.destination if casualty.id in loaded else None)
        if vehicle and vehicle not in free:
            vehicle, lapsed[casualty.id] = None, f"{vehicle} is not free"
        free.discard(vehicle or "")
        if hospital:
            capacity = Capacity.of(hospitals[hospital]) if hospital in hospitals else None
            taken[ward := (hospital, capacity.ward(colour) if capacity else "")] += 1
            if capacity is None or taken[ward] > capacity.beds(colour):
                lapsed |= {casualty.id: f"{hospital} has no bed left"} if pin and pin.hospital else {}
                hospital = None
        pins.append(TransportPin.model_construct(patient=casualty.id, vehicle=vehicle, hospital=hospital))
    return pins, lapsed
