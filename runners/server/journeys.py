"""The journeys that a live incident's patients have made, are making, or have been ordered to make."""

from collections.abc import Iterator
from datetime import datetime

from larrey.environment.live.casualty import Casualty, Stay
from larrey.environment.live.deliveries import Delivery, deliveries_of
from larrey.environment.live.facts import Facts
from larrey.ontology.chart import Stage
from larrey.runners.exports.journeys import Journey, Progress
from larrey.runners.server.views import is_called_off


def live_journeys(facts: Facts) -> list[Journey]:
    people = [each for each in facts.casualties.values() if each.stage is not Stage.MERGED]
    deliveries = deliveries_of(people)
    return [journey for each in people for journey in _Journeys(facts, deliveries, each).all()]


class _Journeys:
    def __init__(self, facts: Facts, deliveries: dict[str, list[Delivery]], casualty: Casualty) -> None:
        self._facts, self._deliveries, self._casualty = facts, deliveries, casualty

    def all(self) -> Iterator[Journey]:
        casualty, last = self._casualty, None
        for stay in casualty.stays:
            number = self._number(stay.vehicle, stay.hospital, stay.loaded, stay.arrived)
            end = self._minute(stay.arrived)
            yield self._from(last, "arrived", stay.vehicle, number, stay.hospital, stay.loaded, end)
            last = stay
        if casualty.is_underway and not is_called_off(self._facts, casualty):
            yield self._present(last)

    def _present(self, last: Stay | None) -> Journey:
        facts, casualty = self._facts, self._casualty
        order, hospital = casualty.order and casualty.order.report, casualty.destination
        eta = order.eta if order and order.hospital == hospital else None
        if casualty.stage is not Stage.LOADED:
            vehicle = order.vehicle if order else None
            # One who is still being loaded shares the trip of those aboard.
            progress: Progress = "ordered" if vehicle else "waiting"
            return self._from(last, progress, vehicle, self._next_number(vehicle), hospital, None, eta)
        vehicle, boarded = casualty.vehicle, casualty.boarded
        if trip := facts.at_the_door.get(casualty.id):
            number = self._number(vehicle, trip.hospital, boarded, trip.at)
            return self._from(last, "arrived", vehicle, number, trip.hospital, boarded, self._minute(trip.at))
        return self._from(last, "loaded", vehicle, self._next_number(vehicle), hospital, boarded, eta)

    def _from(
        self,
        last: Stay | None,
        progress: Progress,
        vehicle: str | None,
        number: int,
        hospital: str | None,
        loaded: datetime | None,
        end: float | None,
    ) -> Journey:
        """From the hospital of the last stay, or else from the scene."""
        site = last.hospital if last else self._facts.tagged_at(self._casualty)[0]
        site, start = site if last or site in self._facts.places else None, self._minute(loaded)
        asked = self._minute(last.transfer.at) if last and last.transfer else None
        return Journey(self._casualty.id, progress, vehicle, number, site, hospital, start, end, bool(last), asked)

    def _number(self, vehicle: str | None, hospital: str, loaded: datetime | None, arrived: datetime) -> int:
        trips = enumerate(self._deliveries.get(vehicle or "", ()), start=1)
        own = (n for n, each in trips if each.hospital == hospital and (each.at == arrived or each.had_aboard(loaded)))
        return next(own, 0)

    def _next_number(self, vehicle: str | None) -> int:
        return len(self._deliveries.get(vehicle or "", ())) + 1

    def _minute(self, moment: datetime | None) -> float | None:
        return None if moment is None else round(self._facts.minute(moment), 2)
