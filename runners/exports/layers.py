"""The contents as flat rows, under the headers that Larrey's own reader knows."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from larrey.environment.geometry import Point, point_of
from larrey.ontology.capacities import assumed_teams, teams_of
from larrey.ontology.records import Hospital, Record, Vehicle, has_absurd_number, in_scenario_form
from larrey.runners.exports.contents import Contents, ExportedPatient, ExportedRoute
from larrey.runners.exports.journey_fields import transfer_fields, transfer_in_words, trip_fields, trip_in_words

Cell = str | float | bool | datetime

#: The columns that each table has even when it is empty.
FIRST_COLUMNS = {
    "patients": ("id", "triage", "lat", "lon", "vehicle", "hospital", "eta"),
    "hospitals": ("id", "name", "lat", "lon"),
    "depots": ("id", "name", "lat", "lon"),
    "vehicles": ("id", "type", "lat", "lon"),
    "sites": ("id", "name", "lat", "lon"),
    "responders": ("id", "type", "lat", "lon"),
    "requests": ("site", "resource", "quantity", "priority"),
    "trips": ("id", "vehicle", "patients", "site", "hospital", "progress", "start", "end", "leaves", "arrives"),
    "transfers": (
        "patient",
        "from",
        "hospital",
        "vehicle",
        "trip",
        "progress",
        "asked",
        "start",
        "end",
        "leaves",
        "arrives",
    ),
}


class Item(NamedTuple):
    title: str
    point: Point | None
    fields: dict[str, Cell]


def layers(contents: Contents) -> dict[str, list[Item]]:
    loads = Counter(case.assignment.hospital for case in contents.cases)
    trips = defaultdict(list)
    for riders in contents.trips:
        trips[riders[0].vehicle].append(trip_in_words(riders, contents))
    return {
        "patients": [_patient(case, contents) for case in contents.cases],
        "hospitals": [_hospital(each, loads[each.id], contents) for each in contents.hospitals],
        "depots": [Item(each.title, point_of(each), _flat(each)) for each in contents.depots],
        "vehicles": [_vehicle(each, point, trips[each.id]) for each, point in contents.vehicles],
        "sites": [Item(each.title, point_of(each), _flat(each)) for each in contents.sites],
        "responders": [Item(each.title, point, _flat(each)) for each, point in contents.responders],
        "requests": [Item(each.resource, None, _flat(each)) for each in contents.requests],
        "trips": [Item(str(each[0].trip), None, _stated(trip_fields(each, contents))) for each in contents.trips],
        "transfers": [
            Item(each.patient, None, _stated(transfer_fields(each, contents))) for each in contents.transfers
        ],
    }


def route_fields(route: ExportedRoute, contents: Contents) -> dict[str, Cell]:
    trip = route.assignment
    fields = trip.model_dump(mode="json", include={"patient", "triage", "vehicle", "hospital", "eta", "estimated"})
    fields |= {"hospital_name": contents.names.get(trip.hospital), "trip": route.trip}
    return _stated(fields | {"arrives": None if trip.eta is None else contents.time(trip.eta)})


def spelled(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, datetime):
        return cell.isoformat()
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _patient(case: ExportedPatient, contents: Contents) -> Item:
    patient, chart, trip = case.patient, case.chart, case.assignment
    more = {
        "triage": patient.colour.value,
        "vehicle": trip.vehicle,
        "hospital": trip.hospital,
        "hospital_name": contents.names.get(trip.hospital),
        "eta": trip.eta,
        "arrives": None if trip.eta is None else contents.time(trip.eta),
        "stage": case.stage and case.stage.value,
        "sex": chart.sex,
        "address": chart.address,
        "decontamination": patient.decontamination,
        "drugs": "; ".join(" ".join(filter(None, (at.isoformat(), each.drug, each.dose))) for at, each in chart.drugs),
        "note": chart.note,
        "reason": trip.reason,
        "trip": case.journeys[-1].trip if case.journeys else None,
        "transfers": "; ".join(transfer_in_words(each) for each in case.journeys if each.is_transfer),
    }
    return Item(patient.id, case.point, _flat(patient) | _stated(more))


def _hospital(hospital: Hospital, load: int, contents: Contents) -> Item:
    """A bare `beds` could be taken for licensed ones."""
    fields = {key: value for key, value in _flat(hospital).items() if not key.startswith("beds")}
    for ward, beds in hospital.wards.items():
        fields["free_beds" if isinstance(hospital.beds, int) else f"beds_{ward}"] = beds
    more = {"beds_assumed": hospital.id in contents.assumed_beds, "assigned": load}
    teams: dict[str, Cell] = {
        f"teams_{colour}": count for colour, count in teams_of(contents.ontology, hospital).items()
    }
    teams |= _stated({"teams_assumed": "; ".join(assumed_teams(hospital))})
    return Item(hospital.title, point_of(hospital), fields | more | teams)


def _vehicle(vehicle: Vehicle, point: Point, trips: list[str]) -> Item:
    return Item(vehicle.title, point, _flat(vehicle) | _stated({"trips": "; ".join(trips)}))


def _flat(record: Record) -> dict[str, Cell]:
    return dict(_cells(in_scenario_form(record)))


def _cells(fields: Mapping[str, Any]) -> Iterator[tuple[str, Cell]]:
    for key, value in fields.items():
        if key == "vitals":
            yield from ((f"vitals.{name}", cell) for name, cell in _cells(value))
        elif key in ("teams", "expected"):
            yield from ((f"{key}_{colour}", count) for colour, count in value.items())
        elif isinstance(value, dict):
            yield key, _pairs(value)
        elif isinstance(value, list):
            yield key, _terms(value)
        elif key not in ("lat", "lon"):
            # An early release stored any number among the vitals.
            yield key, str(value) if has_absurd_number(value) else value


def _is_plain(words: list[Any]) -> bool:
    """Whether they can be told apart again without JSON's quotes."""
    return all(isinstance(word, str) and re.fullmatch(r"[^\W\d][\w -]*", word) for word in words)


def _terms(words: list[Any]) -> str:
    return "; ".join(words) if _is_plain(words) else json.dumps(words, ensure_ascii=False)


def _pairs(amounts: dict[str, Any]) -> str:
    if _is_plain(list(amounts)):
        return "; ".join(f"{name}:{spelled(amount)}" for name, amount in amounts.items())
    return json.dumps(amounts, ensure_ascii=False)


def _stated(fields: Mapping[str, Any]) -> dict[str, Cell]:
    return {key: value for key, value in fields.items() if value not in (None, "")}
