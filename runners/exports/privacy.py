"""Leaves out personal data. What stays is listed, so that a field which is added later stays out by itself."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from larrey.matchmaking.plan import Assignment
from larrey.ontology.chart import Chart
from larrey.ontology.knowledge import plain_words
from larrey.ontology.records import Identified, Patient, Record
from larrey.runners.exports.contents import Contents, ExportedPatient

_Record = TypeVar("_Record", bound=Record)

_OF_A_PATIENT = {"triage", "lat", "lon", "trapped", "found"}
_OF_AN_ASSIGNMENT = {"triage", "vehicle", "hospital", "eta", "estimated"}
#: A number with a short prefix, in capitals as tags are printed: T001, NY-2041, 17.
_TAG = re.compile(r"(?:[A-Z]{0,3}|[a-z]|(?i:tag|row))[-_ #/.]?\d[\d\-_/.A-F]*[A-Z]?")


def impersonal(contents: Contents) -> Contents:
    patients = _aliases("patient", [case.patient for case in contents.cases], tags_only=True)
    responders = _aliases("responder", [each for each, _ in contents.responders], tags_only=False)
    # A site that was found from its victims is named after the first of them, who may have been merged since.
    sites = {
        site.id: f"site-{patients.get(first) or (first if _TAG.fullmatch(first) else f'found-{number}')}"
        for number, site in enumerate(contents.sites, start=1)
        if (first := site.id.removeprefix("site-")) != site.id and (site.from_victims or first in patients)
    }

    def moved(record: _Record, field: str, **more: object) -> _Record:
        place = getattr(record, field)
        return record.model_copy(update={field: sites.get(place, place), **more})

    def assignment(whole: Assignment) -> Assignment:
        return Assignment(patient=patients[whole.patient], reason="", **whole.model_dump(include=_OF_AN_ASSIGNMENT))

    def case(whole: ExportedPatient) -> ExportedPatient:
        kept = whole.patient.model_dump(include=_OF_A_PATIENT, exclude_unset=True)
        site = sites.get(whole.patient.site or "", whole.patient.site)
        patient = Patient.model_construct(id=patients[whole.patient.id], site=site, **kept)
        journeys = [
            replace(each, patient=patient.id, site=sites.get(each.site or "", each.site)) for each in whole.journeys
        ]
        return ExportedPatient(
            patient, whole.point, Chart(stages=whole.chart.stages), assignment(whole.assignment), journeys
        )

    return replace(
        contents,
        sites=[moved(site, "id") for site in contents.sites],
        requests=[moved(request, "site") for request in contents.requests],
        vehicles=[(moved(vehicle, "at"), point) for vehicle, point in contents.vehicles],
        responders=[(moved(each, "at", id=responders[each.id], name=None), at) for each, at in contents.responders],
        cases=[case(each) for each in contents.cases],
        routes=[route._replace(assignment=assignment(route.assignment)) for route in contents.routes],
    )


def _aliases(noun: str, people: Iterable[Identified], tags_only: bool) -> dict[str, str]:
    """An id that is, or may be, a name gives way to the person's number in the list, which tells nothing."""
    people = list(people)
    taken, aliases = {person.id for person in people}, {}
    for number, person in enumerate(people, start=1):
        alias = person.id
        if _has_name_in_id(person) or (tags_only and not _TAG.fullmatch(person.id)):
            alias = f"{noun}-{number}"
            while alias in taken:
                alias += "x"
        aliases[person.id] = alias
    return aliases


def _has_name_in_id(person: Identified) -> bool:
    in_id, in_name = (re.findall(r"[^\W\d_]{2,}", plain_words(text or "")) for text in (person.id, person.name))
    return person.id == person.name or any(word in part for word in in_name for part in in_id)
