"""Measurements as the fields of a FHIR R4 `Observation`. Vital signs follow R4's profiles for them."""

from typing import Any

from larrey.ontology.records import LARGEST, Vitals

Json = dict[str, Any]

HL7, _LOINC, _UCUM = "http://terminology.hl7.org/CodeSystem", "http://loinc.org", "http://unitsofmeasure.org"
_PROFILES = "http://hl7.org/fhir/StructureDefinition"
#: The LOINC code, if one is certain, the UCUM unit, and the unit in words.
_MEASURES = {
    "age": ("30525-0", "a", "years"),
    "respiratory_rate": ("9279-1", "/min", "breaths/minute"),
    "heart_rate": ("8867-4", "/min", "beats/minute"),
    "systolic_bp": ("8480-6", "mm[Hg]", "mmHg"),
    "diastolic_bp": ("8462-4", "mm[Hg]", "mmHg"),
    "gcs": ("9269-2", "{score}", "{score}"),
    "capillary_refill": (None, "s", "s"),
}
_PROFILE_OF = {"respiratory_rate": "resprate", "heart_rate": "heartrate"}
_BLOOD_PRESSURE = "85354-9"


def observations(vitals: Vitals) -> list[Json]:
    found = []
    for name, value in vitals.model_dump(exclude_none=True, include=set(Vitals.model_fields)).items():
        if isinstance(value, bool):
            found.append({"code": concept(name), "valueBoolean": value})
        elif name == "systolic_bp":
            found.append(_blood_pressure(value, (vitals.model_extra or {}).get("diastolic_bp")))
        else:
            found.append(measure(name, value) | (_vital_sign(_PROFILE_OF[name]) if name in _PROFILE_OF else {}))
    return found


def measure(name: str, value: float) -> Json:
    code, unit, words = _MEASURES[name]
    quantity = {"value": value, "unit": words, "system": _UCUM, "code": unit}
    return {"code": concept(name, code), "valueQuantity": quantity}


def concept(name: str, loinc: str | None = None) -> Json:
    return {"text": name.replace("_", " ")} | ({"coding": [{"system": _LOINC, "code": loinc}]} if loinc else {})


def _blood_pressure(systolic: float, diastolic: object) -> Json:
    """The panel has no value of its own, and must have both components even if one was not measured."""
    if isinstance(diastolic, int | float) and not isinstance(diastolic, bool) and 0 <= diastolic <= LARGEST:
        lower = measure("diastolic_bp", diastolic)
    else:
        unknown = {"coding": [{"system": f"{HL7}/data-absent-reason", "code": "unknown"}]}
        lower = {"code": concept("diastolic_bp", _MEASURES["diastolic_bp"][0]), "dataAbsentReason": unknown}
    components = [measure("systolic_bp", systolic), lower]
    return {"code": concept("blood pressure", _BLOOD_PRESSURE), "component": components} | _vital_sign("bp")


def _vital_sign(profile: str) -> Json:
    return {
        "meta": {"profile": [f"{_PROFILES}/vitalsigns", f"{_PROFILES}/{profile}"]},
        "category": [{"coding": [{"system": f"{HL7}/observation-category", "code": "vital-signs"}]}],
    }
