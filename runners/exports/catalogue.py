"""The formats that an incident can be exported in."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from larrey.ontology.errors import refusal, suggestion
from larrey.runners.exports.contents import Contents, contents_of
from larrey.runners.exports.cot import as_cot
from larrey.runners.exports.fhir import as_fhir
from larrey.runners.exports.geojson import as_geojson
from larrey.runners.exports.have import as_have
from larrey.runners.exports.kml import as_kml
from larrey.runners.exports.layers import FIRST_COLUMNS
from larrey.runners.exports.privacy import impersonal
from larrey.runners.exports.rdf import as_rdf
from larrey.runners.exports.sheets import as_csv, as_xlsx
from larrey.runners.exports.snapshot import Snapshot


@dataclass(frozen=True)
class Format:
    suffix: str
    media_type: str
    write: Callable[[Contents], bytes]


FORMATS = {
    "kml": Format(".kml", "application/vnd.google-earth.kml+xml", as_kml),
    "geojson": Format(".geojson", "application/geo+json", as_geojson),
    "csv": Format(".csv", "text/csv; charset=utf-8", as_csv),
    "xlsx": Format(".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", as_xlsx),
    "cot": Format(".cot", "application/xml", as_cot),
    "have": Format(".xml", "application/xml", as_have),
    "rdf": Format(".ttl", "text/turtle; charset=utf-8", as_rdf),
    "fhir": Format(".json", "application/fhir+json", as_fhir),
}


def export(
    snapshot: Snapshot, format: str, *, personal: bool = True, patient: str | None = None, section: str | None = None
) -> bytes:
    """`patient` narrows a FHIR bundle to one handover, and `section` is the table that a CSV holds.

    Raises `InputError`.
    """
    check_request(format, patient, section)
    whole = contents_of(snapshot)
    contents = whole if personal else impersonal(whole)
    if patient is not None:
        ids = [case.patient.id for case in whole.cases]
        if patient not in ids:
            raise refusal("patient", f"unknown id '{patient}'{suggestion(patient, ids) if personal else ''}")
        contents = replace(contents, cases=[contents.cases[ids.index(patient)]])
    return as_csv(contents, section) if section else FORMATS[format].write(contents)


def check_request(format: str, patient: str | None, section: str | None) -> None:
    for option, value, choices in (("format", format, FORMATS), ("section", section or "patients", FIRST_COLUMNS)):
        if value not in choices:
            raise refusal(option, f"'{value}' is not one of {', '.join(choices)}")
    for option, given, owner in (("patient", patient, "fhir"), ("section", section, "csv")):
        if given is not None and format != owner:
            raise refusal(option, f"it goes only with the format {owner}")
