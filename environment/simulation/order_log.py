"""Counts the orders that crews set off on, and those of them that then change."""

from collections import Counter
from enum import StrEnum

from larrey.environment.planning_state import VehicleOrder


class Cause(StrEnum):
    """Of several that apply to one change, the first."""

    CALLED_OFF = "called_off"
    OTHER_SITE = "other_site"
    #: To another site, after it had arrived to stand by.
    MOVED_ON = "moved_on"
    OTHER_PATIENT = "other_patient"
    OTHER_HOSPITAL = "other_hospital"
    REDIRECTED = "redirected"


class OrderLog:
    """An order lasts from when its crew drives off or loads until the hospital. One that replaces it is a new order.

    Filling in a stand-by order at the same site is no change, nor is adding a passenger.
    """

    def __init__(self) -> None:
        self.orders, self.changes = 0, Counter[Cause]()
        self._under_way: dict[str, VehicleOrder] = {}

    def hear(self, order: VehicleOrder, is_driving: bool) -> None:
        if (earlier := self._under_way.get(order.vehicle)) is None:
            return
        if cause := _cause(earlier, order, is_driving):
            self.changes[cause] += 1
            self.complete(order.vehicle)
        if order.site:
            self.set_off(order)

    def set_off(self, order: VehicleOrder) -> None:
        self.orders += order.vehicle not in self._under_way
        self._under_way[order.vehicle] = order

    def redirect(self) -> None:
        self.changes[Cause.REDIRECTED] += 1
        self.orders += 1

    def complete(self, vehicle: str) -> None:
        del self._under_way[vehicle]


def _cause(earlier: VehicleOrder, later: VehicleOrder, is_driving: bool) -> Cause | None:
    is_standing_by = not (is_driving or earlier.patients)
    if later.site is None:
        return None if is_standing_by else Cause.CALLED_OFF
    if later.site != earlier.site:
        return Cause.MOVED_ON if is_standing_by else Cause.OTHER_SITE
    if not set(earlier.patients) <= set(later.patients):
        return Cause.OTHER_PATIENT
    return Cause.OTHER_HOSPITAL if earlier.hospital not in (None, later.hospital) else None
