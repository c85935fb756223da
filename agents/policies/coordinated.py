"""Larrey's own agents as a policy.

Patients negotiate their beds. The coordinator takes those as given, plans tasks and trips, and plans again on news.
Responders and crews follow their lists.
"""

from dataclasses import replace

from larrey.agents.bed_market import BedMarket
from larrey.agents.ledger import Ledger
from larrey.agents.policies.staging import Staging
from larrey.agents.scheduling.crew import Standing
from larrey.agents.scheduling.planner import Planner
from larrey.agents.scheduling.roster import Roster
from larrey.agents.society import Society, run_to_end
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.agenda import Move, Task
from larrey.environment.simulation.policy import Carry, Go, Help, Order, Picture
from larrey.environment.world import World

#: Lateness alone causes a new schedule no more often than this.
_MINUTES_BETWEEN_CORRECTIONS = 3


class Coordinated:
    def __init__(self, world: World, planner: Planner, negotiates_beds: bool) -> None:
        self._staging, ledger = Staging(world), Ledger()
        self._roster = Roster(world, Society(MemoryTransport(), ledger), planner)
        self._market = BedMarket(world, Society(MemoryTransport(), ledger)) if negotiates_beds else None
        self._rides = {each.id: each.vehicle for each in world.scenario.responders}
        self._planned_at = 0.0

    def update(self, picture: Picture) -> None:
        if picture.news or (picture.has_drifted and picture.now >= self._planned_at + _MINUTES_BETWEEN_CORRECTIONS):
            self._planned_at, picture.has_drifted = picture.now, False
            run_to_end(self._reschedule(picture))

    async def _reschedule(self, picture: Picture) -> None:
        standings = {
            name: Standing(tuple(begun), picture.held_up.get(name, 0)) for name, begun in picture.begun.items()
        }
        await self._roster.report(standings)
        begun = (each for doings in picture.begun.values() for each in doings)
        beds = await self._market.beds(picture.news, begun) if self._market else {}
        await self._roster.reschedule(picture.world, picture.now, beds)

    def order_for(self, name: str, picture: Picture) -> Order | None:
        agent = self._roster.agent(name)
        pending = agent.pending[len(picture.begun[name]) - len(agent.standing.begun) :]
        if not pending:
            return self._staging.first_move(name, picture, picture.rumoured)
        if isinstance(next_up := pending[0], Move):
            lift = picture.begun.get(self._rides.get(name) or "", [])
            return Go(
                next_up.site,
                is_aboard=any(replace(next_up, by=each.by) == each for each in lift if isinstance(each, Move)),
            )
        if isinstance(next_up, Task):
            chain = picture.waiting[next_up.patient]
            is_due = chain[0].kind == next_up.kind and next_up.patient not in picture.being_helped
            return Help(next_up.patient) if is_due else None
        return Carry(next_up.patients, next_up.hospital) if all(map(picture.is_ready, next_up.patients)) else None
