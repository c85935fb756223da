"""What can happen during an incident, besides a victim being found."""

from typing import Literal, Self

from pydantic import model_validator

from larrey.ontology.records import Amount, Beds, Count, Id, Latitude, Longitude, Named, Positive
from larrey.ontology.triage import Triage

Event = Literal[
    "retriage", "death", "loaded", "vehicle_arrives", "breakdown", "beds", "hospital_closes", "road_closes", "delay"
]

_FIELDS: dict[Event, tuple[str, ...]] = {
    "retriage": ("patient", "triage"),
    "death": ("patient",),
    "loaded": ("patient",),
    "vehicle_arrives": ("vehicle",),
    "breakdown": ("vehicle",),
    "beds": ("hospital", "beds"),
    "hospital_closes": ("hospital",),
    "road_closes": ("lat", "lon", "radius_m"),
    "delay": ("minutes",),
}
_OPTIONAL: dict[Event, tuple[str, ...]] = {"beds": ("comfortable",), "delay": ("responder", "vehicle")}


class Change(Named):
    minute: Amount
    event: Event
    patient: Id | None = None
    triage: Triage | None = None
    vehicle: Id | None = None
    hospital: Id | None = None
    responder: Id | None = None
    minutes: Positive | None = None
    #: All the beds that the hospital now has for this incident, with those already booked.
    beds: Beds | None = None
    comfortable: Count | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    radius_m: Positive | None = None

    @model_validator(mode="after")
    def _has_the_fields_of_its_event(self) -> Self:
        needed = _FIELDS[self.event]
        if missing := [field for field in needed if getattr(self, field) is None]:
            raise ValueError(f"a '{self.event}' needs {' and '.join(missing)}")
        allowed = {"name", "minute", "event", *needed, *_OPTIONAL.get(self.event, ())}
        if extra := sorted(self.model_fields_set - allowed):
            raise ValueError(f"a '{self.event}' takes no {' or '.join(extra)}")
        if self.event == "delay" and (self.responder is None) == (self.vehicle is None):
            raise ValueError("a 'delay' needs either a responder or a vehicle")
        return self
