"""The world as it stands at the start of an incident, and after each change."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from larrey.environment.changes import Change
from larrey.environment.world import World
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.records import Closure, Identified, TransportPin
from larrey.ontology.triage import LIVING, Triage

_Record = TypeVar("_Record", bound=Identified)


def at_start(world: World) -> World:
    """A vehicle whose first change is its arrival is not there yet."""
    firsts = {each.vehicle: each for each in reversed(in_order(world)) if each.vehicle and each.event != "delay"}
    absent = frozenset(vehicle for vehicle, change in firsts.items() if change.event == "vehicle_arrives")
    return altered(world, absent=absent) if absent else world


def in_order(world: World) -> list[Change]:
    return sorted(world.scenario.changes, key=lambda change: change.minute)


def after(world: World, change: Change, vehicle_held: str | None) -> World:
    """`vehicle_held` is the vehicle that the change's patient has been granted, if any."""
    scenario, patient, vehicle = world.scenario, change.patient or "", change.vehicle or ""
    match change.event:
        case "retriage" | "death":
            triage = change.triage or Triage.BLACK
            loaded = {each: held for each, held in world.loaded.items() if each != patient or triage in LIVING}
            changed = altered(world, {"patients": _edited(scenario.patients, patient, triage=triage)}, loaded=loaded)
        case "loaded" if vehicle_held is None:
            changed = noting(world, f"Minute {change.minute:g}: {patient} was reported loaded, but had no vehicle.")
        case "loaded":
            changed = altered(world, loaded={**world.loaded, patient: vehicle_held})
        case "vehicle_arrives":
            changed = altered(world, absent=world.absent - {vehicle})
        case "breakdown":
            loaded = {each: held for each, held in world.loaded.items() if held != vehicle}
            changed = altered(world, absent=world.absent | {vehicle}, loaded=loaded)
        case "beds" | "hospital_closes":
            beds: dict[str, Any] = {"beds": change.beds or 0}
            beds |= {} if change.comfortable is None else {"comfortable": change.comfortable}
            hospitals = _edited(scenario.hospitals, change.hospital or "", **beds)
            changed = altered(world, {"hospitals": hospitals}, assumed_beds=world.assumed_beds - {change.hospital})
        case "delay":
            changed = world
        case "road_closes":
            closure = Closure(**change.model_dump(include={"name", "lat", "lon", "radius_m"}))
            changed = altered(world, {"closures": (*scenario.closures, closure)})
    for pinned in list(pinned_beyond_the_beds(changed)):
        changed = without_pin(changed, pinned.id, "hospital", f"minute {change.minute:g}: it has no bed left")
    return changed


def noting(world: World, note: str) -> World:
    return altered(world, notes=[note, *world.notes])


def without_pin(world: World, patient: str, field: str, cause: str) -> World:
    """A pin that events have overtaken must not leave its patient with nothing."""
    pins = tuple(
        pin.model_copy(update={field: None}) if isinstance(pin, TransportPin) and pin.patient == patient else pin
        for pin in world.scenario.pins
    )
    return noting(altered(world, {"pins": pins}), f"The {field} pin of {patient} lapsed at {cause}.")


def pinned_beyond_the_beds(world: World) -> Iterator[PatientProfile]:
    taken = Counter[tuple[str, str]]()
    for patient in world.patients.values():
        if patient.pinned_hospital and patient.triage in LIVING:
            capacity = world.hospitals[patient.pinned_hospital].capacity
            taken[ward := (patient.pinned_hospital, capacity.ward(patient.triage))] += 1
            if taken[ward] > capacity.beds(patient.triage):
                yield patient


def _edited(records: tuple[_Record, ...], record_id: str, **fields: Any) -> tuple[_Record, ...]:
    return tuple(record.model_copy(update=fields) if record.id == record_id else record for record in records)


def altered(world: World, sections: dict[str, Any] | None = None, **fields: Any) -> World:
    """A changed world with the same victims. It keeps their sites and, if no road has closed, the routes found."""
    changed = replace(world, scenario=world.scenario.model_copy(update=sections), **fields)
    changed.succeed(world)
    if "pickups" in vars(world):
        vars(changed)["pickups"] = world.pickups
    return changed
