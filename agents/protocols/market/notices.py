"""All that is on the board: the postings, entered in the book of vehicles and the book of beds."""

import math
from collections.abc import Mapping

import numpy as np

from larrey.agents.matchmaker import Listing
from larrey.agents.orders import Allotment
from larrey.agents.protocols.market.book import Book
from larrey.agents.protocols.market.contents import LEAST_CHARGE, OUTSIDE, Look, Posting, Trade
from larrey.environment.geometry import Floats
from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import NO_FLEET

#: The gain that each partner in a chain must bring, as a share of a patient's mean cost.
_FRICTION = 0.002


class Notices:
    def __init__(
        self,
        listing: Listing,
        postings: Mapping[str, Posting],
        orders: Mapping[str, Allotment],
        objective: Objective,
        reorder_gain: float,
        earlier: "Notices | None",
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

        for patient in self._patients:
            if self._has_room_for(patient, postings[patient]):
                self._enter(patient, postings[patient])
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

    def keenest(self, passed_over: list[str]) -> tuple[str, float] | None:
        """The patient with most to gain at the posted prices, unless that is too little to be worth a look."""
        numbers = np.array([self._numbers[patient] for patient in passed_over], dtype=np.int64)
        gain, number = max(self.vehicles.keenest(numbers), self.beds.keenest(numbers))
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
            self._orders.get(patient, Allotment()),
            self._reorder_gain,
            round(self.friction, 4),
            vehicles,
            beds,
            wards={name: self._ward(name, posting) for name in self._hospitals},
            hospitals=self._hospital_of,
            holders={number: (name, self.postings[name].allotment) for number, name in shown.items()},
        )

    def _held(self, patient: str) -> Allotment:
        return self.postings[patient].allotment if patient in self.postings else Allotment()

    def _ward(self, hospital: str | None, posting: Posting) -> int:
        return OUTSIDE if hospital is None else self._nodes[hospital, self._hospitals[hospital].ward(posting.triage)]

    def _has_room_for(self, patient: str, posting: Posting) -> bool:
        fleet, hospital = posting.allotment
        ward, seats = self._ward(hospital, posting), self.vehicles
        # Whoever's own vehicle has left the fleet looks again, rather than take another's place in it.
        has_lost_vehicle = patient in self._orders and self._orders[patient].fleet == NO_FLEET
        has_seat = fleet < len(seats.count) and seats.count[fleet] < seats.capacity[fleet] and not has_lost_vehicle
        return bool(self.beds.count[ward] < self.beds.capacity[ward] and (fleet == NO_FLEET or has_seat))

    def _enter(self, patient: str, posting: Posting) -> None:
        number, (fleet, hospital) = self._numbers[patient], posting.allotment
        for sign, each in ((-1, self.postings.get(patient)), (1, posting)):
            if each and each.allotment.hospital:
                self._cost, self._bedded = self._cost + sign * each.cost, self._bedded + sign
        self.postings[patient] = posting
        order = self._orders.get(patient, Allotment())
        self.vehicles.remove(number)
        self.beds.remove(number)

        values = np.full(len(self._hospital_of), math.inf)
        values[[self._ward(name, posting) for name in posting.hospitals]] = list(posting.hospitals.values())
        values[OUTSIDE] = posting.bedless
        self.beds.enter(
            number, self._ward(hospital, posting), self._against(values, self._ward(order.hospital, posting))
        )
        if hospital is not None:
            posted = np.nan_to_num(np.array(posting.fleets, dtype=float), nan=math.inf, posinf=math.inf)
            self.vehicles.enter(
                number, fleet, self._against(_resized(posted, len(self.vehicles.prices), math.inf), order.fleet)
            )

    def _against(self, values: Floats, ordered: int) -> Floats:
        return values if ordered == OUTSIDE else values + self._reorder_gain * (np.arange(len(values)) != ordered)

    def _keep_prices_honest(self) -> None:
        objective = self._objective
        rate = objective.crowding_rate(self._cost * len(self._patients) / max(1, self._bedded))

        def queue_step(hub: int, load: int) -> float:
            comfortable = self._hospitals[self._hospital_of[hub] or ""].comfortable
            step = rate * (objective.crowding(load, comfortable) - objective.crowding(load - 1, comfortable))
            return min(step, LEAST_CHARGE / 100)

        self.beds.keep_prices_honest(queue_step)
        self.vehicles.keep_prices_honest(queue_step)


def _resized(values: Floats | list[float], size: int, filler: float = 0) -> Floats:
    return np.append(values, np.full(size, filler))[:size]
