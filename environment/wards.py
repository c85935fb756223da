"""How a hospital fills: its teams take patients in order of arrival, and the seriously hurt may take a lower bed."""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heapreplace

from larrey.ontology.records import SHARED_WARD
from larrey.ontology.triage import LIVING, Triage

#: The minute at which care begins where no team treats the patient's colour.
NEVER = 1e6


def care_begins(teams_free: Sequence[float], arrivals: Iterable[float], care_minutes: float) -> list[float]:
    """For each of the arrivals. Both they and the teams are in order of time."""
    if not teams_free:
        return [NEVER for _ in arrivals]
    free, begins = list(teams_free), []
    for arrival in arrivals:
        begins.append(minute := arrival if arrival > free[0] else free[0])
        heapreplace(free, minute + care_minutes)
    return begins


def beds_left(wards: Mapping[str, int], patients: Mapping[Triage, int]) -> dict[Triage, int]:
    """For each colour, the beds that are still open to it once it and the more urgent colours lie in theirs.

    Below 0, so many of that colour have no bed.
    """
    left, owed = {}, 0
    for rank, colour in enumerate(LIVING):
        # Those of a higher colour who found no bed of their own come first.
        if SHARED_WARD in wards:
            room, own = wards[SHARED_WARD] - owed, 0
        else:
            room, own = sum(wards[each] for each in LIVING[rank:]) - owed, wards[colour]
        left[colour] = max(0, room) - patients.get(colour, 0)
        owed = max(0, owed + patients.get(colour, 0) - own)
    return left


def beds_after(wards: Mapping[str, int], patients: Mapping[Triage, int]) -> dict[str, int]:
    """The empty beds of each colour's ward, once the patients lie in theirs."""
    if SHARED_WARD in wards:
        return {SHARED_WARD: max(0, wards[SHARED_WARD] - sum(patients.values()))}
    empty, owed = {}, 0
    for colour in LIVING:
        owed += patients.get(colour, 0)
        empty[colour.value], owed = max(0, wards[colour] - owed), max(0, owed - wards[colour])
    return empty


def overbooked(wards: Mapping[str, int], patients: Mapping[Triage, int]) -> int:
    """How many of the red and yellow patients have no bed."""
    left = beds_left(wards, patients)
    return max(0, -left[Triage.RED]) + max(0, -left[Triage.YELLOW])
