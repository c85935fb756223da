"""A transport plan. Its JSON form is what `larrey plan --json` prints."""

from pydantic import BaseModel, ConfigDict

from larrey.ontology.triage import Triage


class Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class Assignment(Part):
    patient: str
    triage: Triage
    vehicle: str | None = None
    hospital: str | None = None
    #: Minutes from the incident's start until the patient reaches hospital; None for one who waits.
    eta: float | None = None
    reason: str
    #: Whether the way to hospital is, at least in part, a guess from a straight line.
    estimated: bool = False
    #: Whether no road vehicle can bring the patient in within the time limit.
    needs_air: bool = False


class HospitalLoad(Part):
    hospital: str
    patients: dict[Triage, int]
    #: Free beds before the plan, by colour or under "any".
    beds: dict[str, int]
    comfortable: int
    beds_assumed: bool


class TopicCount(Part):
    stage: str
    resource: str | None
    sweep: int | None
    count: int


class MessageCounts(Part):
    total: int
    bytes: int
    by_stage: dict[str, int]
    by_topic: list[TopicCount]


class Join(Part):
    patient: str
    messages: int


class Plan(Part):
    assignments: list[Assignment]
    cost: float
    objective: str
    protocol: str
    transport: str
    #: Living patients by colour. One without a bed is without a vehicle too.
    without_bed: dict[Triage, int]
    without_vehicle: dict[Triage, int]
    hospitals: list[HospitalLoad]
    messages: MessageCounts
    joins: list[Join]
    warnings: list[str]
