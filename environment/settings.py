"""Every assumption that a user may change, with its default."""

from datetime import datetime
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from larrey.ontology.records import Amount, Count, Positive, Record, Share
from larrey.ontology.triage import LIVING, Triage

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


class Settings(Record):
    weights: Weights = Weights()
    queue_minutes: Amount = 5
    #: What changing an order that was already given must gain. None leaves it to the protocol.
    reorder_gain: Annotated[float, Field(ge=0, le=1e6)] | None = None

    speeds: dict[str, Annotated[float, Field(ge=1, le=300)]] = Field(default_factory=dict)
    speed_profile: dict[Weekday, dict[Hour, Factor]] = Field(default_factory=dict)
    blue_lights: Factor = 1.25
    detour: Annotated[float, Field(ge=1, le=100)] = 1.3
    estimate_kmh: Positive = 45
    air_kmh: Positive = 220
    takeoff_minutes: Amount = 4

    beds_are: Literal["auto", "free", "licensed"] = "auto"
    surge: Share = 0.05
    surge_mix: SurgeMix = SurgeMix()
    surge_comfortable: Share = 0.5
    unknown_licensed_beds: Count = 50
    catchment_km: Positive = 40

    def traffic(self, moment: datetime | None) -> float:
        """How fast traffic moves at a local time, as a share of free flow."""
        if moment is None:
            return 1.0
        usual = _WORKDAY if moment.weekday() < 5 else _WEEKEND
        stated = self.speed_profile.get(get_args(Weekday)[moment.weekday()], {})
        return (usual | stated).get(moment.hour, 1.0)
