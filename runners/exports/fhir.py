"""Patients' handovers as a FHIR R4 bundle."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from uuid import NAMESPACE_URL, uuid5

from larrey.ontology.chart import Stage
from larrey.ontology.records import Hospital, Vitals
from larrey.runners.exports.contents import Case, Contents

_Json = dict[str, Any]

_HL7, _LOINC, _UCUM = "http://terminology.hl7.org/CodeSystem", "http://loinc.org", "http://unitsofmeasure.org"
#: The LOINC code, if one is certain, and the UCUM unit.
_MEASURES = {
    "age": ("30525-0", "a"),
    "respiratory_rate": ("9279-1", "/min"),
    "heart_rate": ("8867-4", "/min"),
    "systolic_bp": ("8480-6", "mm[Hg]"),
    "gcs": ("9269-2", "{score}"),
    "capillary_refill": (None, "s"),
}
_VITAL_SIGNS = {"respiratory_rate", "heart_rate", "systolic_bp"}


def as_fhir(contents: Contents) -> bytes:
    receiving = {case.assignment.hospital for case in contents.cases}
    hospitals = {each.id: _organization(each, contents) for each in contents.hospitals if each.id in receiving}
    handovers = (_Handover(case, contents, hospitals.get(case.assignment.hospital or "")) for case in contents.cases)
    resources = [*(resource for handover in handovers for resource in handover.resources()), *hospitals.values()]
    drill = {"security": [{"system": f"{_HL7}/v3-ActReason", "code": "HTEST"}]} if contents.is_drill else None
    bundle = {
        "resourceType": "Bundle",
        "meta": drill,
        "type": "collection",
        "timestamp": contents.moment.isoformat(),
        "entry": [{"fullUrl": _url(each), "resource": each | {"meta": drill}} for each in resources],
    }
    return json.dumps(_pruned(bundle), indent=1).encode()


def _resource(kind: str, key: str, contents: Contents, **fields: Any) -> _Json:
    unique = f"{contents.key}:{kind}:{key}"
    return {"resourceType": kind, "id": str(uuid5(NAMESPACE_URL, unique)), **fields}


def _url(resource: _Json) -> str:
    return f"urn:uuid:{resource['id']}"


def _organization(hospital: Hospital, contents: Contents) -> _Json:
    return _resource("Organization", hospital.id, contents, identifier=[{"value": hospital.id}], name=hospital.title)


def _pruned(value: Any) -> Any:
    """FHIR allows no empty string, list or object."""
    if isinstance(value, dict):
        return {key: kept for key, each in value.items() if (kept := _pruned(each)) is not None} or None
    if isinstance(value, list):
        return [kept for each in value if (kept := _pruned(each)) is not None] or None
    return " ".join(value.split()) or None if isinstance(value, str) else value


class _Handover:
    def __init__(self, case: Case, contents: Contents, hospital: _Json | None) -> None:
        self._case, self._contents, self._said = case, contents, Counter[str]()
        self._found = case.chart.stages.get(Stage.FOUND) or contents.time(case.patient.found)
        self._patient = self._new(
            "Patient",
            identifier=[{"type": {"text": "Triage tag"}, "value": case.patient.id}],
            name=[{"text": case.patient.name}],
            gender=case.chart.sex,
            address=[{"text": case.chart.address}],
        )
        self._encounter = self._new("Encounter", **self._journey(hospital))

    def resources(self) -> Iterator[_Json]:
        patient, chart = self._case.patient, self._case.chart
        yield from (self._patient, self._encounter)
        yield self._observation("triage category", self._found, valueCodeableConcept={"text": patient.colour.value})
        if patient.age is not None:
            yield self._measure("age", patient.age, self._found)
        for injury in patient.injuries:
            yield self._about("Condition", code={"text": injury.replace("_", " ")})
        for time, vitals in chart.vitals or [(self._found, patient.vitals or Vitals())]:
            for name, value in vitals.model_dump(exclude_none=True, include=set(Vitals.model_fields)).items():
                is_flag = isinstance(value, bool)
                yield self._observation(name, time, valueBoolean=value) if is_flag else self._measure(name, value, time)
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
        yield from (self._observation(name, None, valueString=text) for name, text in remarks.items() if text)

    def _journey(self, hospital: _Json | None) -> _Json:
        """The care before hospital, which ends on arrival."""
        case, trip = self._case, self._case.assignment
        ended = case.chart.stages.get(Stage.ARRIVED) or case.chart.stages.get(case.stage or Stage.FOUND)
        is_over = case.has_arrived or case.stage is Stage.LEFT
        due = None if trip.eta is None or is_over else self._contents.time(trip.eta).isoformat()
        places: list[_Json] = [{"location": {"display": trip.vehicle}}]
        if hospital and not is_over:
            places += [{"location": {"display": hospital["name"]}, "status": "planned", "period": {"start": due}}]
        return {
            "status": "finished" if is_over else "in-progress",
            "class": {"system": f"{_HL7}/v3-ActCode", "code": "FLD", "display": "field"},
            "priority": {"text": case.patient.colour.value},
            "subject": {"reference": _url(self._patient)},
            "period": {
                "start": self._found.isoformat(),
                "end": max(ended, self._found).isoformat() if is_over and ended else None,
            },
            "reasonCode": [{"text": self._contents.name}],
            "hospitalization": {"destination": hospital and {"reference": _url(hospital), "display": hospital["name"]}},
            "location": places,
        }

    def _measure(self, name: str, value: float, time: datetime) -> _Json:
        code, unit = _MEASURES[name]
        quantity = {"value": value, "unit": "years" if unit == "a" else unit, "system": _UCUM, "code": unit}
        observation = self._observation(name, time, valueQuantity=quantity)
        observation["code"]["coding"] = [code and {"system": _LOINC, "code": code}]
        if name in _VITAL_SIGNS:
            observation["category"] = [{"coding": [{"system": f"{_HL7}/observation-category", "code": "vital-signs"}]}]
        return observation

    def _observation(self, name: str, time: datetime | None, **value: Any) -> _Json:
        code, effective = {"text": name.replace("_", " ")}, time and time.isoformat()
        return self._about("Observation", status="final", code=code, effectiveDateTime=effective, **value)

    def _about(self, kind: str, link: str = "encounter", **fields: Any) -> _Json:
        links = {"subject": {"reference": _url(self._patient)}, link: {"reference": _url(self._encounter)}}
        return self._new(kind, **links, **fields)

    def _new(self, kind: str, **fields: Any) -> _Json:
        """An id follows from what a finding says, so that a receiver can tell a new one from one that it has."""
        is_single = kind in ("Patient", "Encounter")
        said = "" if is_single else json.dumps(fields)
        self._said[said] += 1
        return _resource(kind, f"{self._case.patient.id}:{said}:{self._said[said]}", self._contents, **fields)
