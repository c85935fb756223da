"""The trips that have ended. The first arrival that is reported of a shared load ends the trip for all of it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from larrey.environment.live.casualty import Casualty
from larrey.ontology.chart import Stage

#: One who was loaded more than this much later is on a later trip, and the earlier arrival was reported late.
_LONGEST_LOADING = timedelta(minutes=10)


class Delivery(NamedTuple):
    at: datetime
    hospital: str
    loaded: datetime | None

    def has_brought(self, casualty: Casualty) -> bool:
        """Of another patient of the same vehicle."""
        loaded = _loaded(casualty)
        if not (loaded and self.loaded) or casualty.destination != self.hospital:
            return False
        return loaded < self.at and loaded <= self.loaded + _LONGEST_LOADING


def deliveries_of(casualties: Iterable[Casualty]) -> dict[str, list[Delivery]]:
    """By vehicle, in order of time."""
    deliveries = defaultdict[str, list[Delivery]](list)
    brought = [(each.arrived, each) for each in casualties if each.vehicle and each.arrived]
    for at, casualty in sorted(brought, key=lambda each: each[0]):
        earlier = deliveries[casualty.vehicle or ""]
        if casualty.hospital and not any(each.has_brought(casualty) for each in earlier):
            earlier.append(Delivery(at, casualty.hospital, _loaded(casualty)))
    return {vehicle: some for vehicle, some in deliveries.items() if some}


def _loaded(casualty: Casualty) -> datetime | None:
    return casualty.transfer.at if casualty.transfer else casualty.chart.stages.get(Stage.LOADED)
