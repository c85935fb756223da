"""The trips that have reached a hospital. The first arrival that is reported of a shared load says when and where."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from larrey.environment.live.casualty import Casualty

#: One who was loaded more than this much later is on a later trip, and the earlier arrival was reported late.
_LONGEST_LOADING = timedelta(minutes=10)


class Delivery(NamedTuple):
    at: datetime
    hospital: str
    loaded: datetime | None

    def had_aboard(self, loaded: datetime | None) -> bool:
        """Of another patient who got into the same vehicle at that time."""
        return bool(loaded and self.loaded and loaded < self.at and loaded <= self.loaded + _LONGEST_LOADING)


def deliveries_of(casualties: Iterable[Casualty]) -> dict[str, list[Delivery]]:
    """By vehicle, in order of time."""
    deliveries = defaultdict[str, list[Delivery]](list)
    rides = (stay for each in casualties for stay in each.stays if stay.vehicle)
    for stay in sorted(rides, key=lambda each: each.arrived):
        earlier = deliveries[stay.vehicle or ""]
        if not any(each.hospital == stay.hospital and each.had_aboard(stay.loaded) for each in earlier):
            earlier.append(Delivery(stay.arrived, stay.hospital, stay.loaded))
    return dict(deliveries)
