"""Reports that add, replace or remove the incident's records."""

from typing import Annotated, Any, Literal

from pydantic import Field

from larrey.environment.live.reports.report import FIELD, LogReport, Subject
from larrey.ontology.records import (
    Closure,
    Depot,
    Hospital,
    Id,
    Place,
    Request,
    Responder,
    Site,
    Vehicle,
)


class Entry(LogReport):
    """Adds or replaces one of the incident's records."""

    record: Any

    @property
    def subject(self) -> Subject:
        return self.kind, self.record.id


class SiteEntry(Entry):
    """A responder may add one, for a first report, and change none."""

    kind: Literal["site"] = "site"
    roles = FIELD
    record: Site


class ResourceEntry(Entry):
    """Its record has a figure that other reports change: free beds, stock or a position."""

    #: That figure is no news, so the one that was stated before stands, with all that has happened since.
    details_only: bool = False


class HospitalEntry(ResourceEntry):
    kind: Literal["hospital"] = "hospital"
    record: Hospital
    beds_assumed: bool = False


class DepotEntry(ResourceEntry):
    kind: Literal["depot"] = "depot"
    record: Depot


class VehicleEntry(ResourceEntry):
    kind: Literal["vehicle"] = "vehicle"
    record: Vehicle


class ResponderEntry(Entry):
    kind: Literal["responder"] = "responder"
    record: Responder


class NamedClosure(Closure):
    id: Id


class ClosureEntry(Entry):
    kind: Literal["closure"] = "closure"
    record: NamedClosure


class Reader(Place):
    """A receiver of active tags, with its model of path loss."""

    dbm_at_1m: Annotated[float, Field(ge=-150, le=50)] = -45
    exponent: Annotated[float, Field(ge=1, le=8)] = 2.5
    noise_db: Annotated[float, Field(ge=0.5, le=30)] = 4


class ReaderEntry(Entry):
    kind: Literal["reader"] = "reader"
    roles = FIELD
    record: Reader


class RequestEntry(Entry):
    """All that a site needs of a resource at one priority, with what has been sent. 0 withdraws it."""

    kind: Literal["request"] = "request"
    record: Request

    @property
    def subject(self) -> Subject:
        return self.kind, f"{self.record.site}\n{self.record.resource}\n{self.record.priority}"


class Removal(LogReport):
    kind: Literal["removal"] = "removal"
    of: Literal["site", "hospital", "depot", "vehicle", "responder", "closure", "reader"]
    id: Id

    @property
    def subject(self) -> Subject:
        return self.of, self.id
