"""A vehicle and its crew, who do as they are ordered, also when the order changes on the way, unless they deviate."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from larrey.environment.agenda import Move, Trip
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.simulation.actors import NOTICED_MINUTES, Actor
from larrey.ontology.capacities import Cabin
from larrey.ontology.profiles import Position

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response


class SimulatedVehicle(Actor):
    def __init__(self, model: Response, name: str, position: Position, cabin: Cabin) -> None:
        super().__init__(model, name, position)
        self._cabin = cabin

    @property
    def is_listening(self) -> bool:
        """Not while it hands over, or is held up."""
        picture = self._picture
        is_handing_over = self.name in picture.busy and self.name not in (*picture.journeys, *picture.loads)
        return picture.is_available(self.name) and not is_handing_over

    def obey(self, order: VehicleOrder) -> None:
        picture, log = self._picture, self.model.order_log
        if self.name in picture.loads:
            is_set = self._trip.patients[0] in picture.taken_unbidden and self._trip.hospital not in picture.closed
            if order.hospital not in (None, self._trip.hospital) and not is_set:
                log.redirect()
                self._redirect(order.hospital or "")
            return
        is_driving = self.name in picture.journeys
        log.hear(order, is_driving)
        if order.site is None:
            self._halt()
        elif not picture.is_at(self.name, order.site):
            log.set_off(order)
            if is_driving:
                self._cut_short()
            self._go(order.site)
        elif is_driving:
            log.set_off(order)
        elif order.patients:
            self._load(order)

    @property
    def _trip(self) -> Trip:
        trip = self._begun[-1]
        assert isinstance(trip, Trip)
        return trip

    def _revise(self, **fields: float | str) -> None:
        self._begun[-1] = self._picture.loads[self.name] = replace(self._trip, **fields)  # type: ignore[arg-type]

    def _cut_short(self) -> None:
        move = self._begun[-1]
        assert isinstance(move, Move)
        self._begun[-1] = replace(move, end=self.model.now)

    def _halt(self) -> None:
        journey = self._picture.journeys.get(self.name)
        if journey and journey.is_on_the_map:
            self._picture.whereabouts[self.name] = journey.position(self.model.now)
            self.model.cancel(self._breakdown)
            self._after(0, self._finish)

    def _load(self, order: VehicleOrder) -> None:
        model, picture, now = self.model, self._picture, self.model.now
        if not picture.taken_unbidden.isdisjoint(order.patients):
            # The order was given before the other crew's report.
            return
        is_here = all(each in picture.waiting and picture.site_of(each) == order.site for each in order.patients)
        spaces = [model.effects.space(picture.world.patients[each]) for each in order.patients if is_here]
        if not (is_here and order.site and order.hospital and self._cabin.holds(spaces)):
            raise self._refusal(order)
        if not all(map(picture.is_ready, order.patients)):
            return
        model.order_log.set_off(order)
        site, hospital = order.site, order.hospital
        if instead := model.deviations.instead_of(order, self._cabin):
            picture.deviations.append((order, instead))
            picture.has_news = True
            order, hospital = instead, instead.hospital or hospital
        for patient in order.patients:
            del picture.waiting[patient]
            model.victims[patient].colour_when_loaded = model.victims[patient].colour
        load = picture.world.duties.minutes["load"]
        self._begin(Trip(self.name, order.patients, site, hospital, now + load, now, now, now))
        self._redirect(hospital)
        self._after(load, self._leave)
        model.stir()

    def _redirect(self, hospital: str) -> None:
        picture = self._picture
        if self.name in picture.journeys:
            end = self.model.now + self._drive(hospital, self._arrive)
        else:
            end = self._trip.start + self._way_to(picture.position_of(hospital))[1]
        self._revise(hospital=hospital, end=end, free=end + picture.world.duties.minutes["handover"])

    def _leave(self) -> None:
        self._revise(start=self.model.now)
        self._drive(self._trip.hospital, self._arrive)
        for patient in self._trip.patients:
            self.model.victims[patient].ride(self.name)

    def _arrive(self) -> None:
        model, trip, handover = self.model, self._trip, self._picture.world.duties.minutes["handover"]
        self._picture.has_drifted |= abs(model.now - trip.end) > NOTICED_MINUTES
        self._revise(end=model.now, free=model.now + handover)
        del self._picture.loads[self.name]
        model.order_log.complete(self.name)
        for patient in trip.patients:
            model.hospitals[trip.hospital].receive(patient)
        self._after(handover, self._finish)
