"""All that is on the board: the postings, entered in the book of vehicles and the book of beds."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from larrey.agents.protocols.awards import Allotment
from larrey.agents.protocols.market.book import Book
from larrey.agents.protocols.market.contents import LEAST_CHARGE, OUTSIDE, Look, Posting, Trade
from larrey.agents.roles.assignment.matchmaker import Listing
from larrey.environment.geometry import Floats
from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import NO_FLEET
from larrey.ontology.triage import LIVING

#: The gain that each partner in a chain must bring, as a share of a patient's mean cost.
_FRICTION = 0.002
_NOTHING = Allotment()


class _Entry(NamedTuple):
    """A posting by the nodes of the two books, with the gain needed for any change to the order."""

    posting: Posting
    order: Allotment
    ward: int
    beds: Floats
    fleets: Floats


class PriceBoard:
    def __init__(
        self,
        listing: Listing,
        postings: Mapping[str, Posting],
        orders: Mapping[str, Allotment],
        objective: Objective,
        reorder_gain: float,
        earlier: "PriceBoard | None",
    ) -> None:
        """Enters the postings for which there is room, the most urgent first, and keeps the earlier prices."""
        self._hospitals, self._orders, self._objective = listing.hospitals, orders, objective
        self._reorder_gain = reorder_gain
        self._patients = sorted(postings, key=lambda patient: (-postings[patient].bedless, patient))
        self._numbers = {patient: number for number, patient in enumerate(self._patients)}
        self.postings: dict[str, Posting] = {}
        self._cost, self._bedded = 0.0, 0

        wards = [(name, ward) for name, capacity in self._hospitals.items() for ward in capacity.wards]
        self._nodes = {key: node for node, key in enumerate([None, *self._hospitals, *wards])}
        self._hospital_of = [None, *self._hospitals, *(name for name, _ in wards)]
        hubs = [OUTSIDE] * (1 + len(self._hospitals))
        beds = np.array([0] * len(hubs) + [self._hospitals[name].wards[ward] for name, ward in wards])
        hub_of = np.array(hubs + [self._nodes[name] for name, _ in wards])
        seats = np.array([len(listing.fleets.get(fleet, ())) for fleet in range(max(listing.fleets, default=0) + 1)])
        self.beds: Book = Book(beds, hub_of, _resized(earlier.beds.prices if earlier else [], len(beds)), len(postings))
        prices = _resized(earlier.vehicles.prices if earlier else [], len(seats))
        self.vehicles: Book = Book(seats, np.zeros_like(seats), prices, len(postings))

        self._wards = {
            colour: {name: self._nodes[name, each.ward(colour)] for name, each in self._hospitals.items()}
            for colour in LIVING
        }
        is_alike = earlier and earlier._wards == self._wards and len(earlier.vehicles.prices) == len(seats)
        self._entries: dict[str, _Entry] = earlier._entries if earlier and is_alike else {}
        self._enter_those_with_room(postings)
        #: Those with nothing yet, in the order of their turns.
        self.unplaced = [patient for patient in self._patients if patient not in self.postings]
        self._keep_prices_honest()

    @property
    def friction(self) -> float:
        return _FRICTION * self._cost / max(1, self._bedded)

    def place_outside(self, patient: str, posting: Posting) -> None:
        """For a patient who had nothing before, or has declined its look."""
        self._enter(patient, Posting(posting.triage, Allotment(), 0, [], posting.hospitals, posting.bedless))

    def apply(self, trade: Trade) -> set[str]:
        """Gives the patients whom the trade has moved."""
        moved = {patient for patient, posting in trade.agreed.items() if posting.allotment != self._held(patient)}
        for patient, posting in trade.agreed.items():
            self._enter(patient, posting)
        for book, prices in ((self.vehicles, trade.vehicle_prices), (self.beds, trade.bed_prices)):
            book.prices[list(prices)] = list(prices.values())
        self._keep_prices_honest()
        return moved

    def best_reduced_cost(self, passed_over: list[str]) -> tuple[str, float] | None:
        """The patient with most to gain at the posted prices, unless that is too little to be worth a look."""
        numbers = np.array([self._numbers[patient] for patient in passed_over], dtype=np.int64)
        gain, number = max(self.vehicles.best_reduced_cost(numbers), self.beds.best_reduced_cost(numbers))
        return (self._patients[number], gain) if gain > 3 * self.friction + 0.01 else None

    def neglected(self) -> list[str]:
        """Those whom the rules owe a bed or a vehicle."""
        least = LEAST_CHARGE / 2
        return [
            self._patients[each] for each in self.beds.neglected(least, False) + self.vehicles.neglected(least, True)
        ]

    def look(self, patient: str, posting: Posting, direct: bool) -> Look:
        vehicles, beds = (book.page(self._numbers[patient], direct) for book in (self.vehicles, self.beds))
        shown = {number: self._patients[number] for number in sorted({*vehicles.holders, *beds.holders}) if number >= 0}
        return Look(
            self._held(patient),
            self._orders.get(patient, _NOTHING),
            self._reorder_gain,
            round(self.friction, 4),
            vehicles,
            beds,
            wards=self._wards[posting.triage],
            hospitals=self._hospital_of,
            holders={number: (name, self.postings[name].allotment) for number, name in shown.items()},
        )

    def _held(self, patient: str) -> Allotment:
        return self.postings[patient].allotment if patient in self.postings else _NOTHING

    def _enter_those_with_room(self, postings: Mapping[str, Posting]) -> None:
        beds, seats, entries = self.beds.capacity.tolist(), self.vehicles.capacity.tolist(), {}
        for patient in self._patients:
            entry = self._entry(patient, postings[patient])
            fleet = entry.posting.allotment.fleet
            # Whoever's own vehicle has left the fleet looks again, rather than take another's place in it.
            has_lost_vehicle = patient in self._orders and entry.order.fleet == NO_FLEET
            has_seat = fleet < len(seats) and seats[fleet] > 0 and not has_lost_vehicle
            if beds[entry.ward] > 0 and (fleet == NO_FLEET or has_seat):
                beds[entry.ward] -= 1
                seats[fleet] -= 1
                entries[patient] = entry
        if entries:
            posted, _, wards, for_beds, for_fleets = zip(*entries.values(), strict=True)
            numbers = np.array([self._numbers[patient] for patient in entries])
            self.beds.fill(numbers, np.array(wards), np.array(for_beds))
            self.vehicles.fill(numbers, np.array([each.allotment.fleet for each in posted]), np.array(for_fleets))
            self.postings = dict(zip(entries, posted, strict=True))
            self._cost, self._bedded = sum(each.cost for each in posted), len(posted)

    def _enter(self, patient: str, posting: Posting) -> None:
        number, entry = self._numbers[patient], self._entry(patient, posting)
        for sign, each in ((-1, self.postings.get(patient)), (1, posting)):
            if each and each.allotment.hospital:
                self._cost, self._bedded = self._cost + sign * each.cost, self._bedded + sign
        self.postings[patient] = posting
        self.vehicles.remove(number)
        self.beds.remove(number)
        self.beds.enter(number, entry.ward, entry.beds)
        if entry.ward != OUTSIDE:
            self.vehicles.enter(number, posting.allotment.fleet, entry.fleets)

    def _entry(self, patient: str, posting: Posting) -> _Entry:
        order, known = self._orders.get(patient, _NOTHING), self._entries.get(patient)
        if known and known.posting is posting and known.order == order:
            return known
        wards, size = self._wards[posting.triage], len(self.vehicles.prices)
        beds = [posting.bedless] + [math.inf] * (len(self._hospital_of) - 1)
        for name, value in posting.hospitals.items():
            beds[wards[name]] = value
        fleets = [math.inf if value is None else value for value in posting.fleets[:size]]
        self._entries[patient] = entry = _Entry(
            posting,
            order,
            wards.get(posting.allotment.hospital or "", OUTSIDE),
            self._against(beds, wards.get(order.hospital or "", OUTSIDE)),
            self._against(fleets + [math.inf] * (size - len(fleets)), order.fleet),
        )
        return entry

    def _against(self, values: list[float], ordered: int) -> Floats:
        row = np.array(values)
        if ordered != OUTSIDE:
            row += self._reorder_gain
            row[ordered] = values[ordered]
        return row

    def _keep_prices_honest(self) -> None:
        objective = self._objective
        rate = objective.crowding_rate(self._cost * len(self._patients) / max(1, self._bedded))

        def queue_step(hub: int, load: int) -> float:
            comfortable = self._hospitals[self._hospital_of[hub] or ""].comfortable
            step = rate * (objective.crowding(load, comfortable) - objective.crowding(load - 1, comfortable))
            return min(step, LEAST_CHARGE / 100)

        self.beds.keep_prices_honest(queue_step)
        self.vehicles.keep_prices_honest(queue_step)


def _resized(prices: Floats | list[float], size: int) -> Floats:
    return np.append(prices, np.zeros(size))[:size]
