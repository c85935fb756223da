"""All the planning for one live incident: given the facts, it says what should be ordered next."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from heapq import nsmallest
from typing import TYPE_CHECKING

from larrey.agents.planning.engine import Engine
from larrey.agents.planning.live.issuing import Issuing, holdings_in
from larrey.agents.planning.live.supplying import Supplying
from larrey.agents.protocols.catalogue import AnyEvacuationProtocol
from larrey.agents.transports.transport import Transport
from larrey.environment.live.builder import StateBuilder
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Heading, Order, Supply
from larrey.environment.live.sharing import Sharing
from larrey.environment.planning_state import PatientState, PlanningState
from larrey.environment.world import World
from larrey.matchmaking.evacuation.explanation import EvacuationExplanation
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.shortlist import Holding
from larrey.ontology.triage import LIVING

if TYPE_CHECKING:
    from larrey.agents.hosts.hosts import Hosts

_LONG_LIST = 2000


@dataclass(frozen=True)
class Round:
    facts: Facts
    #: With the incident's places, and neither patients nor vehicles.
    world: World
    timetable: Timetable
    holdings: Mapping[str, Holding]
    #: What the log does not say yet.
    news: list[Order | Heading | Supply]
    supply_conflicts: list[str]

    @property
    def lapsed_pins(self) -> dict[str, str]:
        """Why a commander's pin cannot be kept, by patient."""
        return {tag: cause for tag, cause in self.timetable.problem.lapsed.items() if self.facts.casualties[tag].pin}

    @property
    def calls_for_another(self) -> bool:
        """Whether a round is due as soon as the news is in the log, since vehicles may come or patients are left."""
        may_bring_vehicles = any(isinstance(each, Supply) and each.issued for each in self.news)
        return may_bring_vehicles or bool(self.timetable.problem.state.put_off)


class IncidentPlanner:
    def __init__(self, builder: StateBuilder, protocol: AnyEvacuationProtocol = "peer") -> None:
        self.builder, self.engine = builder, Engine(protocol=protocol)
        self._supplying, self._has_begun = Supplying(self.engine.counter), False

    async def replan(
        self,
        sharing: Sharing,
        now: datetime,
        transport: Transport,
        freed: Mapping[str, float] = {},
        hosts: "Hosts | None" = None,
    ) -> Round:
        facts, state = sharing.facts, self.builder.build(sharing, now, freed)
        world = self.builder.world_with_places(sharing)
        state, self._supplying.hosts = hosts.without_refusing(state) if hosts else state, hosts
        supply = await self._supplying.supply(facts, world, facts.minute(now), facts.vehicles.keys() - state.vehicles)
        state, self._has_begun = state if self._has_begun else _first_loads(state, facts), bool(state.patients)
        timetable = await self.engine.replan(state, transport, hosts)
        holdings = holdings_in(timetable)
        orders = Issuing(facts, timetable, holdings, EvacuationExplanation(timetable, world)).news()
        return Round(facts, world, timetable, holdings, [*filter(None, [supply]), *orders], self._supplying.conflicts)


def _first_loads(state: PlanningState, facts: Facts) -> PlanningState:
    """Where a very long list comes at once, the most urgent are planned first, so that the vehicles can set off."""
    if len(state.patients) < max(_LONG_LIST, 2 * len(state.vehicles)) or facts.fetching or not state.vehicles:
        return state

    def rank(patient: PatientState) -> tuple[bool, bool, int]:
        return not patient.profile.pinned_vehicle, patient.ready > state.now, LIVING.index(patient.triage)

    # Some will rather wait for a better vehicle's second trip.
    most = len(state.vehicles) * 6 // 5
    first = {each.id: each for each in nsmallest(most, state.patients.values(), key=rank)}
    return replace(state, patients=first, put_off=frozenset(state.patients.keys() - first.keys()))
