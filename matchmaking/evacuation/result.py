"""A whole evacuation. Its JSON form is what `larrey evacuate --json` prints."""

from collections.abc import Sequence

from pydantic import Field

from larrey.environment.agenda import Move, Trip
from larrey.matchmaking.plan import Assignment, HospitalLoad, Optimum, Plan
from larrey.ontology.triage import Triage


class CareAssignment(Assignment):
    """`vehicle` and `eta` are those of the patient's trip, which need not be that vehicle's next."""

    #: The minute at which care begins. None for one who is not carried, or whom no team there treats.
    care: float | None = None
    #: Of survival, for a red or yellow patient.
    chance: float | None = None
    #: The best of the other hospitals for this patient alone.
    second: str | None = None
    #: The minutes by which the patient arrives after its time limit.
    late: float | None = None


class CareLoad(HospitalLoad):
    #: How many red and how many yellow patients it treats at once.
    teams: dict[Triage, int]
    teams_assumed: bool
    #: The patients for whom it has no bed.
    over_capacity: int


class BestEvacuation(Optimum):
    """`cost` and `bound` count deaths, as the evacuation's `cost` does."""

    survivors: float
    #: No plan has more survivors.
    most_survivors: float


class Evacuation(Plan):
    """`cost` is the expected deaths among red and yellow, and `gap` the share of survivors that it may lack."""

    assignments: Sequence[CareAssignment]  # type: ignore[assignment]
    hospitals: Sequence[CareLoad]  # type: ignore[assignment]
    optimum: BestEvacuation | None = None
    #: The sum of the red and yellow patients' chances.
    survivors: float
    priority: str
    #: In the order in which they leave.
    trips: list[Trip]
    #: The journeys to a site without a patient, where they are known.
    moves: list[Move] = Field(default_factory=list)
