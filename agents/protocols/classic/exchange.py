"""The arithmetic of an exchange between two patients, on either side."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from larrey.agents.protocols.classic.contents import CallForOffers, Offer, Offers, Turn
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.matchmaking.valuation import Score, Valuation
from larrey.ontology.triage import Triage

#: Gains below this share of the plan's cost are rounding, and chasing them might never end.
_LEAST_GAIN = 1e-9


def cheapest_holding(valuation: Valuation, vehicles: Iterable[str | None], hospital: str | None) -> Holding:
    """The bed with the best of these vehicles, or with none if none fits."""
    holdings = (Holding(vehicle, hospital) for vehicle in (*vehicles, None))
    scored = [(score, holding) for holding in holdings if (score := valuation.score(holding))]
    return min(scored, key=lambda pair: pair[0], default=(None, Holding()))[1]


def offers_for(valuation: Valuation, held: Holding, call: CallForOffers) -> Offers:
    """The ways in which a holder could give up what is asked for: by a swap, or by moving to something free."""
    now = valuation.score(held)
    assert now is not None
    if call.kind is Kind.VEHICLE:
        holdings = [
            cheapest_holding(valuation, [call.holding.vehicle], held.hospital),
            cheapest_holding(valuation, call.free_vehicles, held.hospital),
            cheapest_holding(valuation, [call.holding.vehicle], call.holding.hospital),
        ]
    else:
        holdings = [
            cheapest_holding(valuation, [vehicle], hospital)
            for hospital in (call.holding.hospital, *call.free_hospitals)
            if hospital != held.hospital
            for vehicle in (
                (held.vehicle, call.holding.vehicle) if hospital == call.holding.hospital else (held.vehicle,)
            )
        ]
    scored = ((holding, valuation.score(holding)) for holding in dict.fromkeys(holdings))
    offers = (
        Offer(holding, score.shortfall - now.shortfall, score.cost - now.cost) for holding, score in scored if score
    )
    return Offers(held, tuple(offers))


class Bargain(NamedTuple):
    """The change to the whole plan's score, and who would hold what."""

    change: Score
    mine: Holding
    partner: str | None = None
    theirs: Holding = Holding()


