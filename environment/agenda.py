"""What responders and vehicles do and when: tasks, journeys to a site, and trips to hospital."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias, TypeVar

from larrey.environment.world import World


@dataclass(frozen=True, slots=True)
class Task:
    patient: str
    kind: str
    by: str
    start: float
    end: float
    site: str
    #: None on the way to hospital and at its door.
    zone: str | None


@dataclass(frozen=True, slots=True)
class Move:
    """A journey to a site without a patient."""

    by: str
    site: str
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Trip:
    vehicle: str
    patients: tuple[str, ...]
    site: str
    hospital: str
    #: It leaves the site at `start` and reaches the hospital at `end`.
    start: float
    end: float
    #: When the first patient's loading begins, and when the last has been handed over.
    loading: float
    free: float


Activity: TypeAlias = Task | Move | Trip
_Activity = TypeVar("_Activity", bound=Activity)


def actor(activity: Activity) -> str:
    return activity.vehicle if isinstance(activity, Trip) else activity.by


def span(activity: Activity) -> tuple[float, float]:
    """From when until when it keeps its responder or vehicle busy."""
    return (activity.loading, activity.free) if isinstance(activity, Trip) else (activity.start, activity.end)


def held_up(activity: _Activity, now: float, minutes: float) -> _Activity:
    """With all of it that is still to come so much later."""
    names = ("start", "end", "free") if isinstance(activity, Trip) else ("end",)
    return replace(
        activity, **{name: getattr(activity, name) + minutes for name in names if getattr(activity, name) > now}
    )


def by_actor(activities: Iterable[Activity]) -> dict[str, list[Activity]]:
    """Each one's activities in order of time. Those of no length keep the order that they are given in."""
    lists = defaultdict(list)
    for activity in sorted(activities, key=span):
        lists[actor(activity)].append(activity)
    return dict(lists)


@dataclass(frozen=True)
class ScheduleSituation:
    """All that is known at one minute. Patients who are found later are in the world, and must not be planned for."""

    world: World
    now: float = 0
    #: What is over or under way, with the times that are expected for it.
    begun: Sequence[Activity] = ()
    #: Until when each responder or vehicle is held up, beyond what it is doing.
    held_up: Mapping[str, float] = field(default_factory=dict)
    #: The hospitals at which patients have negotiated a bed.
    beds: Mapping[str, str] = field(default_factory=dict)
