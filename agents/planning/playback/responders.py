"""What the responders' schedule tells the engine: when each patient will be ready, and which vehicles bring a crew."""

from collections.abc import Sequence
from typing import NamedTuple

from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.transports.transport import Transport
from larrey.environment import timeline
from larrey.environment.agenda import Activity, Move, Task
from larrey.environment.world import World

#: Steps of search for all the schedules together. Unlike a time limit, they repeat exactly.
_ITERATIONS = 20_000


class SceneWork(NamedTuple):
    #: By patient, the end of the last task before loading.
    ready: dict[str, float]
    #: The first journey of each vehicle in which responders ride.
    rides: list[Move]


async def scene_work(world: World, transport: Transport, counter: MessageCounter, seed: int) -> dict[float, SceneWork]:
    """For each minute at which a schedule is made, as it is expected then. Raises `InputError` as a schedule does."""
    if not (world.responders and world.vehicles):
        return {}
    from larrey.agents.planning.scheduling.planner import Planner
    from larrey.agents.planning.scheduling.play import moments, scheduled
    from larrey.agents.solvers.schedule.budget import Budget

    crewed, work = {each.vehicle for each in world.scenario.responders} & world.vehicles.keys(), {}

    def watch(minute: float, activities: Sequence[Activity]) -> None:
        tasks = sorted((each for each in activities if isinstance(each, Task)), key=lambda each: each.end)
        moves = sorted((each for each in activities if isinstance(each, Move)), key=lambda each: -each.start)
        rides = {each.by: each for each in moves if each.by in crewed}
        work[minute] = SceneWork({each.patient: each.end for each in tasks}, list(rides.values()))

    world = _with_beds_for_all(world)
    planner = Planner("tuned", Budget(None, _ITERATIONS, seed).part(1 / len(moments(world))))
    await scheduled(world, planner, transport, counter, watch)
    return work


def _with_beds_for_all(world: World) -> World:
    """A schedule does nothing for a patient who has no bed, and beds and pins are the engine's concern."""
    scenario = world.scenario
    hospitals = tuple(each.model_copy(update={"beds": len(scenario.patients)}) for each in scenario.hospitals)
    changes = tuple(each for each in scenario.changes if not each.hospital)
    return timeline.altered(world, {"hospitals": hospitals, "changes": changes, "pins": ()})
