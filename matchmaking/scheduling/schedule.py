"""A schedule. Its JSON form is what `larrey schedule --json` prints."""

from larrey.environment.agenda import Move, Task, Trip
from larrey.matchmaking.results import MessageCounts, Part
from larrey.ontology.triage import Triage


class Last(Part):
    """The minute at which the last of each reaches hospital; None if there is none."""

    red: float | None
    yellow: float | None
    any: float | None


class Team(Part):
    """Responders who ride together, and the sites that they go to in turn."""

    vehicle: str | None
    vehicle_type: str | None
    responders: list[str]
    sites: list[str]


class LeftOut(Part):
    patient: str
    triage: Triage
    reason: str


class Reschedule(Part):
    minute: float
    causes: list[str]
    #: The responders and vehicles that were given a new list.
    changed: list[str]


class Schedule(Part):
    last: Last
    #: What the best schedule cannot beat. None where events change the problem.
    bound: Last | None
    #: The sum of weight times arrival, with each ride counted as its minutes over its suitability. It breaks ties.
    cost: float
    tasks: list[Task]
    trips: list[Trip]
    moves: list[Move]
    teams: list[Team]
    #: Each patient's category at the end.
    triage: dict[str, Triage]
    left_out: list[LeftOut]
    reschedules: list[Reschedule]
    method: str
    transport: str
    messages: MessageCounts
    warnings: list[str]
