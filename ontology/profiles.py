"""Service profiles: what each agent advertises about itself, in the ontology's terms.

Profiles travel in messages, so they hold no names.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import not_
from typing import Annotated, NamedTuple, Self

from pydantic import Field

from larrey.ontology.expressions import Expression, Some, all_of, has_number
from larrey.ontology.records import SHARED_WARD, Hospital, Place
from larrey.ontology.triage import Triage

#: For what few profiles have.
_SENT_IF_SET = Field(exclude_if=not_)


@dataclass(frozen=True, slots=True)
class Position:
    lat: float
    lon: float
    #: The ids under which the scenario's own travel tables may list this position, most specific first.
    keys: tuple[str, ...] = ()

    @classmethod
    def of(cls, place: Place) -> Self:
        return cls(place.lat, place.lon, (place.id,))


@dataclass(frozen=True, slots=True)
class ServiceProfile:
    id: str
    type: str
    offers: tuple[str, ...]

    @property
    def description(self) -> Expression:
        return all_of(self.type, *(Some("offers", service) for service in self.offers))


@dataclass(frozen=True, slots=True)
class VehicleProfile(ServiceProfile):
    position: Position
    rate: float
    #: The patient for whom a commander has set this vehicle aside.
    pinned_to: str | None = None
    #: The minute at which it gets to `position`, if a depot has sent it there.
    due: float = 0
    has_stretcher: bool = True


@dataclass(frozen=True, slots=True)
class Capacity:
    wards: dict[str, int]
    comfortable: int

    @classmethod
    def of(cls, hospital: Hospital) -> Self:
        stated = hospital.comfortable
        return cls(hospital.wards, sum(hospital.wards.values()) if stated is None else stated)

    def ward(self, triage: Triage) -> str:
        return SHARED_WARD if SHARED_WARD in self.wards else triage.value

    def beds(self, triage: Triage) -> int:
        return self.wards[self.ward(triage)]


@dataclass(frozen=True, slots=True)
class HospitalProfile(ServiceProfile):
    position: Position
    capacity: Capacity


@dataclass(frozen=True, slots=True)
class PatientProfile:
    id: str
    triage: Triage
    position: Position
    landing: bool = True
    found: float = 0
    age: float | None = None
    injuries: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    prefers: tuple[tuple[str, float], ...] = ()
    max_minutes: float | None = None
    max_cost: float | None = None
    pinned_vehicle: str | None = None
    pinned_hospital: str | None = None
    #: Whether the patient is already in `pinned_vehicle`.
    loaded: bool = False
    is_contaminated: Annotated[bool, _SENT_IF_SET] = False
    #: The hospital from which the patient is being transferred, and whether that is for the sake of better care.
    leaves: Annotated[str | None, _SENT_IF_SET] = None
    is_referred: Annotated[bool, _SENT_IF_SET] = False
    #: Whether an evacuation rules out the places that are not known to take emergencies, since it can do without.
    avoids_unconfirmed: Annotated[bool, _SENT_IF_SET] = False

    @property
    def description(self) -> Expression:
        described = patient_description(self.triage, self.age, self.injuries)
        return all_of(described, "ContaminatedPatient") if self.is_contaminated else described


def patient_description(triage: Triage, age: float | None, injuries: Iterable[str]) -> Expression:
    years = [] if age is None else [has_number("age", age)]
    return all_of(f"{triage.title().replace(' ', '')}Patient", *years, *(Some("hasInjury", each) for each in injuries))


class Lot(NamedTuple):
    """A depot's units of one resource. Those that the scenario lists as vehicles are named, and go first."""

    resource: str
    units: int
    vehicles: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class DepotProfile:
    id: str
    position: Position
    lots: tuple[Lot, ...]
    #: None if there are as many as it takes.
    carriers: int | None = None
    per_carrier: int | None = None

    def carriers_for(self, units: int) -> int:
        """A part load takes a whole carrier."""
        return -(-units // (self.per_carrier or 1))


class Need(NamedTuple):
    resource: str
    quantity: int
    priority: int


@dataclass(frozen=True, slots=True)
class SiteProfile:
    id: str
    position: Position
    landing: bool
    needs: tuple[Need, ...]
