"""Patients' handovers as a FHIR R4 bundle."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from uuid import NAMESPACE_URL, uuid5

from larrey.ontology.chart import Stage
from larrey.ontology.records import Hospital, Vitals
from larrey.runners.exports.contents import Contents, ExportedPatient
from larrey.runners.exports.fhir_vitals import HL7, Json, concept, measure, observations
from larrey.runners.exports.journeys import Journey


def as_fhir(contents: Contents) -> bytes:
    receiving = {case.assignment.hospital for case in contents.cases}
    receiving |= {place for case in contents.cases for each in case.journeys for place in (each.site, each.hospital)}
    hospitals = {each.id: _organization(each, contents) for each in contents.hospitals if each.id in receiving}
    handovers = (_Handover(case, contents, hospitals) for case in contents.cases)
    resources = [*(resource for handover in handovers for resource in handover.resources()), *hospitals.values()]
    drill = {"security": [{"system": f"{HL7}/v3-ActReason", "code": "HTEST"}]} if contents.is_drill else {}
    bundle = {
        "resourceType": "Bundle",
        "meta": drill,
        "type": "collection",
        "timestamp": contents.moment.isoformat(),
        "entry": [
            {"fullUrl": _url(each), "resource": each | {"meta": each.get("meta", {}) | drill}} for each in resources
        ],
    }
    return json.dumps(_pruned(bundle), indent=1).encode()


def _resource(kind: str, key: str, contents: Contents, **fields: Any) -> Json:
    unique = f"{contents.key}:{kind}:{key}"
    return {"resourceType": kind, "id": str(uuid5(NAMESPACE_URL, unique)), **fields}


def _url(resource: Json) -> str:
    return f"urn:uuid:{resource['id']}"


def _organization(hospital: Hospital, contents: Contents) -> Json:
    return _resource("Organization", hospital.id, contents, identifier=[{"value": hospital.id}], name=hospital.title)


def _pruned(value: Any) -> Any:
    """FHIR allows no empty string, list or object."""
    if isinstance(value, dict):
        return {key: kept for key, each in value.items() if (kept := _pruned(each)) is not None} or None
    if isinstance(value, list):
        return [kept for each in value if (kept := _pruned(each)) is not None] or None
    return " ".join(value.split()) or None if isinstance(value, str) else value


class _Handover:
    def __init__(self, case: ExportedPatient, contents: Contents, hospitals: dict[str, Json]) -> None:
        self._case, self._contents, self._said = case, contents, Counter[str]()
        self._hospitals = hospitals
        self._found = case.chart.stages.get(Stage.FOUND) or contents.time(case.patient.found)
        self._patient = self._new(
            "Patient",
            identifier=[{"type": {"text": "Triage tag"}, "value": case.patient.id}],
            name=[{"text": case.patient.name}],
            gender=case.chart.sex,
            address=[{"text": case.chart.address}],
        )
        self._encounters = [self._new("Encounter", **each) for each in self._journeys()]

    def resources(self) -> Iterator[Json]:
        patient, chart = self._case.patient, self._case.chart
        yield from (self._patient, *self._encounters)
        yield self._observation(
            self._found, code=concept("triage category"), valueCodeableConcept={"text": patient.colour.value}
        )
        if patient.age is not None:
            yield self._observation(self._found, **measure("age", patient.age))
        for injury in patient.injuries:
            yield self._about("Condition", code={"text": injury.replace("_", " ")})
        for time, vitals in chart.vitals or [(self._found, patient.vitals or Vitals())]:
            yield from (self._observation(time, **each) for each in observations(vitals))
        for time, dose in chart.drugs:
            given = {"medicationCodeableConcept": {"text": dose.drug}, "effectiveDateTime": time.isoformat()}
            # A dosage must have a quantity, and a tag's dose is free text.
            note = [{"text": dose.dose and f"Dose: {dose.dose}"}]
            yield self._about("MedicationAdministration", "context", status="completed", note=note, **given)
        remarks = {
            "trapped": "yes" if patient.trapped else None,
            "decontamination": patient.decontamination,
            "needs": ", ".join(patient.needs),
            "note": chart.note,
            "reason for destination": self._case.assignment.reason,
        }
        yield from (
            self._observation(None, code=concept(name), valueString=text) for name, text in remarks.items() if text
        )

    def _journeys(self) -> Iterator[Json]:
        """The care before hospital, and then each transfer. Each ends on arrival."""
        case, time, began = self._case, self._contents.time, self._found
        present = case.journeys[-1] if case.journeys else None
        for each in case.journeys[:-1]:
            began = self._beginning(each, began)
            ended = max(began, time(each.end or 0))
            yield self._encounter(each, each.vehicle, each.hospital, began, ended)
            began = ended
        began, trip = self._beginning(present, began), case.assignment
        if case.has_arrived or case.stage is Stage.LEFT:
            ended = case.chart.stages.get(Stage.ARRIVED) or case.chart.stages[case.stage or Stage.FOUND]
            yield self._encounter(present, trip.vehicle, trip.hospital, began, max(began, ended))
            return
        encounter = self._encounter(present, trip.vehicle, trip.hospital, began, None)
        if hospital := self._hospitals.get(trip.hospital or ""):
            period = {"start": None if trip.eta is None else time(trip.eta).isoformat()}
            encounter["location"] += [
                {"location": {"display": hospital["name"]}, "status": "planned", "period": period}
            ]
        yield encounter

    def _beginning(self, journey: Journey | None, earliest: datetime) -> datetime:
        """A transfer begins when it is asked for, or else on leaving."""
        minutes = (journey.asked, journey.start) if journey and journey.is_transfer else ()
        return next((max(earliest, self._contents.time(each)) for each in minutes if each is not None), earliest)

    def _encounter(
        self, journey: Journey | None, vehicle: str | None, hospital: str | None, start: datetime, end: datetime | None
    ) -> Json:
        origin = journey.site if journey and journey.is_transfer else None
        return {
            "status": "finished" if end else "in-progress",
            "class": {"system": f"{HL7}/v3-ActCode", "code": "FLD", "display": "field"},
            "type": [{"text": origin and "Transfer between hospitals"}],
            "priority": {"text": self._case.patient.colour.value},
            "subject": {"reference": _url(self._patient)},
            "period": {"start": start.isoformat(), "end": end and end.isoformat()},
            "reasonCode": [{"text": self._contents.name}],
            "hospitalization": {"origin": self._reference(origin), "destination": self._reference(hospital)},
            "location": [{"location": {"display": vehicle}}],
        }

    def _reference(self, name: str | None) -> Json | None:
        hospital = self._hospitals.get(name or "")
        return hospital and {"reference": _url(hospital), "display": hospital["name"]}

    def _observation(self, time: datetime | None, **fields: Any) -> Json:
        return self._about("Observation", status="final", effectiveDateTime=time and time.isoformat(), **fields)

    def _about(self, kind: str, link: str = "encounter", **fields: Any) -> Json:
        links = {"subject": {"reference": _url(self._patient)}, link: {"reference": _url(self._encounters[0])}}
        return self._new(kind, **links, **fields)

    def _new(self, kind: str, **fields: Any) -> Json:
        """An id follows from what a finding says, so that a receiver can tell a new one from one that it has."""
        is_single = kind in ("Patient", "Encounter")
        said = "" if is_single else json.dumps(fields)
        self._said[said] += 1
        return _resource(kind, f"{self._case.patient.id}:{said}:{self._said[said]}", self._contents, **fields)
