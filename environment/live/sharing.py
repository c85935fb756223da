"""What an incident may use of the hospitals and vehicles that others use too. The same id means the same thing.

Drills share only with drills. A closed incident holds nothing, but its patients still lie in their beds, and what
was reported in it holds for the incidents that were open at the same time.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from larrey.environment.live.casualty import Casualty
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.wards import beds_after
from larrey.ontology.records import SHARED_WARD, Beds, BedsByColour, Hospital, Teams
from larrey.ontology.triage import Triage


def wards_of(beds: Beds) -> dict[str, int]:
    return {SHARED_WARD: beds} if isinstance(beds, int) else dict(beds)


def less(beds: Beds, patients: Iterable[Triage]) -> Beds:
    taken = Counter(patients)
    if isinstance(beds, int):
        return max(0, beds - taken.total())
    return BedsByColour.model_construct(None, **beds_after(dict(beds), taken))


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
                since = (each for each in self.arrivals[hospital] if each.arrived and each.arrived > at)
                figures.append(less(beds, (each.record.colour for each in since)))
        return min(figures, key=lambda beds: sum(wards_of(beds).values()))

    def bookable_beds(self, hospital: str) -> Beds:
        """What is empty, and not promised to another incident."""
        return less(self.free_beds(hospital), self.promised_elsewhere[hospital])

    def with_teams(self, hospital: str) -> Hospital:
        """Its record, with the teams that it last reported, but for those that this incident has entered since."""
        entry = self.facts.latest["hospital"][hospital]
        record: Hospital = entry.report.record
        if not (event := self._last("teams", hospital)):
            return record
        entered = record.teams.model_dump(exclude_none=True) if record.teams else {}
        reported = event.report.model_dump(include=set(Teams.model_fields), exclude_none=True)
        is_outdated = event.incident == entry.incident and event.order < entry.order
        return record.model_copy(update={"teams": Teams(**(reported | entered if is_outdated else entered | reported))})

    def arrived(self, hospital: str) -> int:
        return len(self.arrivals[hospital])

    def is_diverting(self, hospital: str) -> bool:
        return bool((event := self._last("diversion", hospital)) and event.report.diverting)

    def is_in_service(self, vehicle: str) -> bool:
        return not (event := self._last("service", vehicle)) or bool(event.report.in_service)

    @cached_property
    def vehicles_elsewhere(self) -> set[str]:
        others = [facts for facts in self._others if facts.is_open]
        promises = (promise for facts in others for each in facts.casualties.values() for promise in each.promises)
        busy = {name for facts in others for name in (*facts.aboard, *facts.headings)}
        return busy | {each.vehicle for each in promises if each.vehicle}

    @cached_property
    def promised_elsewhere(self) -> defaultdict[str, list[Triage]]:
        promised = defaultdict(list)
        for casualty in (each for facts in self._others if facts.is_open for each in facts.casualties.values()):
            for hospital in {promise.hospital for promise in casualty.promises if promise.hospital}:
                promised[hospital].append(casualty.record.colour)
        return promised

    @cached_property
    def arrivals(self) -> defaultdict[str, list[Casualty]]:
        """By hospital, of all the incidents, however they came."""
        arrivals = defaultdict(list)
        for casualty in (each for facts in self._all for each in facts.casualties.values()):
            if casualty.hospital and casualty.arrived:
                arrivals[casualty.hospital].append(casualty)
        return arrivals

    def _last(self, kind: str, about: str) -> Event[Any] | None:
        events = (event for facts in self._all if (event := facts.event(kind, about)))
        return max(events, key=lambda event: event.order, default=None)
