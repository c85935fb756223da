"""The deals that a patient weighs in its turn: one step of a local search, over the offers that it has.

Concession: it takes a gap in a vehicle's list and a place in a queue, or shares a trip, and those behind it give way.
Exchange: it swaps its trip, its hospital or both with another patient.
One who is pinned to a vehicle joins the others who are, and can then only change the hospital for them all.
"""

import math
from collections.abc import Iterator
from heapq import nlargest
from typing import NamedTuple

from larrey.agents.protocols.peer.contents import BookedTrip, Rider, by_urgency
from larrey.agents.protocols.peer.estimates import EstimatedOption, Estimator, Slot
from larrey.agents.protocols.peer.neighbourhood import OVERBOOKED, Deal, Neighbourhood, TimedTrips
from larrey.matchmaking.evacuation.problem import REACH_MINUTES
from larrey.ontology.triage import SERIOUS

#: How many are looked at: gaps on each side of the natural one, gaps with every hospital, and partners for a swap.
_GAPS_AROUND, _GAPS_IN_FULL, _PARTNERS = 5, 5, 14
#: How many of each sort of deal are worked out exactly.
_WORKED_OUT, _LISTS = 4, 2
#: A swap that is estimated to lose more survivors than this is not worked out.
_HOPELESS = 0.03
#: A deal that loses less than this is tried together with the best deals of so many patients who leave near it.
_NEAR_MISS, _FOLLOWERS = 0.1, 6


class DealProposal(NamedTuple):
    deal: Deal
    #: Those whose consent it needs: the other side of a swap, and whoever would move in its wake.
    partners: tuple[Rider, ...] = ()
    gain: float = 0


def best_proposal(neighbourhood: Neighbourhood, me: Rider) -> DealProposal | None:
    """None if nothing gains enough. For a patient without a trip, any deal that is allowed does."""
    search = _Search(neighbourhood, me)
    least, weighed = search.least_gain(), search.weighed()
    if weighed and weighed[0].gain > least:
        return weighed[0]
    near_misses = [each for each in weighed if each.gain > -_NEAR_MISS][: neighbourhood.turn.looks_ahead]
    pairs = (each for first in near_misses for each in _with_second_step(neighbourhood, first, me))
    return next((each for each in pairs if each.gain > least), None)


def _with_second_step(neighbourhood: Neighbourhood, first: DealProposal, me: Rider) -> Iterator[DealProposal]:
    """A deal that loses a little may open the way for another patient's: an ejection chain of length two."""
    after = neighbourhood.after(first.deal)
    stops = [(name, stop) for name, route in after.routes.items() for stop in route.stops[route.first_open :]]
    start = next((stop.start for _, stop in stops if me in stop.ride.riders), 0)
    stops.sort(key=lambda each: abs(each[1].start - start) / (2 if each[1].start >= start else 1))
    for other in [stop.ride.riders[0] for _, stop in stops if me not in stop.ride.riders][:_FOLLOWERS]:
        for second in _Search(after, other).weighed()[:1]:
            partners = dict.fromkeys(each for each in (*first.partners, other, *second.partners) if each != me)
            yield DealProposal({**first.deal, **second.deal}, tuple(partners), first.gain + second.gain)


