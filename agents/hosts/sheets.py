"""What each hospital, vehicle, depot and site is booked for, over all open incidents: tags and colours, no more."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from larrey.agents.hosts.wire import Booking
from larrey.agents.planning.live.issuing import holding_of
from larrey.agents.planning.live.planner import Round
from larrey.agents.runtime.messages import address
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Shipment, Supply
from larrey.environment.live.sharing import Sharing
from larrey.matchmaking.shortlist import Kind

_Sheets = dict[str, tuple[Booking, ...]]


def proposed(everything: Iterable[Facts], outcome: Round, agents: Iterable[str]) -> _Sheets:
    """With the round's outcome in place of what its incident's log says."""
    wanted, sheets = set(agents), defaultdict(list)
    for facts in (outcome.facts if each.id == outcome.facts.id else each for each in everything if each.is_open):
        agreed = outcome.holdings if facts is outcome.facts else {}
        for name, casualty in facts.casualties.items():
            holding = agreed.get(name) or holding_of(casualty.proposal if casualty.is_underway else None)
            for agent in wanted.intersection(address(kind, holding.of(kind) or "") for kind in Kind):
                sheets[agent].append(_booking(facts, patient=name, triage=casualty.record.colour))
        supplies = [each.report for each in filter(None, [facts.proposed_supply])]
        supplies += [each for each in outcome.news if isinstance(each, Supply) and facts is outcome.facts]
        for shipment in supplies[-1].shipments if supplies else ():
            if shipment not in facts.shipments:
                sheets[address("depot", shipment.depot)].append(_shipment(facts, shipment))
    return {agent: tuple(bookings) for agent, bookings in sheets.items()}


def ordered(everything: Sequence[Facts], agents: Iterable[str], now: datetime) -> _Sheets:
    wanted, sheets = set(agents), defaultdict(list)
    for facts in (each for each in everything if each.is_open):
        for agent, booking in _orders(Sharing(facts, everything), wanted, now):
            sheets[agent].append(booking)
    return {agent: tuple(bookings) for agent, bookings in sheets.items()}


def _orders(sharing: Sharing, wanted: set[str], now: datetime) -> Iterator[tuple[str, Booking]]:
    facts = sharing.facts
    for name, casualty in facts.casualties.items():
        if casualty.order and casualty.is_underway:
            order, holding = casualty.order.report, holding_of(casualty.order)
            parties = [address(kind, holding.of(kind) or "") for kind in Kind]
            for agent in wanted.intersection([*parties, address("site", facts.site_of(casualty) or "")]):
                lat, lon = (agent.startswith(Kind.VEHICLE) and sharing.pick_up(casualty, now)[1]) or (None, None)
                where = {"lat": lat, "lon": lon, "due": _due(facts, order.eta), **holding._asdict()}
                yield agent, _booking(facts, patient=name, triage=casualty.record.colour, **where)
    for shipment in facts.shipments:
        yield address("depot", shipment.depot), _shipment(facts, shipment, due=_due(facts, shipment.eta))


def _due(facts: Facts, eta: float | None) -> datetime | None:
    return None if eta is None else facts.moment(eta)


def _shipment(facts: Facts, shipment: Shipment, **fields: object) -> Booking:
    return _booking(facts, site=shipment.site, resource=shipment.resource, quantity=shipment.quantity, **fields)


def _booking(facts: Facts, **fields: object) -> Booking:
    return Booking.model_validate({"incident": facts.id, "drill": facts.opening.drill, **fields})
