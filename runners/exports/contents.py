"""All that an export may show. The formats read nothing else, so that personal data is left out in one place."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

from larrey.environment.geometry import Point, point_of
from larrey.environment.live.casualty import IN_HOSPITAL
from larrey.matchmaking.plan import Assignment
from larrey.ontology.chart import Chart, Stage
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import Position
from larrey.ontology.records import Depot, Hospital, Patient, Request, Responder, Site, Vehicle
from larrey.ontology.triage import Triage
from larrey.runners.exports.journeys import Journey, by_trip
from larrey.runners.exports.snapshot import Snapshot

#: As on the report's map.
COLOURS = {
    Triage.RED: "cf222e",
    Triage.YELLOW: "e3a008",
    Triage.GREEN: "1a7f46",
    Triage.BLACK: "24292f",
    Triage.EXPECTANT: "5b4b9e",
    Triage.NOT_BREATHING: "5f6b7a",
    Triage.UNTRIAGED: "a3238e",
}


@dataclass(frozen=True)
class ExportedPatient:
    """One patient, with what was charted and what is planned."""

    patient: Patient
    #: Where the patient is now, if anybody has said.
    point: Point | None
    chart: Chart
    assignment: Assignment
    #: In order of time.
    journeys: Sequence[Journey]

    @property
    def stage(self) -> Stage | None:
        return next(reversed(list(self.chart.stages)), None)

    @property
    def has_arrived(self) -> bool:
        return self.stage in IN_HOSPITAL


class ExportedRoute(NamedTuple):
    """A trip that is still to be made or finished: from the vehicle, by the scene, to the hospital."""

    assignment: Assignment
    #: The minute from which it is shown.
    start: float
    #: Worked out only for the formats that draw it.
    line: Callable[[], list[Point]]
    trip: str | None


@dataclass(frozen=True)
class Contents:
    name: str
    #: The same in every snapshot of one incident.
    key: str
    #: The snapshot's moment stands in for a start that is not stated.
    start: datetime
    moment: datetime
    is_drill: bool
    ontology: Ontology
    sites: Sequence[Site]
    hospitals: Sequence[Hospital]
    assumed_beds: frozenset[str]
    diverting: frozenset[str]
    out_of_service: frozenset[str]
    depots: Sequence[Depot]
    requests: Sequence[Request]
    cases: Sequence[ExportedPatient]
    vehicles: Sequence[tuple[Vehicle, Point]]
    responders: Sequence[tuple[Responder, Point]]
    routes: Sequence[ExportedRoute]

    @cached_property
    def names(self) -> dict[str | None, str]:
        """Of the places that have one, by id."""
        return {each.id: each.name for each in (*self.sites, *self.hospitals, *self.depots) if each.name}

    @cached_property
    def trips(self) -> list[list[Journey]]:
        return by_trip(each for case in self.cases for each in case.journeys)

    @cached_property
    def transfers(self) -> list[Journey]:
        return [each for case in self.cases for each in case.journeys if each.is_transfer]

    def time(self, minute: float) -> datetime:
        return self.start + timedelta(seconds=round(60 * minute))


def contents_of(snapshot: Snapshot) -> Contents:
    world, scenario, fixes = snapshot.world, snapshot.world.scenario, snapshot.positions
    places = scenario.places
    stops = {each.id: point_of(places[each.at]) if each.at else each.point for each in scenario.vehicles}
    cases = list(_cases(snapshot, stops))
    return Contents(
        name=scenario.name or "Incident",
        key=f"urn:larrey:{snapshot.first_name or scenario.name}:{scenario.start}",
        start=scenario.start or snapshot.moment,
        moment=snapshot.moment,
        is_drill=snapshot.is_drill,
        ontology=world.ontology,
        sites=scenario.sites,
        hospitals=scenario.hospitals,
        assumed_beds=world.assumed_beds,
        diverting=snapshot.diverting,
        out_of_service=snapshot.out_of_service,
        depots=scenario.depots,
        requests=scenario.requests,
        cases=cases,
        vehicles=[(each, stops[each.id]) for each in scenario.vehicles],
        responders=[(each, fixes.get(each.id) or point_of(places[each.at])) for each in scenario.responders],
        routes=list(_routes(snapshot, cases, stops)),
    )


def _cases(snapshot: Snapshot, vehicles: Mapping[str, Point]) -> Iterator[ExportedPatient]:
    """A tag that was merged into another is no person."""
    world = snapshot.world
    planned = {each.patient: each for each in snapshot.assignments}
    places = {name: point_of(each) for name, each in world.scenario.places.items()}
    journeys = defaultdict(list)
    for journey in snapshot.journeys:
        journeys[journey.patient].append(journey)
    for patient in world.scenario.patients:
        assignment = planned.get(patient.id) or Assignment(patient=patient.id, triage=patient.colour, reason="")
        point = patient.point if patient.lat is not None else places.get(patient.site or "")
        case = ExportedPatient(
            patient, point, snapshot.charts.get(patient.id) or Chart(), assignment, journeys[patient.id]
        )
        if case.has_arrived:
            point = places.get(assignment.hospital or "", point)
        elif case.stage is Stage.LOADED:
            point = vehicles.get(assignment.vehicle or "", point)
        if case.stage is not Stage.MERGED:
            yield replace(case, point=point)


def _routes(
    snapshot: Snapshot, cases: Sequence[ExportedPatient], vehicles: Mapping[str, Point]
) -> Iterator[ExportedRoute]:
    world = snapshot.world
    hospitals = {each.id: point_of(each) for each in world.scenario.hospitals}

    def line(stops: list[Point], flies: bool) -> list[Point]:
        legs = pairwise(stops)
        points = stops if flies else [at for leg in legs for at in world.travel.line(*(Position(*end) for end in leg))]
        return [(round(float(lat), 7), round(float(lon), 7)) for lat, lon in points]

    # A vehicle sets out for a planned trip from where its trip before ended.
    ends = {(each.vehicle, each.number): each.hospital for each in snapshot.journeys if each.progress == "planned"}
    for case in cases:
        vehicle, hospital = case.assignment.vehicle, case.assignment.hospital
        if vehicle and hospital in hospitals and case.point and not case.has_arrived:
            journey = case.journeys[-1] if case.journeys else None
            before = ends.get((vehicle, journey.number - 1)) if journey else None
            origin = hospitals.get(before or "") or vehicles.get(vehicle)
            approach = [origin] if origin and case.stage is not Stage.LOADED else []
            stops = [*approach, case.point, hospitals[hospital]]
            yield ExportedRoute(
                case.assignment,
                case.patient.found,
                partial(line, stops, world.flies(vehicle)),
                journey.trip if journey else None,
            )
