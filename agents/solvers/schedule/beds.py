"""Finds a bed for as many patients as can have one, the earlier in the list first."""

from collections import deque
from collections.abc import Iterable, Sequence


def share_out(patients: Iterable[int], options: Sequence[Sequence[int]], beds: Sequence[int]) -> dict[int, int]:
    """Each patient's ward. `options` lists the wards that suit each, best first.

    A patient who has a bed may be moved to make room, but never loses it.
    """
    wards: dict[int, int] = {}
    inmates: list[list[int]] = [[] for _ in beds]
    hopeless: set[int] = set()
    for newcomer in patients:
        wanted_by: dict[int, int] = {}
        waiting, free = deque([newcomer]), None
        while waiting and free is None:
            patient = waiting.popleft()
            for ward in (each for each in options[patient] if each not in wanted_by and each not in hopeless):
                wanted_by[ward] = patient
                if len(inmates[ward]) < beds[ward]:
                    free = ward
                    break
                waiting += reversed(inmates[ward])
        if free is None:
            hopeless |= wanted_by.keys()
        while free is not None:
            patient = wanted_by[free]
            inmates[free].append(patient)
            wards[patient], free = free, wards.get(patient)
            if free is not None:
                inmates[free].remove(patient)
    return wards
