"""Searches all incidents for a person, and says where each who fits is now."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pydantic import BaseModel

from larrey.environment.live.casualty import IN_HOSPITAL, Casualty
from larrey.environment.live.facts import Facts
from larrey.environment.live.search import Sought, match
from larrey.ontology.chart import Stage
from larrey.ontology.knowledge import Ontology
from larrey.ontology.triage import Triage
from larrey.runners.server.views import stamp


class Person(BaseModel):
    incident: str
    incident_name: str
    drill: bool
    closed: bool
    patient: str
    name: str | None
    age: float | None
    sex: str | None
    triage: Triage
    stage: Stage
    group: str | None
    note: str | None
    address: str | None
    injuries: tuple[str, ...]
    #: In words. `hospital` is the one that has the patient or is to expect them, and `vehicle` the one they are in.
    where: str
    site: str | None
    vehicle: str | None
    hospital: str | None
    since: str
    match: float
    is_exact: bool


class Hit(NamedTuple):
    match: float
    facts: Facts
    casualty: Casualty


def search(sought: Sought, incidents: Iterable[tuple[Facts, Ontology]]) -> list[Hit]:
    """The best first. Of equals, those of real incidents come before drills, and of later ones before earlier."""
    hits = (each for facts, ontology in incidents for each in _hits(sought, facts, ontology))
    return sorted(hits, key=lambda each: (-each.match, each.facts.opening.drill, -each.facts.opening.start.timestamp()))


def _hits(sought: Sought, facts: Facts, ontology: Ontology) -> Iterator[Hit]:
    mergers = facts.reports("merger").values()
    for tag, casualty in facts.casualties.items():
        other_tags = (each.tag for each in mergers if each.into == tag)
        if casualty.stage is not Stage.MERGED and (fit := match(sought, casualty, ontology, other_tags)):
            yield Hit(fit, facts, casualty)


def person(hit: Hit) -> Person:
    fit, facts, casualty = hit
    record, chart = casualty.record, casualty.chart
    has_order = facts.is_open or casualty.stage in (Stage.LOADED, *IN_HOSPITAL)
    return Person(
        incident=facts.id,
        incident_name=facts.name,
        drill=facts.opening.drill,
        closed=not facts.is_open,
        patient=casualty.id,
        name=record.name,
        age=record.age,
        sex=chart.sex,
        triage=record.colour,
        stage=casualty.stage,
        group=record.group,
        note=chart.note,
        address=chart.address,
        injuries=record.injuries,
        where=_where(facts, casualty),
        site=facts.site_of(casualty),
        vehicle=casualty.vehicle if casualty.stage is Stage.LOADED else None,
        hospital=casualty.destination if has_order else None,
        since=stamp(facts, casualty.since),
        match=round(fit, 2),
        is_exact=fit == 1,
    )


def _where(facts: Facts, casualty: Casualty) -> str:
    def title(place: str | None, otherwise: str) -> str:
        return facts.places[place].title if place and place in facts.places else place or otherwise

    hospital = title(casualty.destination, "a hospital")
    if casualty.stage in IN_HOSPITAL:
        return f"At {hospital}"
    if casualty.id in facts.brought_in:
        return f"Probably at {hospital}: {casualty.vehicle} has arrived there"
    if casualty.stage is Stage.LOADED:
        return f"In {casualty.vehicle or 'a vehicle'}, on the way to {hospital}"
    place = title(facts.site_of(casualty), "the scene")
    if casualty.stage is Stage.LEFT:
        return f"Left {place} without transport"
    if not facts.is_open:
        return f"Last reported at {place}"
    return f"At {place}" + (f", to go to {hospital}" if casualty.destination else "")
