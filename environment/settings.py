"""Every assumption that a user may change, with its default."""

from datetime import datetime
from functools import reduce
from operator import not_, or_
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from larrey.environment.hospital_words import HospitalWords
from larrey.environment.roads.measures import Size
from larrey.environment.simulation.conditions import Conditions
from larrey.ontology.records import LARGEST, Amount, Count, Defaulted, Id, Positive, Priority, Record, Share
from larrey.ontology.triage import LIVING, Triage
from larrey.ontology.triage_systems import SystemName

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Hour = Annotated[int, Field(ge=0, le=23)]
Factor = Annotated[float, Field(ge=0.01, le=100)]

_WORKDAY = dict.fromkeys(range(6, 20), 0.9) | dict.fromkeys((7, 8, 16, 17), 0.75)
_WEEKEND = dict.fromkeys(range(10, 19), 0.9)


class ByColour(Record):
    red: Amount
    yellow: Amount
    green: Amount

    def __getitem__(self, colour: Triage) -> float:
        return float(getattr(self, colour))


class Weights(ByColour):
    red: Positive = 10
    yellow: Positive = 3
    green: Positive = 1


class SurgeMix(ByColour):
    red: Amount = 0.2
    yellow: Amount = 0.3
    green: Amount = 0.5

    @model_validator(mode="after")
    def _is_not_empty(self) -> Self:
        if not any(self[colour] for colour in LIVING):
            raise ValueError("at least one colour needs a share above 0")
        return self


class Suggestion(Record):
    resource: Id
    per_patient: Annotated[float, Field(ge=0, le=1000)]
    priority: Priority


class Suggestions(Defaulted):
    """What a site is taken to need for its victims, until a commander says otherwise."""

    red: Suggestion = Suggestion(resource="ALSAmbulance", per_patient=1, priority=10)
    trapped: Suggestion = Suggestion(resource="SAR", per_patient=0.25, priority=9)
    yellow: Suggestion = Suggestion(resource="BLSAmbulance", per_patient=1, priority=7)
    green: Suggestion = Suggestion(resource="BLSAmbulance", per_patient=0.5, priority=3)


class CareMinutes(Record):
    """How long a hospital's team is busy with one patient."""

    red: Annotated[float, Field(gt=0, le=1440)] = 75
    yellow: Annotated[float, Field(gt=0, le=1440)] = 45

    def __getitem__(self, colour: Triage) -> float:
        return float(getattr(self, colour))


class Settings(Record):
    care_minutes: CareMinutes = CareMinutes()
    #: With `survival`, a yellow patient may leave before a red one.
    priority: Literal["urgency", "survival"] = "urgency"

    weights: Weights = Weights()
    queue_minutes: Amount = 5
    #: What changing an order that was already given must gain. None leaves it to the protocol.
    reorder_gain: Annotated[float, Field(ge=0, le=1e6)] | None = None

    speeds: dict[str, Annotated[float, Field(ge=1, le=300)]] = Field(default_factory=dict)
    speed_profile: dict[Weekday, dict[Hour, Factor]] = Field(default_factory=dict)
    blue_lights: Factor = 1.25
    ambulance_size: Size = Size()
    detour: Annotated[float, Field(ge=1, le=100)] = 1.3
    estimate_kmh: Positive = 45
    air_kmh: Positive = 220
    takeoff_minutes: Amount = 4
    #: The expected survivors that a flight must gain over going by road.
    flight_gain: Share = 0.03

    beds_are: Literal["auto", "free", "licensed"] = "auto"
    surge: Share = 0.05
    surge_mix: SurgeMix = SurgeMix()
    surge_comfortable: Share = 0.5
    unknown_licensed_beds: Count = 50
    catchment_km: Positive = 40
    #: Whether a listed hospital that is said to have no emergency department is left out.
    needs_emergency_department: bool = True
    hospital_words: Annotated[HospitalWords | None, Field(exclude_if=not_)] = None

    #: These settle what a table leaves open.
    delayed_means: Literal["yellow", "green"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    encoding: str | None = None
    sheet: str | None = None
    #: The type of each row of a table of vehicles that states none.
    vehicle_type: Id | None = None

    triage_system: SystemName = "start"

    site_count: Annotated[int, Field(ge=1, le=LARGEST)] | None = None
    site_distance_m: Positive = 500
    suggest: Suggestions = Suggestions()
    #: What the `units` or `capacity` column of a depot table counts.
    units_are: Id = "BLSAmbulance"
    #: The stock of each row of a depot table that states none.
    usual_stock: dict[Id, Count] = Field(default_factory=dict)

    simulation: Conditions = Conditions()

    def with_words(self, *later: HospitalWords | None) -> Self:
        """With these laid over its `hospital_words`."""
        given = [each for each in (self.hospital_words, *later) if each and each != HospitalWords()]
        return self.model_copy(update={"hospital_words": reduce(or_, given)}) if given else self

    def traffic(self, moment: datetime | None) -> float:
        """How fast traffic moves at a local time, as a share of free flow."""
        if moment is None:
            return 1.0
        usual = _WORKDAY if moment.weekday() < 5 else _WEEKEND
        stated = self.speed_profile.get(get_args(Weekday)[moment.weekday()], {})
        return (usual | stated).get(moment.hour, 1.0)
