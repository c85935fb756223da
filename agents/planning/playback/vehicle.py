"""A vehicle in a scenario that is played: it does as it was last told, and takes exactly the time that was planned."""

from collections.abc import Mapping
from dataclasses import replace

from larrey.environment.agenda import Move, Trip, held_up
from larrey.environment.planning_state import Load, PatientState, VehicleOrder, VehicleState
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.ontology.profiles import Position


class PlayedVehicle:
    """Travel may be stated only between places, so one that is called off its way does so from the nearer end."""

    def __init__(self, start: VehicleState, places: Mapping[str, Position], is_in_service: bool) -> None:
        self.name, self._start, self._places, self.is_in_service = start.profile.id, start, places, is_in_service
        #: All that it has done or is doing, in order.
        self.journeys: list[Move | Trip] = []
        #: The order on which it has set off. The last of its journeys is then the way to that site.
        self.order: VehicleOrder | None = None
        #: Where it stood before it set off on an order, or will stand when its trip is over; and from when.
        self._position, self._free = start.profile.position, start.free
        #: Whether it has patients aboard and no hospital to take them to.
        self.is_turned_away = False

    def trip_under_way(self, now: float) -> Trip | None:
        last = self.journeys[-1] if self.journeys else None
        return last if isinstance(last, Trip) and (last.end > now or self.is_turned_away) else None

    def state(self, now: float, patients: Mapping[str, PatientState]) -> VehicleState:
        (position, free), load, due = self._next_stop(now), None, self.journeys[-1].end if self.order else None
        if trip := self.trip_under_way(now):
            # A pin keeps the engine from planning a trip anew that has begun.
            hospital, free = (None, free) if self.is_turned_away else (trip.hospital, trip.end)
            aboard = (patients[each] for each in trip.patients)
            held = (replace(each, profile=replace(each.profile, pinned_hospital=hospital)) for each in aboard)
            load = Load(tuple(held), hospital, trip.start)
        profile = replace(self._start.profile, position=position)
        return VehicleState(profile, self._start.cabin, free, load, self.order, due)

    def follow(self, timetable: Timetable, until: float) -> list[Trip]:
        """Returns the trips that it begins, or for which it is given another hospital, before that minute."""
        problem, trips, begun = timetable.problem, list(timetable.trips[self.name]), []
        planned, at = timetable.decisions.trips.get(self.name, ()), timetable.decisions.destinations.get(self.name)
        if at:
            trip, under_way = trips.pop(0), self._last_trip
            if at != under_way.hospital or self.is_turned_away:
                self.journeys.pop()
                begun.append(self._begin(replace(trip, loading=under_way.loading)))
        if self.order and not (planned and planned[0].place == self.order.site):
            self._stop(problem.now)
        for place, hospital, names, _ in planned:
            if not self.order:
                if (leaves := max(problem.now, self._free)) >= until:
                    break
                flies = self.name in problem.aircraft
                due = leaves + problem.times.between(at, place, flies) if at else problem.reaches(self.name, place)
                self.journeys.append(Move(self.name, place, leaves, round(due, 6)))
            patients = [problem.patients[each] for each in names]
            if any(each.likelihood < 1 or each.ready > until for each in patients):
                self.order = VehicleOrder(self.name, place)
                break
            if trips[0].loading >= until:
                self.order = VehicleOrder(self.name, place, names, hospital)
                break
            begun.append(self._begin(trips.pop(0)))
            at = hospital
        return begun

    def take_crew(self, move: Move) -> None:
        """It brings responders to their site before anything else."""
        if not self.journeys:
            self.journeys.append(move)
            self._position, self._free = self._places[move.site], move.end

    def leave_loaded(self, trip: Trip, now: float) -> Trip | None:
        """It is reported to have loaded for this trip. None if it cannot have, since it is on other business."""
        if not (self.order and self.order.patients == trip.patients):
            return None
        self.journeys[-1] = replace(self.journeys[-1], end=min(now, self.journeys[-1].end))
        end, free = (round(each - trip.start + now, 6) for each in (trip.end, trip.free))
        return self._begin(replace(trip, loading=now, start=now, end=end, free=free))

    def delay(self, now: float, minutes: float) -> None:
        last = self.journeys[-1] if self.journeys else None
        if isinstance(last, Trip) and last.free > now and not self.is_turned_away:
            self.journeys[-1] = held_up(last, now, minutes)
            self._free += minutes
        elif self.order and last and last.end > now:
            self.journeys[-1] = held_up(last, now, minutes)
        else:
            self._stop(now)
            self._free = max(now, self._free) + minutes

    def turn_away(self, now: float) -> None:
        """The hospital of the trip that it is on has closed."""
        trip = self._last_trip
        if not self.is_turned_away:
            self._position, self._free = _nearer_end(self._places[trip.site], self._position, trip, now)
        self.is_turned_away = True

    def unload(self, patient: str, now: float) -> None:
        """One who is aboard has died. With nobody else, the trip is given up."""
        trip = self._last_trip
        if others := tuple(each for each in trip.patients if each != patient):
            self.journeys[-1] = replace(trip, patients=others)
        else:
            self.give_up(now)

    def give_up(self, now: float) -> tuple[str, ...]:
        """Ends what it is doing. Returns those who were aboard."""
        self._stop(now)
        if not (trip := self.trip_under_way(now)):
            return ()
        self.turn_away(now)
        self.journeys.pop()
        self.is_turned_away, self._free = False, now if now < trip.start else self._free
        return trip.patients

    @property
    def _last_trip(self) -> Trip:
        trip = self.journeys[-1]
        assert isinstance(trip, Trip)
        return trip

    def _begin(self, trip: Trip) -> Trip:
        self.journeys.append(trip)
        self._position, self._free = self._places[trip.hospital], trip.free
        self.order, self.is_turned_away = None, False
        return trip

    def _next_stop(self, now: float) -> tuple[Position, float]:
        if self.order is None:
            return self._position, self._free
        return _nearer_end(self._position, self._places[self.journeys[-1].site], self.journeys[-1], now)

    def _stop(self, now: float) -> None:
        if self.order:
            self._position, self._free = self._next_stop(now)
            self.journeys[-1], self.order = replace(self.journeys[-1], end=self._free), None


def _nearer_end(start: Position, end: Position, journey: Move | Trip, now: float) -> tuple[Position, float]:
    """Where a vehicle can be soonest by turning back or going on, and when."""
    back = max(journey.start, round(2 * now - journey.start, 6))
    return (start, back) if back < journey.end else (end, journey.end)
