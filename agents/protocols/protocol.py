"""What a protocol is made of."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from larrey.agents.protocols.situation import Situation
from larrey.agents.roles.assignment.patient import PatientAgent
from larrey.agents.runtime.agent import Agent
from larrey.matchmaking.objective import Objective
from larrey.ontology.profiles import PatientProfile


@dataclass(frozen=True)
class Protocol:
    """Vehicles, hospitals and the matchmaker are the same in all protocols; these agents differ."""

    name: str
    patient: Callable[[PatientProfile, Objective], PatientAgent]
    #: Makers of the agents that the protocol needs besides, such as a coordinator.
    staff: Sequence[Callable[[Objective], Agent]] = ()


@dataclass(frozen=True)
class EvacuationProtocol:
    """For the evacuation model. Once all are quiet, the plan is the rides in each agent's `booked`, if it has that."""

    name: str
    #: Makes all the agents of one round.
    agents: Callable[[Situation], Iterable[Agent]]
