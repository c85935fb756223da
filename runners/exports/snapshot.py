"""An incident at one moment, from a scenario or live: what every export is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from larrey.environment import timeline
from larrey.environment.geometry import Point
from larrey.environment.live.events import now
from larrey.environment.stock import mobilised
from larrey.environment.world import World
from larrey.matchmaking.plan import Assignment, Plan
from larrey.ontology.chart import Chart
from larrey.runners.exports.journeys import Journey, planned_journeys

_LASTING = {"retriage", "death", "beds", "hospital_closes", "road_closes"}


@dataclass(frozen=True)
class Snapshot:
    #: A hospital's beds are those that are empty now. A live incident's patients may have no position.
    world: World
    assignments: Sequence[Assignment]
    #: When it was taken, with its offset.
    moment: datetime
    #: By patient. Only a live incident has them, and then the last of `stages` says where the patient is.
    charts: Mapping[str, Chart] = field(default_factory=dict)
    #: The latest fix of each responder who has sent one.
    positions: Mapping[str, Point] = field(default_factory=dict)
    #: The hospitals that take nobody at present.
    diverting: frozenset[str] = frozenset()
    is_drill: bool = False
    #: Each patient's in order of time.
    journeys: Sequence[Journey] = ()
    out_of_service: frozenset[str] = frozenset()
    #: The name under which it was opened, if it may have got another since.
    first_name: str | None = None


def scenario_snapshot(world: World, plan: Plan | None, is_drill: bool = False) -> Snapshot:
    """A plan tells how things stand after the scenario's changes, and with the vehicles that depots have sent."""
    if plan:
        world = mobilised(world, plan.dispatches)
        for change in timeline.in_order(world):
            if change.event in _LASTING:
                world = timeline.after(world, change, None)
    assignments, journeys = (plan.assignments, planned_journeys(world, plan)) if plan else ((), ())
    return Snapshot(world, assignments, now().replace(microsecond=0), is_drill=is_drill, journeys=journeys)
