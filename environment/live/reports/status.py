"""What sites, hospitals, depots, vehicles and responders say of themselves."""

from typing import Literal

from larrey.environment.live.reports.report import FIELD, WARD, LogReport
from larrey.ontology.chart import Text
from larrey.ontology.records import (
    Beds,
    Count,
    Headcount,
    Id,
    Latitude,
    Longitude,
    Teams,
)


class Estimate(Headcount, LogReport):
    """A rough count of a site's victims, including those tagged already, and the rest of a M/ETHANE message."""

    kind: Literal["estimate"] = "estimate"
    roles = FIELD
    about = "site"
    site: Id
    #: Everybody there has been found.
    clear: bool = False
    major_incident: bool | None = None
    exact_location: Text | None = None
    incident_type: Text | None = None
    hazards: Text | None = None
    access: Text | None = None
    emergency_services: Text | None = None


class TeamsOnDuty(Teams, LogReport):
    """How many patients a hospital treats at once. A figure that is not given is that of its record."""

    kind: Literal["teams"] = "teams"
    roles = WARD
    about = "hospital"
    hospital: Id


class FreeBeds(LogReport):
    """The beds that are empty now, also those that are promised to patients on their way."""

    kind: Literal["beds"] = "beds"
    roles = WARD
    about = "hospital"
    hospital: Id
    free: Beds


class Diversion(LogReport):
    kind: Literal["diversion"] = "diversion"
    roles = WARD
    about = "hospital"
    hospital: Id
    diverting: bool
    #: While it diverts, it is not even a last resort. If this is not given, it stays as it was.
    takes_nobody: bool | None = None


class Stock(LogReport):
    """What is in the depot now."""

    kind: Literal["stock"] = "stock"
    about = "depot"
    depot: Id
    stock: dict[Id, Count]


class InService(LogReport):
    kind: Literal["service"] = "service"
    roles = FIELD
    about = "vehicle"
    vehicle: Id
    in_service: bool


class Whereabouts(LogReport):
    kind: Literal["position"] = "position"
    roles = FIELD
    about = "of"
    #: A responder or vehicle.
    of: Id
    lat: Latitude
    lon: Longitude
    #: Silence after this raises no alarm.
    signing_off: bool = False
