"""From a world to a plan: plays the scenario to the agents, and checks what they agreed."""

from collections import deque
from dataclasses import dataclass

from larrey.agents.planning.assignment.incident import Incident
from larrey.agents.protocols.protocol import Protocol
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.messages import Message
from larrey.agents.runtime.society import Society
from larrey.agents.transports.transport import Transport
from larrey.environment import timeline
from larrey.environment.changes import Change
from larrey.matchmaking.checker import violations
from larrey.matchmaking.explanation import Explanation
from larrey.matchmaking.plan import Join, Plan, Repair
from larrey.matchmaking.problem import Holdings, TransportProblem, refuse_pins
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.matchmaking.warnings import plan_warnings
from larrey.ontology.errors import UnsoundPlanError
from larrey.ontology.profiles import PatientProfile


@dataclass(frozen=True)
class PlanOutcome:
    plan: Plan
    #: The problem as it stood after the last change.
    problem: TransportProblem
    society: Society


class _Script:
    """Plays the late victims and the changes in order of time, and notes what each one cost."""

    def __init__(self, problem: TransportProblem, incident: Incident, counter: MessageCounter) -> None:
        late = [(each.found, each) for each in problem.patients.values() if each.found]
        changes = [(each.minute, each) for each in timeline.in_order(problem.world) if each.event != "delay"]
        timed: list[tuple[float, PatientProfile | Change]] = [*late, *changes]
        self.pending = deque(event for _, event in sorted(timed, key=lambda pair: pair[0]))
        self.joins: list[Join] = []
        self.repairs: list[Repair] = []
        self._incident, self._counter = incident, counter
        self._playing: PatientProfile | Change | None = None
        self._held_before: Holdings = {}
        self.began = 0

    def advance(self) -> None:
        """Closes the account of the last event, and plays the next if there is one."""
        last, messages = self._playing, self._counter.total - self.began
        if isinstance(last, PatientProfile):
            self.joins.append(Join(patient=last.id, messages=messages))
        elif last:
            now = self._incident.holdings()
            redirected = [each for each in now if _is_redirected(self._held_before.get(each, Holding()), now[each])]
            self.repairs.append(Repair(minute=last.minute, event=last.event, messages=messages, redirected=redirected))
        self._playing, self.began = self.pending.popleft() if self.pending else None, self._counter.total
        if isinstance(self._playing, PatientProfile):
            self._incident.find(self._playing.id)
        elif self._playing:
            self._held_before = self._incident.holdings()
            self._incident.apply(self._playing)


def _is_redirected(before: Holding, now: Holding) -> bool:
    return any(before.of(kind) not in {None, now.of(kind)} for kind in Kind)


async def negotiate(
    problem: TransportProblem,
    protocol: Protocol,
    transport: Transport,
    counter: MessageCounter,
    overlap: int | None = None,
) -> PlanOutcome:
    """Each event waits for the plan to settle, or with `overlap` for no more than that many messages."""
    problem.refuse_impossible_pins()
    async with transport:
        society = Society(transport, counter)
        incident = Incident(problem, protocol, society)
        await society.settle()
        script = _Script(problem, incident, counter)
        script.began = counter.total

        def observe(delivered: Message | None) -> None:
            incident.watch(delivered)
            if overlap is not None and script.pending and counter.total - script.began >= overlap:
                script.advance()

        society.observer = observe
        for patient in problem.patients.values():
            if not patient.found:
                incident.find(patient.id)
        await society.settle()
        while script.pending:
            script.advance()
            await society.settle()
        script.advance()
        while incident.drop_crowded_out_pin():
            await society.settle()

    holdings = incident.holdings()
    if problem.world.scenario.changes:
        problem = TransportProblem(incident.world, type(problem.objective))
    else:
        refuse_pins(problem.world, problem.pinned_without_bed(holdings))
    if broken := violations(problem, holdings):
        raise UnsoundPlanError(f"the {protocol.name} protocol broke the rules: {'; '.join(broken[:5])}")
    explanation = Explanation(problem, holdings, incident.set_off)
    plan = Plan(
        assignments=explanation.assignments(),
        cost=round(problem.cost(holdings), 6),
        objective=problem.objective.name,
        protocol=protocol.name,
        transport=transport.name,
        without_bed=explanation.left_without(Kind.HOSPITAL),
        without_vehicle=explanation.left_without(Kind.VEHICLE),
        hospitals=explanation.loads(),
        messages=counter.counts(),
        joins=script.joins,
        changes=script.repairs,
        warnings=plan_warnings(problem, holdings),
    )
    return PlanOutcome(plan, problem, society)