class Bargaining:
    """One patient's turn: whom to ask, and which answer is best for the plan as a whole."""

    def __init__(self, valuation: Valuation, held: Holding, turn: Turn) -> None:
        self._valuation, self._held, self._turn = valuation, held, turn
        self._objective, self._triage = valuation.objective, valuation.patient.triage
        now = valuation.score(held)
        assert now is not None
        self._now = now
        self._loads = {hospital: sum(wards.values()) for hospital, wards in turn.occupancy.items()}
        self._crowding = sum(self._crowding_at(hospital, 0) for hospital in self._loads)
        self._total = self._objective.total(turn.trips, self._crowding)
        # One free vehicle of each fleet stands for all of them.
        by_fleet = {valuation.fleet_of.get(vehicle) or vehicle: vehicle for vehicle in reversed(turn.free_vehicles)}
        self._free_vehicles = tuple(by_fleet.values())

    def coveted(self) -> list[str]:
        """The occupied resources that this patient would rather have. Every good swap has a side that gains."""
        valuation, held = self._valuation, self._held
        if self._turn.kind is Kind.VEHICLE:
            taken = (vehicle for vehicle in valuation.fleet_of if vehicle not in self._turn.free_vehicles)
            return [vehicle for vehicle in taken if held.hospital and self._is_better(self._with_vehicle(vehicle))]
        others = (hospital for hospital in valuation.hospitals if hospital != held.hospital and self._loads[hospital])
        is_queued = held.hospital is not None and self._crowding_at(held.hospital, 0) > 0
        return [
            each for each in others if is_queued or self._is_better(cheapest_holding(valuation, [held.vehicle], each))
        ]

    def call_to(self, resource: str, triage: Triage) -> CallForOffers | None:
        """The call for a holder of this colour, unless its bed would be of no use."""
        if self._turn.kind is Kind.VEHICLE:
            return CallForOffers(Kind.VEHICLE, self._held, self._free_vehicles, ())
        capacity = self._turn.capacities[resource]
        if capacity.ward(triage) != capacity.ward(self._triage) and not self._has_room(resource, self._triage):
            return None
        free = tuple(hospital for hospital in self._loads if self._has_room(hospital, triage))
        return CallForOffers(Kind.HOSPITAL, self._held, (), free)

    def best(self, answers: Iterable[tuple[str, Triage, Offers]]) -> Bargain | None:
        """The best of the offers and of the moves that need no partner, if it improves the plan."""
        bargains = [*self._alone(), *(bargain for answer in answers for bargain in self._together(*answer))]
        best = min(bargains, key=lambda bargain: bargain.change, default=None)
        return best if best and best.change < (0, -self._turn.least_gain - _LEAST_GAIN * (1 + self._total)) else None

    def _alone(self) -> Iterator[Bargain]:
        vehicles = (self._held.vehicle, *self._free_vehicles)
        for hospital in self._valuation.hospitals:
            mine = cheapest_holding(self._valuation, vehicles, hospital)
            if change := self._change(mine, Score(0, 0), ()):
                yield Bargain(change, mine)

    def _together(self, partner: str, triage: Triage, answer: Offers) -> Iterator[Bargain]:
        before = answer.holding
        for theirs, shortfall, cost in answer.offers:
            if self._turn.kind is Kind.VEHICLE:
                kept_bed = theirs.hospital == before.hospital
                mine = self._with_vehicle(before.vehicle) if kept_bed else before
            else:
                vehicles = (self._held.vehicle, before.vehicle, *(() if self._held.vehicle else self._free_vehicles))
                mine = cheapest_holding(
                    self._valuation, (each for each in vehicles if each != theirs.vehicle), before.hospital
                )
            their_move = ((before.hospital, triage, -1), (theirs.hospital, triage, 1))
            if change := self._change(mine, Score(shortfall, cost), their_move):
                yield Bargain(change, mine, partner, theirs)

    def _with_vehicle(self, vehicle: str | None) -> Holding:
        """The vehicle with the bed in hand or, if it cannot deliver there, with the best free bed where it can."""
        if self._valuation.score(holding := Holding(vehicle, self._held.hospital)):
            return holding
        free = (Holding(vehicle, each) for each in self._valuation.hospitals if self._has_room(each, self._triage))
        scored = [(score, each) for each in free if (score := self._valuation.score(each))]
        return min(scored, key=lambda pair: pair[0], default=(None, holding))[1]

    def _is_better(self, holding: Holding) -> bool:
        """Whether a holding beats the present one, leaving aside a vehicle that could not come along."""
        score = self._valuation.score(holding)
        return score is not None and (score < self._now or score.shortfall > self._now.shortfall)

    def _change(
        self, mine: Holding, theirs: Score, their_move: Iterable[tuple[str | None, Triage, int]]
    ) -> Score | None:
        """How the plan's score would change, or None if the move is not allowed or finds no bed."""
        if (score := self._valuation.score(mine)) is None:
            return None
        wards: dict[tuple[str, str], int] = defaultdict(int)
        loads: dict[str, int] = defaultdict(int)
        for hospital, triage, step in (
            (self._held.hospital, self._triage, -1),
            (mine.hospital, self._triage, 1),
            *their_move,
        ):
            if hospital is not None:
                wards[hospital, self._turn.capacities[hospital].ward(triage)] += step
                loads[hospital] += step
        if any(step > self._room(hospital, ward) for (hospital, ward), step in wards.items()):
            return None
        crowding = sum(
            self._crowding_at(each, step) - self._crowding_at(each, 0) for each, step in loads.items() if step
        )
        total = self._objective.total(
            self._turn.trips + score.cost - self._now.cost + theirs.cost, self._crowding + crowding
        )
        return Score(score.shortfall - self._now.shortfall + theirs.shortfall, total - self._total)

    def _room(self, hospital: str, ward: str) -> int:
        return self._turn.capacities[hospital].wards[ward] - self._turn.occupancy[hospital][ward]

    def _has_room(self, hospital: str, triage: Triage) -> bool:
        return self._room(hospital, self._turn.capacities[hospital].ward(triage)) > 0

    def _crowding_at(self, hospital: str, step: int) -> float:
        return self._objective.crowding(self._loads[hospital] + step, self._turn.capacities[hospital].comfortable)
