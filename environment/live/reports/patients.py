"""Reports about a patient, from the first tagging to the handover."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from larrey.environment.live.reports.report import FIELD, WARD, LogReport, Subject
from larrey.ontology.chart import Dose, Sex, Text
from larrey.ontology.records import (
    Amount,
    Decontamination,
    Id,
    Latitude,
    Longitude,
    Positive,
    Terms,
    Vitals,
)
from larrey.ontology.triage import Triage


class OfPatient(LogReport):
    """These do not replace each other: all of them together tell the patient's story."""

    patient: Id

    @property
    def subject(self) -> Subject:
        return "patient", self.patient


class Tagging(OfPatient):
    """Any part of what is on a tag. Vitals and drugs add up; any other field replaces what its sender knew of."""

    kind: Literal["tag"] = "tag"
    roles = FIELD | WARD
    personal = frozenset(
        {"name", "age", "age_at_most", "sex", "address", "note", "injuries", "needs", "prefers", "vitals", "drugs"}
    ) | {"group"}
    #: 1 where the victim was found, 2 in the treatment area.
    phase: Literal[1, 2] = 1
    triage: Triage | None = None
    site: Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    accuracy_m: Amount | None = None
    name: Text | None = None
    age: Annotated[float, Field(ge=0, le=130)] | None = None
    #: For a child whose age is not known better.
    age_at_most: Annotated[float, Field(ge=0, le=130)] | None = None
    sex: Sex | None = None
    address: Text | None = None
    note: Text | None = None
    injuries: Terms | None = None
    trapped: bool | None = None
    needs: Terms | None = None
    prefers: dict[str, Amount] | None = None
    max_minutes: Positive | None = None
    max_cost: Positive | None = None
    vitals: Vitals | None = None
    drugs: tuple[Dose, ...] = ()
    decontamination: Decontamination | None = None
    #: Any word that a family shares.
    group: Id | None = None
    #: The fields of a scenario's patient that are not given are cleared.
    whole: bool = False
    #: The sender knows what the tag said before, so a different name or age is no sign of a second person.
    corrects: bool = False
    #: The ids of the patient's `reports` that the sender had before them.
    seen: tuple[Id, ...] | None = None
    #: Fields that were wrong, and are not known now.
    clear: tuple[Literal["site", "name", "age", "sex", "address", "note", "decontamination", "group"], ...] = ()
    #: The hospital at which the patient has turned up unannounced.
    walk_in: Id | None = None
    #: Set by the server. A report that was stored without it replaces all of its kind before it, seen or not.
    rules: Literal[2] | None = None

    @model_validator(mode="before")
    @classmethod
    def _corrected_to_null_is_cleared(cls, given: Any) -> Any:
        if not (isinstance(given, dict) and given.get("corrects") is True and "clear" not in given):
            return given
        return given | {"clear": [name for name in ("site", "age") if name in given and given[name] is None]}

    @model_validator(mode="after")
    def _has_both_coordinates(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise ValueError("give both lat and lon")
        return self

    @model_validator(mode="after")
    def _clears_nothing_that_it_gives(self) -> Self:
        if both := [name for name in self.clear if getattr(self, name) is not None]:
            raise ValueError(f"'{both[0]}' is both given and cleared")
        return self


class StageReport(OfPatient):
    """The vehicle and hospital are those ordered, unless others are named.

    `found` puts a patient back on scene, `loaded` is when loading begins, and `handed_over` when a team takes over.
    A hospital that is named with `loaded` is where the crew is heading, with everybody aboard.
    """

    kind: Literal["progress"] = "progress"
    roles = FIELD | WARD
    personal = frozenset({"name"})
    stage: Literal["found", "treated", "loaded", "arrived", "handed_over", "left"]
    vehicle: Id | None = None
    hospital: Id | None = None
    #: A hospital knows that no loading is reported, and has the patient all the same. From a hospital, default false.
    confirmed: bool | None = None
    #: One that was given in place of a tag. It holds until a tag says anything of the name.
    name: Text | None = None
    #: Set by the server. A loading that was stored without it never takes a patient out of a hospital.
    rules: Literal[2] | None = None


class Transfer(OfPatient):
    """One who is in a hospital must go on. A hospital that is named is as good as pinned."""

    kind: Literal["transfer"] = "transfer"
    roles = WARD
    hospital: Id | None = None


class TaskDone(OfPatient):
    kind: Literal["task_done"] = "task_done"
    roles = FIELD
    task: Id


class Pin(OfPatient):
    """With neither a vehicle nor a hospital, the pin is lifted."""

    kind: Literal["pin"] = "pin"
    vehicle: Id | None = None
    hospital: Id | None = None
