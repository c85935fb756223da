"""Doubts about where a patient or a unit is."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Literal, TypeAlias

from larrey.environment.live.sharing import Sharing
from larrey.environment.planning_state import VehicleState
from larrey.ontology.errors import some
from larrey.ontology.triage import SERIOUS, Triage

#: How long after the first of a shared load the others may take to be reported as arrived.
_UNLOADING = timedelta(minutes=3)
#: An alert's id, level, text and patients.
_Doubt: TypeAlias = tuple[str, Literal["critical", "warning"], str, list[str]]


def doubts(sharing: Sharing, vehicles: Mapping[str, VehicleState], now: datetime) -> Iterator[_Doubt]:
    """`vehicles` are those that were last planned with."""
    facts = sharing.facts
    if tags := list(facts.brought_in):
        text = "Not reported as arrived, though another patient of the trip is, and the vehicle has gone on."
        yield "brought-in", "warning", text, tags
    waiting = (facts.casualties[tag] for tag, trip in facts.at_the_door.items() if now - trip.at > _UNLOADING)
    if people := [
        each
        for each in waiting
        if each.id not in facts.brought_in and each.destination == facts.at_the_door[each.id].hospital
    ]:
        vehicles_held = some(dict.fromkeys(each.vehicle or "" for each in people))
        text = f"Not reported as arrived, though another patient of the trip is. That holds up {vehicles_held}."
        yield "still-in-vehicle", "critical", text, [each.id for each in people]
    if not facts.is_open:
        if tags := [each.id for people in facts.aboard.values() for each in people]:
            text = f"Still on the way in {some(facts.aboard)}. Vehicle and bed are held until the arrival is reported."
            yield "still-aboard", "warning", text, tags
        return
    yield from _of_breakdowns(sharing, now)
    for name in (each for each in facts.aboard if each in vehicles):
        lying = [each.id for each in facts.aboard[name] if each.record.colour in SERIOUS]
        if len(lying) > (stretchers := vehicles[name].cabin.stretchers):
            text = f"{name} is reported to carry more red or yellow patients than it has stretchers ({stretchers})."
            yield f"no-stretcher-{name}", "critical", text, lying
    yield from _of_arrivals(sharing)
    yield from _of_positions(sharing)
    if held := [name for name in facts.vehicles if name in sharing.carrying_for_closed]:
        text = f"Not free until an arrival is reported in an incident that is closed: {some(held)}."
        yield "held-by-closed", "warning", text, []
    untriaged = (each for each in facts.casualties.values() if each.record.colour is Triage.UNTRIAGED)
    if tags := [each.id for each in untriaged if each.arrived]:
        yield "arrived-untriaged", "warning", "In hospital with no colour, so counted as red until triaged.", tags


def _of_breakdowns(sharing: Sharing, now: datetime) -> Iterator[_Doubt]:
    for vehicle, people in sharing.facts.aboard.items():
        if sharing.is_stranded(people[0]):
            ordered = (each.order.report.vehicle for each in people if each.order)
            relief = dict.fromkeys(each for each in ordered if each and each != vehicle)
            who = f"Ordered to take over: {some(relief)}" if relief else "No vehicle is ordered to take over yet"
            where = "" if sharing.left_at(people[0], now) else " Its position is not known: ask the crew, and enter it."
            text = f"{vehicle} is out of service with patients aboard. {who}.{where}"
            yield f"stranded-{vehicle}", "critical", text, [each.id for each in people]


def _of_arrivals(sharing: Sharing) -> Iterator[_Doubt]:
    doubted = [each for each in sharing.facts.casualties.values() if each.doubted_arrival]
    if tags := [each.id for each in doubted if each.is_underway]:
        text = "Arrived, says the hospital, but last reported at the scene. Still planned for, until you say which."
        yield "doubted-arrival", "critical", text, tags
    if tags := [each.id for each in doubted if each.arrived]:
        yield "unloaded-arrival", "warning", "Arrived, says the hospital, but no crew reported loading.", tags


def _of_positions(sharing: Sharing) -> Iterator[_Doubt]:
    facts, area = sharing.facts, sharing.facts.area
    fixes = {tag: each.fix for tag, each in facts.casualties.items() if each.fix and each.is_underway}
    patients = {
        tag: fix
        for tag, fix in fixes.items()
        if not area.believes(fix.point)
        and not any(each.report.site and each.at > fix.at for each in facts.casualties[tag].taggings)
    }
    units = {name: fix for name, fix in facts.doubted_fixes.items() if name in facts.vehicles | facts.responders}
    if patients:
        causes = some(f"{tag} is {area.doubt(fix.point)}" for tag, fix in patients.items())
        text = f"Not believed: the position of {causes}. Planned from the last believable place, or the first site."
        yield "doubted-position", "critical", text, list(patients)
    if units:
        causes = some(f"{name} is {area.doubt(fix.point)}" for name, fix in units.items())
        aboard = [each.id for name in units for each in facts.aboard.get(name, ())]
        text = f"Not believed: the position of {causes}. Planned from the last believable place."
        yield "doubted-unit", "warning", text, aboard
