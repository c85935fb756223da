"""A transport plan. Its JSON form is what `larrey plan --json` prints."""

from pydantic import Field

from larrey.matchmaking.results import MessageCounts, Part
from larrey.matchmaking.supply.allocation import Dispatch
from larrey.ontology.triage import Triage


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


class Join(Part):
    patient: str
    messages: int


class Repair(Part):
    """What it took to mend the plan after one of the scenario's changes."""

    minute: float
    event: str
    messages: int
    #: The patients who held a vehicle or a bed before, and hold another or none now.
    redirected: list[str]


class Optimum(Part):
    """The best plan that the solver found with a free hand, and what it proved."""

    cost: float
    #: No plan that leaves out as few costs less. None if time ran out before anything was proved.
    bound: float | None
    proven: bool
    #: Whether the negotiated plan leaves out the same numbers. If not, the costs cannot be compared.
    same_left_out: bool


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
    changes: list[Repair]
    warnings: list[str]
    #: What depots have sent to the sites. The vehicles among it start from there.
    dispatches: list[Dispatch] = Field(default_factory=list)
    optimum: Optimum | None = None
    #: `cost` / `optimum.bound` - 1: at most this far from the optimum.
    gap: float | None = None
