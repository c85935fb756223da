"""What an incident may use of the hospitals and vehicles that others use too. The same id means the same thing.

Drills share only with drills. A closed incident holds nothing, but its patients still lie in their beds, and what
was reported in it holds for the incidents that were open at the same time.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from typing import Any

from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.ontology.chart import Stage
from larrey.ontology.records import SHARED_WARD, Beds, BedsByColour
from larrey.ontology.triage import LIVING, Triage


def wards_of(beds: Beds) -> dict[str, int]:
    return {SHARED_WARD: beds} if isinstance(beds, int) else dict(beds)


def less(beds: Beds, patients: Iterable[Triage]) -> Beds:
    taken = Counter(patients)
    if isinstance(beds, int):
        return max(0, beds - taken.total())
    return BedsByColour(**{each.value: max(0, getattr(beds, each) - taken[each]) for each in LIVING})


class Sharing:
    def __init__(self, facts: Facts, everything: Iterable[Facts]) -> None:
        self.facts = facts
        alike = [each for each in everything if each.id != facts.id and each.opening.drill == facts.opening.drill]
        since = min(each.latest["opening"][""].seq for each in (facts, *alike) if each.is_open or each is facts)
        self._others = [each for each in alike if not (closing := each.event("closing")) or closing.seq > since]
        self._all = [facts, *self._others]

    def free_beds(self, hospital: str) -> Beds:
        """What is empty: the last figure less those who arrived since. Of two files' figures, the lower holds."""
        report = self._last("beds", hospital)
        figures = []
        for facts in (each for each in self._all if each.is_open or each is self.facts):
            if entry := facts.event("hospital", hospital):
                at, beds = entry.at, entry.report.record.beds
                if report and (report.order > entry.order or facts is not self.facts):
                    at, beds = report.at, report.report.free
                figures.append(less(beds, (colour for when, colour in self._arrivals[hospital] if when > at)))
        return min(figures, key=lambda beds: sum(wards_of(beds).values()))

    def beds(self, hospital: str) -> Beds:
        """What this incident may book."""
        return 0 if self.is_diverting(hospital) else less(self.free_beds(hospital), self.promised_elsewhere[hospital])

    def arrived(self, hospital: str) -> int:
        return len(self._arrivals[hospital])

    def is_diverting(self, hospital: str) -> bool:
        return bool((event := self._last("diversion", hospital)) and event.report.diverting)

    def is_in_service(self, vehicle: str) -> bool:
        return not (event := self._last("service", vehicle)) or bool(event.report.in_service)

    @cached_property
    def vehicles_elsewhere(self) -> set[str]:
        casualties = [each for facts in self._others if facts.is_open for each in facts.casualties.values()]
        ordered = {promise.vehicle for each in casualties for promise in each.promises}
        loaded = {each.vehicle for each in casualties if each.stage is Stage.LOADED}
        return {each for each in ordered | loaded if each}

    @cached_property
    def promised_elsewhere(self) -> defaultdict[str, list[Triage]]:
        promised = defaultdict(list)
        for casualty in (each for facts in self._others if facts.is_open for each in facts.casualties.values()):
            for hospital in {promise.hospital for promise in casualty.promises if promise.hospital}:
                promised[hospital].append(casualty.record.colour)
        return promised

    @cached_property
    def _arrivals(self) -> defaultdict[str, list[tuple[datetime, Triage]]]:
        arrivals = defaultdict(list)
        for casualty in (each for facts in self._all for each in facts.casualties.values()):
            if casualty.hospital and (at := casualty.arrived):
                arrivals[casualty.hospital].append((at, casualty.record.colour))
        return arrivals

    def _last(self, kind: str, about: str) -> Event[Any] | None:
        events = (event for facts in self._all if (event := facts.event(kind, about)))
        return max(events, key=lambda event: event.order, default=None)
