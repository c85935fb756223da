"""Who has been passed over: left waiting at a place while a vehicle took someone less urgent from there."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

from larrey.environment.live.casualty import Casualty
from larrey.environment.live.facts import Facts
from larrey.ontology.capacities import Cabin
from larrey.ontology.chart import Stage
from larrey.ontology.triage import LIVING, SERIOUS, Triage


class _Departure(NamedTuple):
    loading: datetime
    most_urgent: Triage


class Departures:
    """Of the vehicles that have a stretcher, since only a red or yellow patient can be passed over."""

    def __init__(
        self, facts: Facts, tagged_at: Mapping[str, str], cabins: Mapping[str, Cabin], load_minutes: float
    ) -> None:
        loadings = defaultdict(list)
        for tag, place in tagged_at.items():
            casualty = facts.casualties[tag]
            cabin = cabins.get(casualty.vehicle or "")
            at = cabin and cabin.stretchers and casualty.chart.stages.get(Stage.LOADED)
            if at and casualty.record.colour in LIVING:
                loadings[place, casualty.vehicle].append(_Departure(at, casualty.record.colour))
        #: By place and colour, when the vehicles were loaded that would pass one of that colour over.
        self._passing = defaultdict[tuple[str, Triage], list[datetime]](list)
        for (place, _), loaded in loadings.items():
            trips: list[_Departure] = []
            for each in sorted(loaded):
                if trips and each.loading - trips[-1].loading <= timedelta(minutes=load_minutes):
                    trips[-1] = _Departure(each.loading, min(each.most_urgent, trips[-1].most_urgent, key=LIVING.index))
                else:
                    trips.append(each)
            for colour in SERIOUS:
                lesser = LIVING[LIVING.index(colour) + 1 :] if facts.priority == "urgency" else (Triage.GREEN,)
                self._passing[place, colour] += [at for at, taken in trips if taken in lesser]
        for times in self._passing.values():
            times.sort()

    def passing_over(self, casualty: Casualty, place: str) -> datetime | None:
        """When the first such vehicle was loaded."""
        if not (times := self._passing.get((place, casualty.record.colour))) or casualty.is_trapped:
            return None
        index = bisect_left(times, casualty.waits_since)
        return times[index] if index < len(times) else None
