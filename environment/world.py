"""A validated scenario together with its ontology and roads, and the profiles that its agents advertise."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from larrey.environment.reading.columns import COLUMNS
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.scenario import Scenario, ids_in
from larrey.environment.sites import Scene, scenes_of
from larrey.environment.travel import Travel
from larrey.ontology.capacities import cabin_of
from larrey.ontology.duties import Duties
from larrey.ontology.errors import InputError, Problem
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import Capacity, HospitalProfile, PatientProfile, Position, VehicleProfile
from larrey.ontology.records import Mobile, Place, Responder
from larrey.ontology.resources import Resources
from larrey.ontology.triage import LIVING


@dataclass(frozen=True)
class World:
    scenario: Scenario
    ontology: Ontology
    roads: RoadNetwork | None = None
    #: What was assumed or left out in reading.
    notes: Sequence[str] = ()
    #: The hospitals whose free beds come from the surge rule.
    assumed_beds: frozenset[str] = frozenset()
    source: str = "scenario"
    #: Where each pinned patient's pin was written.
    pin_origins: Mapping[str, str] = field(default_factory=dict)
    #: The vehicles that have not arrived yet, or have broken down.
    absent: frozenset[str] = frozenset()
    #: The vehicle that each loaded patient is in.
    loaded: Mapping[str, str] = field(default_factory=dict)
    #: The site to which a depot has sent each vehicle, and the minute at which it is due there.
    posted: Mapping[str, tuple[Position, float]] = field(default_factory=dict)
    #: Where each of the scenario's dispatch pins was written.
    dispatch_pin_origins: Sequence[str] = ()

    def __getstate__(self) -> dict[str, Any]:
        """Another process works out for itself what is derived."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def require(self, *sections: str) -> None:
        lacking = [section for section in sections if not getattr(self.scenario, section)]
        if lacking:
            flags = (f" or give --{section}" if section in COLUMNS else "" for section in lacking)
            causes = (f"there are none; list them in the scenario{flag}" for flag in flags)
            raise InputError(*(Problem(self.source, *pair) for pair in zip(lacking, causes, strict=True)))

    @cached_property
    def scenes(self) -> dict[str, Scene]:
        """The scenario's sites, then those found from the victims that have none."""
        return {scene.site.id: scene for scene in scenes_of(self.scenario)}

    @cached_property
    def pickups(self) -> dict[str, Place]:
        """Where each patient is fetched from: its place, or else the site that it was grouped into."""
        places = {each.id: self._places[each.site] for each in self.scenario.patients if each.site}
        if len(places) < len(self.scenario.patients):
            places |= {each.id: scene.site for scene in self.scenes.values() for each in scene.patients}
        return places

    @cached_property
    def pickup_places(self) -> dict[str, Place]:
        return self._places | {place.id: place for place in self.pickups.values()}

    @cached_property
    def duties(self) -> Duties:
        return Duties(self.ontology, self.scenario.durations)

    @cached_property
    def responders(self) -> dict[str, Position]:
        """Where each starts from."""
        return {each.id: self._position(each, each.at) for each in self.scenario.responders}

    @cached_property
    def resources(self) -> Resources:
        return Resources(self.ontology)

    @cached_property
    def travel(self) -> Travel:
        return Travel(self.scenario, self.roads)

    @cached_property
    def patients(self) -> dict[str, PatientProfile]:
        vehicles = self._pinned_vehicles
        hospitals = {pin.patient: pin.hospital for pin in self.scenario.transport_pins if pin.hospital}
        no_landing = {site.id for site in self.scenario.sites if not site.landing}
        known, profiles = vars(self).pop("_known_profiles", {}), {}
        for patient in self.scenario.patients:
            name = patient.id
            state = patient, vehicles.get(name), hospitals.get(name), name in self.loaded
            if (earlier := known.get(name)) and earlier[0] == state:
                profiles[name] = earlier[1]
                continue
            profiles[name] = PatientProfile(
                name,
                patient.colour,
                self._position(patient, patient.site),
                landing=patient.site not in no_landing,
                found=patient.found,
                age=patient.age,
                injuries=tuple(injury for injury in patient.injuries if self.ontology.find(injury)),
                needs=patient.needs,
                prefers=tuple(patient.prefers.items()),
                max_minutes=patient.max_minutes,
                max_cost=patient.max_cost,
                pinned_vehicle=state[1],
                pinned_hospital=state[2],
                loaded=state[3],
                is_contaminated=patient.is_contaminated,
            )
        return profiles

    def succeed(self, earlier: "World") -> None:
        """Takes over from an earlier state of the same incident what need not be worked out again."""
        if self.scenario.closures is earlier.scenario.closures:
            vars(self)["travel"] = earlier.travel
        if "patients" in vars(earlier) and self._grounds == earlier._grounds:
            vars(self)["_known_profiles"] = {
                record.id: ((record, profile.pinned_vehicle, profile.pinned_hospital, profile.loaded), profile)
                for record, profile in zip(earlier.scenario.patients, earlier.patients.values(), strict=True)
            }

    @property
    def _grounds(self) -> object:
        """All beyond its own record and pins that a patient's profile depends on."""
        return self.ontology, self.scenario.sites, self._tabled, [Position.of(each) for each in self._places.values()]

    @cached_property
    def vehicles(self) -> dict[str, VehicleProfile]:
        pinned = {vehicle: patient for patient, vehicle in self._pinned_vehicles.items()}
        profiles = {}
        for vehicle in self.scenario.vehicles:
            if vehicle.id not in self.absent:
                position, due = self.posted.get(vehicle.id) or (self._position(vehicle, vehicle.at), 0)
                profiles[vehicle.id] = VehicleProfile(
                    vehicle.id,
                    vehicle.type,
                    vehicle.offers,
                    position,
                    vehicle.rate,
                    pinned.get(vehicle.id),
                    due,
                    has_stretcher=cabin_of(self.ontology, vehicle).stretchers > 0,
                )
        return profiles

    @cached_property
    def hospitals(self) -> dict[str, HospitalProfile]:
        return {
            hospital.id: HospitalProfile(
                hospital.id,
                hospital.present_type,
                hospital.offers,
                Position.of(hospital),
                Capacity.of(hospital),
            )
            for hospital in self.scenario.hospitals
        }

    def flies(self, name: str | None) -> bool:
        return name in self._aircraft

    def minutes_for(self, name: str, start: Position, end: Position, minute: float) -> float:
        """A responder's or vehicle's journey, without end if there is no way."""
        if start == end:
            return 0
        if self.flies(name):
            base = self.vehicles.get(name)
            if base and base.position == start:
                return self.travel.fly_to_scene(base, end).minutes
            return self.travel.fly(start, end).minutes
        leg = self.travel.drive(start, end, minute)
        return leg.minutes if leg else math.inf

    @cached_property
    def _aircraft(self) -> set[str]:
        return {each.id for each in self.scenario.vehicles if self.ontology.is_a(each.type, "Aircraft")}

    @cached_property
    def _pinned_vehicles(self) -> dict[str, str]:
        """By patient. A pin rests while its vehicle is absent or its patient takes none; being loaded counts as one."""
        staying = {patient.id for patient in self.scenario.patients if patient.colour not in LIVING}
        unavailable = {*self.absent, *self.loaded.values()}
        pins = (pin for pin in self.scenario.transport_pins if pin.patient not in staying)
        return {
            **{pin.patient: pin.vehicle for pin in pins if pin.vehicle and pin.vehicle not in unavailable},
            **self.loaded,
        }

    @cached_property
    def _places(self) -> dict[str, Place]:
        return self.scenario.places

    @cached_property
    def _tabled(self) -> set[str]:
        return ids_in(self.scenario.minutes, self.scenario.km)

    def _position(self, record: Mobile | Responder, place_id: str | None) -> Position:
        """Its own id is a key only if the travel tables use it, so that those at one place share a position."""
        own = (record.id,) if record.id in self._tabled else ()
        if place_id is None:
            assert isinstance(record, Mobile)
            return Position(*record.point, own)
        place = self._places[place_id]
        return Position(place.lat, place.lon, (*own, place_id))
