"""The negotiation of beds alone, as it runs beside a schedule that decides the vehicles."""

from collections.abc import Iterable

from larrey.agents.incident import Incident
from larrey.agents.protocols.catalogue import find_protocol
from larrey.agents.society import Society
from larrey.environment import timeline
from larrey.environment.agenda import Activity, Trip
from larrey.environment.changes import Change
from larrey.environment.world import World
from larrey.matchmaking.problem import TransportProblem


class BedMarket:
    def __init__(self, world: World, society: Society) -> None:
        pins = tuple(pin.model_copy(update={"vehicle": None}) for pin in world.scenario.transport_pins)
        beds_only = timeline.altered(world, {"vehicles": (), "pins": pins, "changes": ()})
        self._society, self._incident = society, Incident(TransportProblem(beds_only), find_protocol("market"), society)
        self._gone: dict[str, str] = {}

    async def beds(self, news: Iterable[str | Change], begun: Iterable[Activity]) -> dict[str, str]:
        """The hospital of each who has one, after the patients found and the changes since it was last asked."""
        trips = (each for each in begun if isinstance(each, Trip))
        if leaving := {name: trip.hospital for trip in trips for name in trip.patients if name not in self._gone}:
            self._gone |= leaving
            self._incident.pin(leaving)
        await self._society.settle()
        for each in news:
            if isinstance(each, str):
                self._incident.find(each)
            elif each.vehicle is None and each.responder is None:
                self._incident.apply(each)
        await self._society.settle()
        return {patient: held.hospital for patient, held in self._incident.holdings().items() if held.hospital}