class _Search:
    def __init__(self, neighbourhood: Neighbourhood, me: Rider) -> None:
        self._near, self._me, self._estimator = neighbourhood, me, Estimator(neighbourhood)
        self._taken = [
            Slot(route, index, index + 1)
            for route in neighbourhood.routes.values()
            for index in range(len(route.rides))
        ]
        self._own = next((each for each in self._taken if any(rider.id == me.id for rider in _ride(each).riders)), None)
        self._far: dict[tuple[int, str, bool], set[str]] = {}

    def least_gain(self) -> float:
        if self._own is None:
            return -math.inf
        ride, least = _ride(self._own), self._near.briefing.margins.least_gain
        if ride.is_loaded or ride.hospital not in self._beyond_reach(self._me, self._own.route):
            return least
        is_justified = any(each.hospital == ride.hospital for each in self._options(ride.riders, self._own))
        return least if is_justified else -1.5 * OVERBOOKED

    def weighed(self) -> list[DealProposal]:
        """The best first."""
        weighed = (each._replace(gain=self._near.gain(each.deal)) for each in self._proposals())
        return sorted(weighed, key=lambda each: -each.gain)

    def _proposals(self) -> Iterator[DealProposal]:
        me, own = self._me, self._own
        if own and _ride(own).is_loaded:
            for hospital in self._near.hospitals:
                yield DealProposal({own.route.driver.name: own.filled(_ride(own)._replace(hospital=hospital))})
            return
        if me.pinned_vehicle and (party := self._trip_of_party()):
            yield from self._joins(party)
            return
        yield from self._moves((me,))
        yield from self._shares()
        if own and not me.pinned_vehicle:
            if len(_ride(own).riders) > 1:
                yield from self._moves(_ride(own).riders)
            yield from self._swaps(own)
            yield from self._swaps_of_stretchers(own)
            yield from self._swaps_of_lists(own)

    def _trip_of_party(self) -> Slot | None:
        """That of the others who are pinned to the same vehicle, as it is without the patient."""
        for route in self._without((self._me,))[0]:
            for index, ride in enumerate(route.rides if route.driver.name == self._me.pinned_vehicle else ()):
                if ride.is_pinned and not ride.is_loaded:
                    return Slot(route, index, index + 1)
        return None

    def _joins(self, slot: Slot) -> Iterator[DealProposal]:
        """Unpinned riders stay if they can, or else follow on the next trip. At worst they must look for another."""
        (route, first, end), ride, terms = slot, _ride(slot), self._near.terms
        driver, left = route.driver, self._without((self._me,))[1]
        party = by_urgency((*(each for each in ride.riders if each.pinned_vehicle), self._me))
        others = tuple(each for each in ride.riders if not each.pinned_vehicle)
        for hospital in (each.hospital for each in self._options(party, slot) if driver.holds(party)):
            staying: tuple[Rider, ...] = ()
            for each in others:
                if driver.delivers(each, terms[each.kind], hospital) and driver.holds((*party, *staying, each)):
                    staying += (each,)
            for kept in dict.fromkeys((staying, ())):
                trips = [BookedTrip(hospital, by_urgency((*party, *kept)))]
                if put_off := tuple(each for each in others if each not in kept):
                    trips.append(BookedTrip(ride.hospital, put_off))
                    if not self._own and driver.timed((*route.rides[:first], *trips))[-1].free == math.inf:
                        trips.pop()
                rides = (*route.rides[:first], *trips, *route.rides[end:])
                if rides != self._near.routes[driver.name].rides:
                    yield DealProposal(left | {driver.name: rides})

    def _moves(self, riders: tuple[Rider, ...]) -> Iterator[DealProposal]:
        routes, left = self._without(riders)
        gaps = [Slot(route, index, index) for route in routes for index in self._gaps(route, riders)]
        if len(gaps) > _GAPS_IN_FULL:
            gaps = self._likeliest(gaps, riders)
        options = [(option, gap) for gap in gaps for option in self._options(riders, gap)]
        worked_out = 0
        for option, gap in sorted(options, key=lambda pair: -pair[0].worth):
            name, rides = gap.route.driver.name, gap.filled(BookedTrip(option.hospital, riders))
            if rides != self._near.routes[name].rides:
                yield DealProposal(left | {name: rides})
                if (worked_out := worked_out + 1) == _WORKED_OUT:
                    return

    def _without(self, riders: tuple[Rider, ...]) -> tuple[list[TimedTrips], dict[str, tuple[BookedTrip, ...]]]:
        """All routes once the riders have left their trip, and that as a deal."""
        if not (own := self._own):
            return list(self._near.routes.values()), {}
        (route, first, end), names = own, [each.id for each in riders]
        staying = tuple(each for each in _ride(own).riders if each.id not in names)
        rides = own.filled(_ride(own)._replace(riders=staying)) if staying else route.rides[:first] + route.rides[end:]
        routes = self._near.routes | {route.driver.name: self._near.route(route.driver, rides)}
        return list(routes.values()), {route.driver.name: rides}

    def _gaps(self, route: TimedTrips, riders: tuple[Rider, ...]) -> list[int]:
        driver, first, count = route.driver, route.first_open, len(route.rides)
        if not (driver.holds(riders) and all(driver.takes(each, self._near.terms[each.kind]) for each in riders)):
            return []
        if any(each.pinned_vehicle for each in riders):
            return [first]
        if count <= 2 * _GAPS_AROUND:
            return list(range(first, count + 1))
        if self._own:
            start = self._own.route.stops[self._own.first].start
            natural = sum(each.start < start for each in route.stops)
        else:
            natural = sum(each.riders[0].rank <= riders[0].rank for each in route.rides)
        around = range(max(first, natural - _GAPS_AROUND), min(count, natural + _GAPS_AROUND))
        return sorted({first, *around, count})

    def _likeliest(self, gaps: list[Slot], riders: tuple[Rider, ...]) -> list[Slot]:
        """Judges each gap by one hospital. The gap that the riders leave is always among those chosen."""
        own, hospitals = self._own, list(self._near.hospitals)

        def worth(gap: Slot) -> float:
            if own and gap.first == own.first and gap.route.driver is own.route.driver:
                return math.inf
            options = (each for one in hospitals for each in self._estimator.options(riders, gap, (one,), riders))
            return next((each.worth for each in options), -math.inf)

        return nlargest(_GAPS_IN_FULL, gaps, key=worth)

    def _options(self, riders: tuple[Rider, ...], slot: Slot) -> list[EstimatedOption]:
        """A hospital beyond reach is one only if care, and the right care, begins sooner there."""
        options = self._estimator.options(riders, slot, self._near.hospitals, riders)
        if not (far := self._beyond_reach(riders[0], slot.route)):
            return options
        lacks = self._near.terms[riders[0].kind].hospitals
        near = [each for each in options if each.hospital not in far and self._is_open(riders[0], each.hospital)]

        def beats(option: EstimatedOption, other: EstimatedOption) -> bool:
            is_as_able = lacks[other.hospital] <= lacks[option.hospital]
            return option.clock < other.clock and (option.begins < other.begins or not is_as_able)

        return [each for each in options if each.hospital not in far or all(beats(each, other) for other in near)]

    def _is_open(self, rider: Rider, hospital: str) -> bool:
        vacancy = self._near.hospitals[hospital].vacancy
        return not vacancy.is_diverting and (rider.triage not in SERIOUS or rider.triage in vacancy.waits)

    def _beyond_reach(self, rider: Rider, route: TimedTrips) -> set[str]:
        driver, terms = route.driver, self._near.terms[rider.kind]
        if (key := (rider.kind, rider.place, driver.flies)) not in self._far:
            rides = {name: driver.times.between(rider.place, name, driver.flies) for name in self._near.hospitals}
            suiting = (name for name in rides if name in terms.hospitals and driver.lands_at(name))
            nearest = min((rides[name] for name in suiting if self._is_open(rider, name)), default=math.inf)
            self._far[key] = {name for name, minutes in rides.items() if minutes > nearest + REACH_MINUTES}
        return set() if rider.pinned_hospital else self._far[key]

    def _shares(self) -> Iterator[DealProposal]:
        me = self._me
        if all(each.crew.vehicle.cabin.stretchers < 2 for each in self._near.offers.values()) or me.likelihood < 1:
            return
        routes, left = self._without((me,))
        slots = [Slot(route, index, index + 1) for route in routes for index in range(len(route.rides))]
        slots = [each for each in slots if self._may_join(each)]
        for slot in sorted(slots, key=lambda each: each.route.stops[each.first].arrival)[: 2 * _WORKED_OUT]:
            riders = by_urgency((*_ride(slot).riders, me))
            best = nlargest(1, self._options(riders, slot))
            for hospital in dict.fromkeys([_ride(slot).hospital, *(each.hospital for each in best)]):
                if hospital in self._near.hospitals and hospital not in self._beyond_reach(me, slot.route):
                    yield DealProposal(left | {slot.route.driver.name: slot.filled(BookedTrip(hospital, riders))})

    def _may_join(self, slot: Slot) -> bool:
        me, ride, route = self._me, _ride(slot), slot.route
        if ride.is_loaded or ride.riders[0].likelihood < 1 or (me.pinned_vehicle and slot.first != route.first_open):
            return False
        return route.driver.holds((*ride.riders, me))

    def _partners(self, own: Slot) -> list[Slot]:
        start = own.route.stops[own.first].start
        slots = [each for each in self._taken if each is not own and each.first >= each.route.first_open]
        slots = [each for each in slots if _ride(each).hospital in self._near.hospitals]
        return sorted(slots, key=lambda each: abs(each.route.stops[each.first].start - start))[:_PARTNERS]

    def _swaps(self, own: Slot) -> Iterator[DealProposal]:
        if own.first < own.route.first_open:
            return
        estimated = [each for other in self._partners(own) for each in self._swaps_with(own, other)]
        for gain, other, ride, other_ride in nlargest(_WORKED_OUT, estimated, key=lambda each: each[0]):
            if gain > -_HOPELESS:
                yield DealProposal(_both((own, ride), (other, other_ride)), _ride(other).riders[:1])

    def _swaps_with(self, own: Slot, other: Slot) -> Iterator[tuple[float, Slot, BookedTrip, BookedTrip]]:
        """Each with its estimated gain, and the rides that the two slots would have."""
        (mine, my_riders, *_), (theirs, their_riders, *_) = _ride(own), _ride(other)
        are_alike = self._likeness(my_riders, own, other) == self._likeness(their_riders, own, other)
        if are_alike and mine == theirs:
            return
        moving, hospitals = my_riders + their_riders, dict.fromkeys((mine, theirs))

        def worths(riders: tuple[Rider, ...], slot: Slot, present: str) -> dict[str, float]:
            far = self._beyond_reach(riders[0], slot.route)
            allowed = [each for each in hospitals if each == present or each not in far]
            options = self._estimator.options(riders, slot, allowed, moving) if slot.route.driver.holds(riders) else ()
            return dict.fromkeys(hospitals, -math.inf) | {each.hospital: each.worth for each in options}

        i_stay, they_stay = worths(my_riders, own, mine), worths(their_riders, other, theirs)
        present = i_stay[mine] + they_stay[theirs]
        if mine != theirs:
            yield (
                i_stay[theirs] + they_stay[mine] - present,
                other,
                BookedTrip(theirs, my_riders),
                BookedTrip(mine, their_riders),
            )
        if not are_alike:
            i_move, they_move = worths(my_riders, other, mine), worths(their_riders, own, theirs)
            pairs = [(mine, theirs), (theirs, mine)]
            if my_riders[0].triage is not their_riders[0].triage:
                pairs += [(mine, mine), (theirs, theirs)]
            for my_hospital, their_hospital in dict.fromkeys(pairs):
                gain = i_move[my_hospital] + they_move[their_hospital] - present
                yield gain, other, BookedTrip(their_hospital, their_riders), BookedTrip(my_hospital, my_riders)

    def _likeness(self, riders: tuple[Rider, ...], *slots: Slot) -> object:
        """Between riders for whom this is equal, a swap of trips is the same as a swap of hospitals."""
        there = min(each.route.stops[each.first].there for each in slots)
        return [
            (
                each.triage,
                each.kind,
                each.place,
                max(there, each.ready),
                each.likelihood,
                each.passed_over,
                each.family_at,
            )
            for each in riders
        ]

    def _swaps_of_stretchers(self, own: Slot) -> Iterator[DealProposal]:
        """Where a trip is shared, two patients of one place swap alone."""
        me, found = self._me, 0
        for other in self._partners(own):
            for partner in _ride(other).riders if len(_ride(own).riders + _ride(other).riders) > 2 else ():
                is_alike = self._likeness((me,), own, other) == self._likeness((partner,), own, other)
                if (partner.place, partner.triage, partner.likelihood, me.likelihood) == (
                    me.place,
                    me.triage,
                    1,
                    1,
                ) and (not is_alike and (found := found + 1) <= _WORKED_OUT):
                    changes = (own, _replaced(_ride(own), me, partner)), (other, _replaced(_ride(other), partner, me))
                    yield DealProposal(_both(*changes), (partner,))

    def _swaps_of_lists(self, own: Slot) -> Iterator[DealProposal]:
        """Two patients swap vehicles, each with all who follow it: 2-opt*."""
        mine, tail = own.route, own.route.rides[own.first :]
        others = [each for each in self._partners(own) if each.route is not mine and own.first >= mine.first_open]
        for theirs, first, _ in others[:_LISTS]:
            other_tail = theirs.rides[first:]
            fits = all(theirs.driver.holds(each.riders) for each in tail)
            if fits and all(mine.driver.holds(each.riders) for each in other_tail) and len(tail + other_tail) > 2:
                lists = mine.rides[: own.first] + other_tail, theirs.rides[:first] + tail
                yield DealProposal({mine.driver.name: lists[0], theirs.driver.name: lists[1]}, other_tail[0].riders[:1])


def _ride(slot: Slot) -> BookedTrip:
    return slot.route.rides[slot.first]


def _replaced(ride: BookedTrip, old: Rider, new: Rider) -> BookedTrip:
    return BookedTrip(ride.hospital, tuple(new if each.id == old.id else each for each in ride.riders))


def _both(*changes: tuple[Slot, BookedTrip]) -> Deal:
    lists = {slot.route.driver.name: list(slot.route.rides) for slot, _ in changes}
    for slot, ride in changes:
        lists[slot.route.driver.name][slot.first] = ride
    return {name: tuple(rides) for name, rides in lists.items()}
