"""Turns an invitation into a turn, with short lists drawn from the latest adverts."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from larrey.agents.protocols.peer.batch import TurnBatch
from larrey.agents.protocols.peer.contents import AdvertisedTrip, Bar, SeatTurn, TripTurn
from larrey.agents.protocols.peer.directory import AdvertDirectory, PatientListing
from larrey.agents.protocols.peer.precedence import deciding
from larrey.agents.protocols.peer.shortlists import Shortlists
from larrey.environment.wards import NEVER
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
    def __init__(self, directory: AdvertDirectory, shortlists: Shortlists) -> None:
        self._directory, self._shortlists = directory, shortlists
        self.keeps_orders = False
        self.bars: tuple[Bar, ...] = ()
        #: How many red and yellow patients are still to have their first turn, and how many greens at each place.
        self._backlog, self._crowds = 0.0, Counter[str]()

    def turn(self, invitation: Invitation, batch: TurnBatch) -> TripTurn | SeatTurn | None:
        """The turn joins the batch. None if it must wait for the next, which is never so in an empty one."""
        patient = self._directory.patients[invitation.patient]
        if patient.id in batch.patients:
            return None
        draw_up = self._seat_turn if takes_seat_turns(self._directory, patient) else self._turn
        if turn := draw_up(patient, invitation, batch):
            batch.add(patient.id, turn.vehicles)
        return turn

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

    def _turn(self, patient: PatientListing, invitation: Invitation, batch: TurnBatch) -> TripTurn | None:
        directory, (most_vehicles, most_hospitals, by_lot, looks_ahead) = self._directory, invitation.breadth
        if (vehicles := self._shortlists.vehicles(patient, most_vehicles, invitation.wanted, by_lot, batch)) is None:
            return None
        named = most_hospitals - (directory.vehicle_of(patient.id) is not None) - bool(by_lot)
        hospitals = self._shortlists.hospitals(patient, vehicles, named, min(1, by_lot), batch)
        turn = TripTurn(
            directory.now,
            vehicles,
            hospitals,
            most_hospitals,
            self._deciding(patient, vehicles, batch) if directory.briefing.reds_go_first and vehicles else (),
            self._minute_price(patient, vehicles, batch),
            self.keeps_orders,
            looks_ahead,
            batch.rivals(patient.profile.triage),
        )
        if hospitals and not directory.vehicle_of(patient.id):
            ride = directory.briefing.times.between(patient.enrolment.place, hospitals[0], False)
            minute = max(directory.now, patient.enrolment.ready) + ride
            batch.expect(patient.profile.triage, hospitals[0], min(minute, NEVER))
        return turn

    def _deciding(
        self, patient: PatientListing, vehicles: tuple[str, ...], batch: TurnBatch
    ) -> tuple[AdvertisedTrip, ...]:
        """In a large incident they are picked once for the batch, from the departures of all vehicles."""
        directory = self._directory
        asked = [each for name in vehicles for each in directory.vehicles[name].departures if each.likelihood == 1]
        ready = {(each.place, each.ready) for each in asked if each.triage is Triage.RED}
        if patient.profile.triage is Triage.RED:
            ready.add((patient.enrolment.place, patient.enrolment.ready))
        if not directory.is_large:
            return deciding(
                (e for name, e in directory.departures() if e.likelihood == 1 and name not in vehicles), ready
            )
        ready = {(place, max(directory.now, minute)) for place, minute in ready}
        serious = (each for _, each in directory.departures() if each.likelihood == 1)
        ready |= batch.once("places", lambda: {(e.place, directory.now) for _, e in directory.departures()})
        return tuple(
            each for each in batch.once(frozenset(ready), lambda: deciding(serious, ready)) if each not in asked
        )

    def _minute_price(self, patient: PatientListing, vehicles: tuple[str, ...], batch: TurnBatch) -> float:
        directory, others = self._directory, self._backlog - patient.enrolment.likelihood
        if others <= 0 or not vehicles:
            return 0
        cabins = (each.crew.vehicle.cabin for each in directory.vehicles.values())
        ambulances = batch.once("ambulances", lambda: sum(each.stretchers > 0 for each in cabins))
        ends = (directory.vehicles[each].end for each in vehicles)
        minute = min(each[1] if each else directory.now for each in ends) + _AN_HOUR / 2
        curve = directory.briefing.settings.simulation.survival.yellow
        slope = (curve.at(minute) - curve.at(minute + _AN_HOUR)) / _AN_HOUR
        return round(_BACKLOG_FELT * slope * others / max(1, ambulances), 7)

    def _seat_turn(self, patient: PatientListing, invitation: Invitation, batch: TurnBatch) -> SeatTurn | None:
        """Each turn of the batch may take a bed anywhere, so it is offered only those that are sure to be left."""
        all_beds, crowd = self._shortlists.green_beds(patient), self._crowds[patient.enrolment.place]
        beds = {name: left - len(batch.patients) for name, left in all_beds.items() if left > len(batch.patients)}
        if all_beds and not beds:
            return None
        count, wanted = invitation.breadth.vehicles, invitation.wanted
        if (vehicles := self._shortlists.seats(patient, count, wanted, self.bars, beds, crowd, batch)) is None:
            return None
        return SeatTurn(vehicles, beds, max(0, crowd - 1), self.bars, invitation.must_leave, self.keeps_orders)


def takes_seat_turns(directory: AdvertDirectory, patient: PatientListing) -> bool:
    profile = patient.profile
    return profile.triage is Triage.GREEN and not profile.pinned_vehicle and not directory.is_aboard(patient.id)
