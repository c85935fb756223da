"""The coordinator of `larrey schedule` as a policy. It plans again on news, and everybody follows their lists."""

import math
from dataclasses import replace

from larrey.agents.planning.scheduling.planner import Planner
from larrey.agents.planning.scheduling.roster import Roster
from larrey.agents.policies.staging import Staging
from larrey.agents.roles.responder import CrewState
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.society import Society, run_to_end
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment import timeline
from larrey.environment.agenda import Activity, Move, Task, Trip
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.simulation.policy import FieldKnowledge, Go, Help
from larrey.environment.world import World

#: Lateness alone causes a new schedule no more often than this.
_MINUTES_BETWEEN_CORRECTIONS = 3


class Scheduled:
    def __init__(self, world: World, planner: Planner, directs_responders: bool) -> None:
        """Unless it `directs_responders`, it plans only trips, for those who are ready."""
        self._directs_responders = directs_responders and bool(world.responders)
        world = world if self._directs_responders else timeline.altered(world, {"responders": ()})
        self._staging, self._roster = (
            Staging(world),
            Roster(world, Society(MemoryTransport(), MessageCounter()), planner),
        )
        self._rides = {each.id: each.vehicle for each in world.scenario.responders}
        self._planned_at = 0.0
        self._unready = set[str]()

    def update(self, picture: FieldKnowledge) -> None:
        waiting = () if self._directs_responders else picture.waiting
        earlier, self._unready = self._unready, {each for each in waiting if not picture.is_ready(each)}
        is_late = picture.has_drifted and picture.now >= self._planned_at + _MINUTES_BETWEEN_CORRECTIONS
        if picture.has_news or is_late or earlier != self._unready:
            self._planned_at, picture.has_drifted = picture.now, False
            run_to_end(self._reschedule(picture))

    def order_for(self, vehicle: str, picture: FieldKnowledge) -> VehicleOrder | None:
        if vehicle in picture.busy:
            return None
        match self._next(vehicle, picture):
            case Trip() as trip:
                return VehicleOrder(vehicle, trip.site, trip.patients, trip.hospital)
            case Move() as move:
                return VehicleOrder(vehicle, move.site)
        site = self._staging.first_site(vehicle, picture)
        return VehicleOrder(vehicle, site) if site else None

    def task_for(self, responder: str, picture: FieldKnowledge) -> Go | Help | None:
        match self._next(responder, picture):
            case Task() as task:
                is_due = picture.waiting[task.patient][0].kind == task.kind and task.patient not in picture.being_helped
                return Help(task.patient) if is_due else None
            case Move() as move:
                lift = picture.begun.get(self._rides[responder] or "", [])
                moves = (each for each in lift if isinstance(each, Move))
                return Go(move.site, is_aboard=any(replace(move, by=each.by) == each for each in moves))
        site = self._staging.first_site(responder, picture)
        return Go(site, is_aboard=True) if site else None

    def _next(self, name: str, picture: FieldKnowledge) -> Activity | None:
        agent = self._roster.agent(name)
        return next(iter(agent.pending[len(picture.begun[name]) - len(agent.standing.begun) :]), None)

    async def _reschedule(self, picture: FieldKnowledge) -> None:
        names, world = self._roster.names, picture.world
        await self._roster.report(
            {name: CrewState(tuple(picture.begun[name]), picture.held_up.get(name, 0)) for name in names}
        )
        if self._unready or (world.responders and not self._directs_responders):
            patients = (
                each.model_copy(update={"found": math.inf}) if each.id in self._unready else each
                for each in world.scenario.patients
            )
            world = timeline.altered(world, {"responders": (), "patients": tuple(patients)})
        await self._roster.reschedule(world, picture.now, {})
