"""Turns an invitation into a turn, with short lists drawn from the latest adverts."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from larrey.agents.protocols.peer.contents import Bar, Departure, SeatTurn, Turn
from larrey.agents.protocols.peer.directory import Directory, Listing
from larrey.agents.protocols.peer.precedence import deciding
from larrey.agents.protocols.peer.shortlists import Shortlists
from larrey.ontology.triage import Triage

#: The share of their backlog by which those who have no trip yet are taken to feel a vehicle's delay.
_BACKLOG_FELT = 0.5
#: The span over which the fall of a curve is measured, in minutes.
_AN_HOUR = 60


class Breadth(NamedTuple):
    vehicles: int
    hospitals: int
    #: So many of the vehicles, and one hospital if any, are drawn by lot.
    by_lot: int = 0
    looks_ahead: int = 0


#: For a first turn from files, for any live turn, and for a green patient.
NARROW, USUAL, FOR_A_SEAT = Breadth(3, 4), Breadth(5, 6, 1), Breadth(2, 0)


class Invitation(NamedTuple):
    patient: str
    breadth: Breadth
    #: Vehicles that it is to ask in any case.
    wanted: tuple[str, ...] = ()
    must_leave: bool = False


class Invitations:
    def __init__(self, directory: Directory, shortlists: Shortlists) -> None:
        self._directory, self._shortlists = directory, shortlists
        self.keeps_orders = False
        self.bars: tuple[Bar, ...] = ()
        #: How many red and yellow patients are still to have their first turn, and how many greens at each place.
        self._backlog, self._crowds = 0.0, Counter[str]()

    def turn(self, invitation: Invitation) -> Turn | SeatTurn:
        patient = self._directory.patients[invitation.patient]
        return (self._seat_turn if takes_seat_turns(self._directory, patient) else self._turn)(patient, invitation)

    def count_backlog(self, invitations: Iterable[Invitation]) -> None:
        self._backlog, self._crowds = 0, Counter()
        for each in invitations:
            self._count(each, 1)

    def count_off(self, invitation: Invitation) -> None:
        """Once its turn has begun, the patient is no longer of the backlog."""
        self._count(invitation, -1)

    def _count(self, invitation: Invitation, sign: int) -> None:
        directory, patient = self._directory, self._directory.patients[invitation.patient]
        if not directory.vehicle_of(patient.id):
            if takes_seat_turns(directory, patient):
                self._crowds[patient.enrolment.place] += sign
            else:
                self._backlog += sign * patient.enrolment.likelihood

    def _turn(self, patient: Listing, invitation: Invitation) -> Turn:
        directory, (most_vehicles, most_hospitals, by_lot, looks_ahead) = self._directory, invitation.breadth
        vehicles = self._shortlists.vehicles(patient, most_vehicles, invitation.wanted, by_lot)
        named = most_hospitals - (directory.vehicle_of(patient.id) is not None) - bool(by_lot)
        hospitals = self._shortlists.hospitals(patient, vehicles, named, min(1, by_lot))
        departures: tuple[Departure, ...] = ()
        if directory.briefing.reds_go_first and vehicles:
            found = [(name in vehicles, each) for name, each in directory.departures() if each.likelihood == 1]
            ready = [(each.place, each.ready) for is_asked, each in found if is_asked and each.triage is Triage.RED]
            if patient.profile.triage is Triage.RED:
                ready.append((patient.enrolment.place, patient.enrolment.ready))
            departures = deciding((each for is_asked, each in found if not is_asked), ready)
        price = self._minute_price(patient, vehicles)
        return Turn(
            directory.now, vehicles, hospitals, most_hospitals, departures, price, self.keeps_orders, looks_ahead
        )

    def _minute_price(self, patient: Listing, vehicles: tuple[str, ...]) -> float:
        directory, others = self._directory, self._backlog - patient.enrolment.likelihood
        if others <= 0 or not vehicles:
            return 0
        ambulances = sum(each.crew.vehicle.cabin.stretchers > 0 for each in directory.vehicles.values())
        ends = (directory.vehicles[each].end for each in vehicles)
        minute = min(each[1] if each else directory.now for each in ends) + _AN_HOUR / 2
        curve = directory.briefing.settings.simulation.survival.yellow
        slope = (curve.at(minute) - curve.at(minute + _AN_HOUR)) / _AN_HOUR
        return round(_BACKLOG_FELT * slope * others / max(1, ambulances), 7)

    def _seat_turn(self, patient: Listing, invitation: Invitation) -> SeatTurn:
        directory, shortlists = self._directory, self._shortlists
        chosen = dict.fromkeys(filter(None, (directory.vehicle_of(patient.id), *invitation.wanted)))
        if (family := patient.enrolment.family) and family.vehicle and family.vehicle in shortlists.able(patient):
            chosen[family.vehicle] = None
        others = [each for each in shortlists.able(patient) if each not in chosen]
        if not patient.is_found:
            others = [each for each in others if not directory.driver(each).crew.vehicle.cabin.stretchers] or others
        beds, crowd = shortlists.green_beds(patient), self._crowds[patient.enrolment.place]
        others.sort(key=lambda each: shortlists.seat_opening(each, patient, self.bars, beds, crowd))
        vehicles = (*chosen, *others[: max(0, invitation.breadth.vehicles + bool(family) - len(chosen))])
        return SeatTurn(vehicles, beds, max(0, crowd - 1), self.bars, invitation.must_leave, self.keeps_orders)


def takes_seat_turns(directory: Directory, patient: Listing) -> bool:
    profile = patient.profile
    return profile.triage is Triage.GREEN and not profile.pinned_vehicle and not directory.is_aboard(patient.id)
