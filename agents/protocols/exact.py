"""The optimum: a coordinator collects every patient's matches, solves the whole problem, and awards the result.

Vehicles and hospitals confirm by granting the patients' claims, as under any protocol. Every change causes a
new solve. By default that solve has a free hand, so that the plan is always the optimum.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from larrey.agents.protocols.awards import AwardedPatient, Awarder, Departure
from larrey.agents.protocols.protocol import Protocol
from larrey.agents.roles.assignment.matchmaker import Listing
from larrey.agents.roles.assignment.provider import COORDINATION
from larrey.agents.runtime.agent import Patience
from larrey.agents.runtime.messages import Content, Message, Performative, Topic, address, id_of
from larrey.agents.solvers.transport import TransportSolution, TransportTask, solve_transport
from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import Shortlist
from larrey.matchmaking.valuation import Valuation
from larrey.ontology.profiles import PatientProfile


@dataclass(frozen=True, slots=True)
class Submission(Content):
    performative = Performative.INFORM
    profile: PatientProfile
    shortlist: Shortlist


class SubmittingPatient(AwardedPatient):
    service = COORDINATION

    def on_matched(self) -> Iterable[Message]:
        yield self.tell(self.provider, Topic("collection"), Submission(self.valuation.patient, self.shortlist))


class SolvingCoordinator(Awarder):
    usual_reorder_gain = 0.0

    def __init__(self, objective: Objective, seconds: float | None) -> None:
        super().__init__("coordinator", COORDINATION, objective)
        self._seconds = seconds
        self._patients: dict[str, Valuation] = {}
        self._result: TransportSolution | None = TransportSolution({}, 0, 0)
        #: The last result, if it was found with a free hand and so says what the optimum is.
        self.optimum: TransportSolution | None = None

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case Submission(profile, shortlist):
                self._patients[id_of(message.sender)] = Valuation(profile, shortlist, {}, self.objective)
                self.unbooked.add(message.sender)
            case Departure():
                self._patients.pop(id_of(message.sender), None)
                self.awards.pop(message.sender, None)
            case Listing() as listing:
                self.listing = listing
            case _:
                return super().handle(message)
        self._result = None
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.COORDINATING if self._result is None else super().patience

    def on_quiet(self) -> Iterable[Message]:
        if self._result is None:
            fleets = {fleet: len(vehicles) for fleet, vehicles in self.listing.fleets.items()}
            gain = self.reorder_gain if self.awards else 0
            orders = {id_of(patient): order for patient, order in self.orders.items()}
            task = TransportTask(self.objective, self._patients, fleets, self.listing.hospitals, orders, gain)
            self._result = solve_transport(task, self._seconds)
            self.optimum = None if gain else self._result
        return self.award({address("patient", patient): each for patient, each in self._result.allotments.items()})


def exact(seconds: float | None = None) -> Protocol:
    """`seconds` limits each solve."""
    return Protocol("exact", SubmittingPatient, staff=(lambda objective: SolvingCoordinator(objective, seconds),))
