"""Holds trips back as little as it takes to keep the rule of urgency, and an order of arrival."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from larrey.agents.solvers.evacuation.instance import Instance
from larrey.matchmaking.evacuation.checker import TOLERANCE
from larrey.matchmaking.evacuation.problem import LONGEST_PASSED_OVER
from larrey.matchmaking.evacuation.timetable import Decisions, Timetable
from larrey.ontology.triage import LIVING

#: One hold can call for another. After so many rounds they are taken to chase each other for ever.
_MOST_ROUNDS = 30


def held(instance: Instance, decisions: Decisions, precedences: Sequence[tuple[str, str]] = ()) -> Timetable | None:
    """Of each pair in `precedences`, the first patient is to arrive before the second."""
    for _ in range(_MOST_ROUNDS):
        timetable, holds = Timetable(instance.problem, decisions), defaultdict[str, float](float)
        for patient, minute in chain(_for_urgency(instance, timetable), _for_order(timetable, precedences)):
            holds[patient] = max(holds[patient], minute)
        if not holds:
            return timetable
        trips = {
            name: [each._replace(not_before=holds.get(each.patients[0], each.not_before)) for each in planned]
            for name, planned in decisions.trips.items()
        }
        decisions = replace(decisions, trips=trips)
    return None


def _for_urgency(instance: Instance, timetable: Timetable) -> Iterator[tuple[str, float]]:
    """The first patient of a trip that leaves too early, and when its loading may begin."""
    problem, trip_of = instance.problem, timetable.trip_of
    leaving = defaultdict(list)
    for group in (each for each in instance.everybody if not each.is_pinned_to_a_vehicle):
        starts = [(each.ready, trip_of[each.id].start) for each in group.patients if each.id in trip_of]
        leaving[group.place].append((LIVING.index(group.colour), group, starts))
    for vehicle, planned in timetable.decisions.trips.items():
        fleet = instance.fleet_of[vehicle].unpinned
        for place, _, names, _ in planned:
            groups, start = [instance.group_of[each] for each in names], trip_of[names[0]].start
            rank = min(LIVING.index(each.colour) for each in groups)
            if rank <= (problem.settings.priority == "survival") or any(each.is_pinned_to_a_vehicle for each in groups):
                continue
            urgent = (starts for other, group, starts in leaving[place] if other < rank and fleet in group.rides)
            last = max((leaves for each in urgent for ready, leaves in each if ready <= start - TOLERANCE), default=0)
            if last - start > LONGEST_PASSED_OVER + TOLERANCE / 2:
                yield names[0], last - LONGEST_PASSED_OVER - instance.times.load


def _for_order(timetable: Timetable, precedences: Sequence[tuple[str, str]]) -> Iterator[tuple[str, float]]:
    for first, second in precedences:
        ahead, behind = timetable.trip_of.get(first), timetable.trip_of.get(second)
        if ahead and behind and ahead is not behind and (behind.end, second) < (ahead.end, first):
            yield behind.patients[0], behind.loading + ahead.end - behind.end + TOLERANCE
