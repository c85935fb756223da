"""The typed records of a scenario. Times are minutes from the incident's start."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    StringConstraints,
    Tag,
    model_validator,
)

from larrey.ontology.avpu import responses
from larrey.ontology.triage import LIVING, Triage

LARGEST = 1e9
#: No measurement is as large, and a spreadsheet holds no more digits.
_ABSURD = 1e15


def has_absurd_number(value: object) -> bool:
    """Whether a plain value is, or holds, a number that is infinite, no number at all, or far too large."""
    unseen = [value]
    while unseen:
        if isinstance(each := unseen.pop(), dict | list | tuple):
            unseen += each.values() if isinstance(each, dict) else each
        elif isinstance(each, int | float) and not abs(each) < _ABSURD:
            return True
    return False


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Id = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Count = Annotated[int, Field(ge=0, le=LARGEST)]
Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Positive = Annotated[float, Field(gt=0, le=LARGEST)]
Priority = Annotated[int, Field(ge=1, le=10)]
Share = Annotated[float, Field(ge=0, le=1)]
Terms = Annotated[tuple[str, ...], BeforeValidator(_listed)]
#: As on the tag. The last two say that it is done.
Decontamination = Literal["not needed", "needed", "gross", "secondary"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _null_means_absent(cls, given: Any) -> Any:
        return {key: value for key, value in given.items() if value is not None} if isinstance(given, dict) else given


class Defaulted(Record):
    """A record of records, in which one that is given in part keeps the rest of its default."""

    @model_validator(mode="before")
    @classmethod
    def _fill_in(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {
            name: dict(cls.model_fields[name].default) | part
            if name in cls.model_fields and isinstance(part, dict)
            else part
            for name, part in given.items()
        }


class Named(Record):
    name: str | None = None


class Identified(Named):
    id: Id

    @property
    def title(self) -> str:
        return self.name or self.id


class Place(Identified):
    lat: Latitude
    lon: Longitude


class Mobile(Identified):
    """Something that is at a place or has a position of its own."""

    lat: Latitude | None = None
    lon: Longitude | None = None

    @property
    def point(self) -> tuple[float, float]:
        """Its own position, which validation ensures wherever no place is given."""
        assert self.lat is not None
        assert self.lon is not None
        return self.lat, self.lon

    def _check_whereabouts(self, field: str) -> None:
        if (self.lat is None) != (self.lon is None):
            raise ValueError("give both lat and lon")
        if getattr(self, field) is None and self.lat is None:
            raise ValueError(f"give '{field}', or lat and lon")


class Headcount(Record):
    red: Annotated[int, Field(ge=0, le=100_000)] = 0
    yellow: Annotated[int, Field(ge=0, le=100_000)] = 0
    green: Annotated[int, Field(ge=0, le=100_000)] = 0


class Site(Place):
    landing: bool = True
    #: A rough first count, including those who are tagged already.
    expected: Headcount | None = None
    #: Whether the site was found from the positions of its victims.
    from_victims: bool = False


class BedsByColour(Record):
    red: Count = 0
    yellow: Count = 0
    green: Count = 0


Beds = Annotated[
    Annotated[Count, Tag("")] | Annotated[BedsByColour, Tag(" ")],
    Discriminator(lambda beds: " " if isinstance(beds, dict | BedsByColour) else ""),
]

SHARED_WARD = "any"


TeamCount = Annotated[int, Field(ge=0, le=1000)]


class Teams(Record):
    """How many patients of each colour a hospital treats at once. A figure that is not given is assumed."""

    red: TeamCount | None = None
    yellow: TeamCount | None = None


class Hospital(Place):
    beds: Beds
    comfortable: Count | None = None
    teams: Teams | None = None
    type: str = "AcuteHospital"
    offers: Terms = ()
    #: Not even as a last resort, as one that merely has no beds or diverts would.
    takes_nobody: bool = False

    @property
    def present_type(self) -> str:
        """The class by which it is matched."""
        return "ClosedHospital" if self.takes_nobody else self.type

    @property
    def wards(self) -> dict[str, int]:
        """Free beds by the colour that may use them, or under `SHARED_WARD` if all may."""
        if isinstance(self.beds, int):
            return {SHARED_WARD: self.beds}
        return {colour.value: getattr(self.beds, colour) for colour in LIVING}


class Depot(Place):
    stock: dict[Id, Count] = Field(default_factory=dict)
    carriers: Count | None = None
    per_carrier: Annotated[int, Field(ge=1, le=LARGEST)] | None = None
    #: What the depot finds that it can really send, where that is less than its stock.
    available: dict[Id, Count] = Field(default_factory=dict)

    @property
    def title(self) -> str:
        """A bare number would be taken for a quantity."""
        return self.name or (f"Depot {self.id}" if self.id.isdigit() else self.id)


class Vehicle(Mobile):
    type: str
    at: Id | None = None
    rate: Amount = 1
    #: The patients that it takes at once, and how many of them lying, where that is not usual for its type.
    seats: Annotated[int, Field(ge=1, le=1000)] | None = None
    stretchers: Annotated[int, Field(ge=0, le=1000)] | None = None
    offers: Terms = ()

    @model_validator(mode="after")
    def _is_somewhere(self) -> Self:
        self._check_whereabouts("at")
        return self

    @model_validator(mode="after")
    def _seats_include_stretchers(self) -> Self:
        if self.seats and (self.stretchers or 0) > self.seats:
            raise ValueError(
                f"stretchers ({self.stretchers}) cannot be more than seats ({self.seats}), "
                "which counts every patient aboard, lying or sitting"
            )
        return self


class Responder(Identified):
    type: str
    at: Id
    #: Those who name the same vehicle ride to one site together. If it is one of the scenario's, it takes them there.
    vehicle: Id | None = None


class Vitals(Record):
    model_config = ConfigDict(extra="allow")

    walks: bool | None = None
    breathing: bool | None = None
    breathes_after_airway: bool | None = None
    breathes_after_rescue_breaths: bool | None = None
    radial_pulse: bool | None = None
    obeys_commands: bool | None = None
    responds_to_voice: bool | None = None
    responds_to_pain: bool | None = None
    catastrophic_bleeding: bool | None = None
    respiratory_distress: bool | None = None
    minor_injuries_only: bool | None = None
    survivable: bool | None = None
    talking: bool | None = None
    penetrating_injury: bool | None = None
    respiratory_rate: Amount | None = None
    heart_rate: Amount | None = None
    capillary_refill: Amount | None = None
    systolic_bp: Amount | None = None
    gcs: Annotated[int, Field(ge=3, le=15)] | None = None

    @property
    def observations(self) -> dict[str, float]:
        """What the triage systems can use. An `avpu` stands in for the responses that are not given."""
        scale = next((value for name, value in (self.model_extra or {}).items() if name.lower() == "avpu"), None)
        return {**responses(scale), **self.model_dump(exclude_none=True, include=set(Vitals.model_fields))}


class Examined(Identified):
    triage: Triage | None = None
    vitals: Vitals | None = None
    age: Annotated[float, Field(ge=0, le=130)] | None = None

    @property
    def observations(self) -> dict[str, float]:
        return self.vitals.observations if self.vitals else {}


class Patient(Examined, Mobile):
    site: Id | None = None
    injuries: Terms = ()
    trapped: bool = False
    needs: Terms = ()
    prefers: dict[str, Amount] = Field(default_factory=dict)
    found: Amount = 0
    max_minutes: Positive | None = None
    max_cost: Positive | None = None
    #: Any word that a family shares.
    group: Id | None = None
    decontamination: Decontamination | None = None

    @property
    def is_contaminated(self) -> bool:
        return self.decontamination == "needed"

    @property
    def colour(self) -> Triage:
        """Reading gives one to each patient who is known only by vitals."""
        return self.triage or Triage.UNTRIAGED

    @model_validator(mode="after")
    def _is_somewhere(self) -> Self:
        self._check_whereabouts("site")
        return self


class Request(Named):
    site: Id
    resource: Id
    quantity: Count
    priority: Priority


class DispatchPin(Named):
    depot: Id
    site: Id
    resource: Id
    quantity: Count


class Consignment(DispatchPin):
    """What an earlier round sent."""

    eta: Amount | None = None
    vehicles: Terms = ()


class TransportPin(Named):
    patient: Id
    vehicle: Id | None = None
    hospital: Id | None = None

    @model_validator(mode="after")
    def _orders_something(self) -> Self:
        if self.vehicle is None and self.hospital is None:
            raise ValueError("a patient's pin needs a vehicle, a hospital or both")
        return self


class Closure(Named):
    lat: Latitude
    lon: Longitude
    radius_m: Positive


def in_scenario_form(record: Record) -> dict[str, Any]:
    """A record as a scenario file would hold it: ready for JSON, the id first, and without what is empty or unsaid."""
    fields = record.model_dump(mode="json", exclude_none=True, exclude_unset=True)
    return {key: fields[key] for key in ("id", *fields) if fields.get(key) not in (None, [], {})}
