"""The patient's side of the market. What it holds provisionally is on the board, so it keeps no state of its own."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from larrey.agents.protocols.awards import Allotment, AwardedPatient
from larrey.agents.protocols.market.chains import ChainSearch
from larrey.agents.protocols.market.contents import LEAST_CHARGE, OUTSIDE, Declined, Look, Page, Posting, Step, Trade
from larrey.agents.runtime.messages import Message, Topic
from larrey.environment.geometry import Floats
from larrey.matchmaking.shortlist import NO_FLEET
from larrey.matchmaking.valuation import TIERS, Valuation, tiers_missed

SERVICE = "BoardService"
#: A chain moves at most one patient in and one out, so a tier's charge need only outweigh two of the next.
_CHARGE_STEP = 3
#: No cost may rival a charge.
_DEAREST = LEAST_CHARGE / 100
_LEAST_GAIN = 1e-3


class _Values:
    """A valuation in the market's terms."""

    def __init__(self, valuation: Valuation) -> None:
        self._valuation = valuation
        self.hospitals = {hospital: column for column, hospital in enumerate(valuation.hospitals)}
        self._waiting, self.bedless = (
            sum(
                LEAST_CHARGE * _CHARGE_STEP ** (TIERS - 1 - tier)
                for tier in tiers_missed(valuation.patient, False, has_bed)
            )
            for has_bed in (True, False)
        )

    @cached_property
    def table(self) -> Floats:
        costs = self._valuation.table
        table = np.where(np.isfinite(costs), np.minimum(costs, _DEAREST).round(3), np.inf)
        table[NO_FLEET] += self._waiting
        return table

    def posting(self, allotment: Allotment) -> Posting | None:
        """None for an allotment that is not allowed."""
        fleet, hospital = allotment
        cost = 0 if hospital is None else self._valuation.cost(fleet, hospital)
        if cost is None:
            return None
        column = [] if hospital is None else self.table[:, self.hospitals[hospital]].tolist()
        row = zip(self.hospitals, self.table[fleet].tolist(), strict=True)
        return Posting(
            self._valuation.patient.triage,
            allotment,
            round(cost, 3),
            fleets=[value if value < math.inf else None for value in column],
            hospitals={name: value for name, value in row if value < math.inf},
            bedless=self.bedless,
        )

    def by_node(self, look: Look) -> Floats:
        """The value of each pair of a node in the book of vehicles and one in the book of beds."""
        values = np.full((len(look.vehicles.prices), len(look.beds.prices)), np.inf)
        table = self.table[: len(values)]
        values[: len(table), [look.wards[hospital] for hospital in self.hospitals]] = table
        fleet, hospital = look.order
        if fleet != NO_FLEET:
            values[np.arange(len(values)) != fleet] += look.reorder_gain
        if hospital is not None:
            values[:, np.arange(values.shape[1]) != look.wards[hospital]] += look.reorder_gain
        values[NO_FLEET, OUTSIDE] = self.bedless + look.reorder_gain * ((fleet != NO_FLEET) + (hospital is not None))
        return values


class MarketPatient(AwardedPatient):
    service = SERVICE
    _values: _Values

    def on_matched(self) -> Iterable[Message]:
        self._values = _Values(self.valuation)
        fleet, hospital = self.allotment
        fleet = next(iter(self.valuation.fleets), NO_FLEET) if self.profile.loaded else fleet
        kept = self._values.posting(Allotment(fleet, hospital)) if hospital and self.claimed.hospital else None
        posting = kept or self._values.posting(Allotment())
        assert posting is not None
        yield self.tell(self.provider, Topic("board"), posting)

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case Look() as look:
                return [self._pass_on(self._best_trade(look))]
            case Trade() as trade:
                return [self._pass_on(trade)]
        return super().handle(message)

    def _pass_on(self, trade: Trade | None) -> Message:
        """Agrees to the first pending step, which is this patient's, unless it has changed since it posted."""
        if trade and trade.pending:
            mine, *others = trade.pending
            is_as_posted = self.valuation.patient == self.profile and self._values.posting(mine.before)
            if not (is_as_posted and (posting := self._values.posting(mine.after))):
                return self.tell(self.provider, Topic("board"), Declined())
            trade = Trade(tuple(others), trade.agreed | {self.address: posting}, trade.vehicle_prices, trade.bed_prices)
        if trade and trade.pending:
            return self.tell(trade.pending[0].patient, Topic("exchange"), trade)
        return self.tell(self.provider, Topic("board"), trade or Declined())

    def _best_trade(self, look: Look) -> Trade | None:
        """Chooses the bed with an eye on what each vehicle would cost, and then the vehicle for that bed."""
        fleet, hospital = look.allotment
        if not (self._values.hospitals.keys() <= look.wards.keys() and self._values.posting(look.allotment)):
            return None
        values, ward = self._values.by_node(look), OUTSIDE if hospital is None else look.wards[hospital]
        vehicles = ChainSearch(look.vehicles, fleet, look.friction)
        beds = ChainSearch(look.beds, ward, look.friction).cheapest(
            (values + vehicles.true_prices()[:, None]).min(axis=0)
        )
        steps = [
            Step(*look.holders[holder], look.holders[holder][1]._replace(hospital=look.hospitals[node]))
            for holder, node in beds.moves
        ]
        steps = [step if step.after.hospital else step._replace(after=Allotment()) for step in steps]
        if steps:
            # An ask for a vehicle holds only with the same bed, and whoever loses the bed leaves the vehicle free.
            freed = [step.before.fleet for step in steps if step.before.fleet != step.after.fleet]
            vehicles = ChainSearch(
                _with_free(look.vehicles, freed), fleet, look.friction, busy=[holder for holder, _ in beds.moves]
            )
        ride = vehicles.cheapest(values[:, beds.node])
        steps += [
            Step(*look.holders[holder], look.holders[holder][1]._replace(fleet=node)) for holder, node in ride.moves
        ]

        mine = Allotment(ride.node, look.hospitals[beds.node])
        if mine == look.allotment and not steps:
            return Trade((Step(self.address, mine, mine),), {}, ride.prices, beds.prices)
        if values[ride.node, beds.node] + beds.asks + ride.asks > values[fleet, ward] - _LEAST_GAIN:
            return None
        return Trade((Step(self.address, look.allotment, mine), *steps), {}, ride.prices, beds.prices)


def _with_free(page: Page, nodes: list[int]) -> Page:
    extra = len(nodes)
    return Page(
        page.prices,
        page.tails + nodes,
        page.heads + [OUTSIDE] * extra,
        page.asks + [0] * extra,
        page.holders + [-1] * extra,
    )
