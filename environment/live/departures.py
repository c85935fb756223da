"""Who has been passed over: left waiting at a place while a vehicle took someone less urgent from there."""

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
        self._counts_yellow = facts.priority == "urgency"
        loadings = defaultdict(list)
        for tag, place in tagged_at.items():
            casualty = facts.casualties[tag]
            at, cabin = casualty.chart.stages.get(Stage.LOADED), cabins.get(casualty.vehicle or "")
            if at and cabin and cabin.stretchers and casualty.record.colour in LIVING:
                loadings[place, casualty.vehicle].append(_Departure(at, casualty.record.colour))
        self._by_place = defaultdict[str, list[_Departure]](list)
        for (place, _), loaded in loadings.items():
            trips: list[_Departure] = []
            for each in sorted(loaded):
                if trips and each.loading - trips[-1].loading <= timedelta(minutes=load_minutes):
                    trips[-1] = _Departure(each.loading, min(each.most_urgent, trips[-1].most_urgent, key=LIVING.index))
                else:
                    trips.append(each)
            self._by_place[place] += trips

    def passing_over(self, casualty: Casualty, place: str) -> datetime | None:
        """When the first such vehicle was loaded."""
        colour = casualty.record.colour
        if colour not in SERIOUS or casualty.is_trapped:
            return None
        lesser = LIVING[LIVING.index(colour) + 1 :] if self._counts_yellow else (Triage.GREEN,)
        since = casualty.waits_since
        return min((at for at, taken in self._by_place[place] if taken in lesser and at >= since), default=None)
