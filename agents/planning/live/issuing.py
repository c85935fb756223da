"""Turns a timetable into the orders that the log lacks, as far as the commander lets them go out."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from larrey.environment.live.casualty import IN_HOSPITAL, Casualty
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Heading, Order
from larrey.environment.wards import beds_left
from larrey.matchmaking.evacuation.explanation import EvacuationExplanation
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.shortlist import Holding
from larrey.ontology.chart import Stage
from larrey.ontology.triage import LIVING, Triage

#: An order is written again for a new time of arrival only if that differs by more than this many minutes.
_NOTICEABLE = 1
_NOTHING = Holding()
_TRAPPED = "Still trapped: the vehicle waits until the patient is freed."
_CONTAMINATED = "Still contaminated: the vehicle waits until the patient is decontaminated."
_HELD = "Transport is held."
_GONE = {Stage.LEFT: "Left without transport.", Stage.MERGED: "This tag stands for nobody."}


def holding_of(order: Event[Order] | None) -> Holding:
    return Holding(order.report.vehicle, order.report.hospital) if order else _NOTHING


def holdings_in(timetable: Timetable) -> dict[str, Holding]:
    """Each patient's hospital, and the vehicle that carries or is to fetch it now. One on a later trip has none."""
    problem = timetable.problem
    vehicles = {name: order.vehicle for order in timetable.orders.values() for name in order.patients}
    vehicles |= {
        each.id: name for name, state in problem.vehicles.items() if state.load for each in state.load.patients
    }
    return {
        name: Holding(vehicles.get(name), timetable.hospital_of(name)) for name in (*problem.state.patients, *vehicles)
    }


class Issuing:
    def __init__(
        self, facts: Facts, timetable: Timetable, agreed: Mapping[str, Holding], explanation: EvacuationExplanation
    ) -> None:
        self._facts, self._timetable, self._problem = facts, timetable, timetable.problem
        self._agreed, self._explanation = agreed, explanation
        self._is_held, self._is_vetted = facts.is_held, facts.is_vetted
        self._wanted = {name: agreed.get(name) or _unplanned(each) for name, each in facts.casualties.items()}

    def news(self) -> list[Order | Heading]:
        orders = list(self._orders())
        vehicles = {
            name: holding_of(self._facts.casualties[name].order).vehicle for name in self._problem.state.patients
        }
        vehicles |= {each.patient: each.vehicle for each in orders if each.issued and each.patient in vehicles}
        fetching = {vehicle: self._problem.patients[name].place for name, vehicle in vehicles.items() if vehicle}
        return [*orders, *self._headings(fetching)]

    def _orders(self) -> Iterator[Order]:
        waiting = self._waiting() if self._is_held or self._is_vetted else set()
        for name, casualty in self._facts.casualties.items():
            if name in self._problem.state.put_off:
                continue
            wanted, proposal = self._wanted[name], casualty.proposal
            is_new = proposal is None or wanted != holding_of(proposal) or _is_retriaged(casualty)
            is_new |= proposal is not None and casualty.is_underway and proposal.report.pin != _pin_of(casualty)
            if name in waiting:
                current = holding_of(casualty.order)
                kept = Holding(None, current.hospital if current.hospital == wanted.hospital else None)
                if is_stood_down := self._is_held and name in self._problem.patients and current != kept:
                    yield Order(patient=name, issued=True, hospital=kept.hospital, reason=_HELD)
                if is_new or is_stood_down:
                    yield self._order(casualty, issued=False)
            elif is_new or proposal is not casualty.order or self._is_retimed(casualty) or self._is_outdated(casualty):
                yield self._order(casualty, issued=True)

    def _is_retimed(self, casualty: Casualty) -> bool:
        eta, trip = casualty.order.report.eta if casualty.order else None, self._timetable.trip_of.get(casualty.id)
        return eta is not None and trip is not None and abs(trip.end - eta) > _NOTICEABLE

    def _is_outdated(self, casualty: Casualty) -> bool:
        reason = casualty.order.report.reason if casualty.order else ""
        if (reason == _HELD) != (casualty.id in self._problem.state.held) and not self._is_held:
            return True
        if casualty.id in self._agreed and self._wanted[casualty.id].vehicle:
            stated = next((each for each in (_TRAPPED, _CONTAMINATED) if reason.startswith(each)), None)
            if stated != self._obstacle(casualty):
                return True
        return self._explanation.choices.is_outdated(casualty.id, reason)

    def _obstacle(self, casualty: Casualty) -> str | None:
        """Why a patient who is planned for cannot be loaded yet."""
        if casualty.is_trapped:
            return _TRAPPED
        return _CONTAMINATED if self._problem.everybody[casualty.id].waits_for_decontamination else None

    def _is_crews_choice(self, tag: str) -> bool:
        vehicle = self._problem.vehicles.get(self._wanted[tag].vehicle or "")
        load = vehicle.load if vehicle and tag not in self._problem.patients else None
        return bool(load and load.is_crews_choice and load.hospital == self._wanted[tag].hospital)

    def _headings(self, fetching: Mapping[str, str]) -> Iterator[Heading]:
        """Nobody can approve an order to stand by, so none is given while orders are vetted."""
        current = {name: each.report.site for name, each in self._facts.headings.items()}
        planned, places = self._timetable.orders, self._problem.state.places
        for name in dict.fromkeys((*planned, *current)):
            site = planned[name].site if name in planned else None
            if self._is_held or (self._is_vetted and site != current.get(name)):
                site = None
            if (site := fetching.get(name, site)) != current.get(name):
                at = self._problem.vehicles[name].profile.position.keys if name in planned else ()
                where = {"lat": places[site].lat, "lon": places[site].lon} if site else {}
                yield Heading(vehicle=name, site=site, origin=at[-1] if at else None, **where)

    def _waiting(self) -> set[str]:
        """Whose new orders wait. An old order that clashes with an approved one is replaced without approval."""
        casualties = self._facts.casualties
        changed = {name for name in self._agreed if self._wanted[name] != holding_of(casualties[name].order)}
        on_scene = self._problem.state.patients if self._is_held else ()
        held = {name for name in on_scene if name in changed or self._wanted[name].vehicle}
        waiting = {name for name in changed - held if self._needs_approval(casualties[name])}
        while clashing := waiting.intersection(self._clashes(waiting, held)):
            waiting -= clashing
        return waiting | held

    def _needs_approval(self, casualty: Casualty) -> bool:
        wanted, pin, proposal = self._wanted[casualty.id], casualty.pin, casualty.proposal
        is_as_it_goes = casualty.stage is Stage.LOADED and wanted == (casualty.vehicle, casualty.destination)
        if not self._is_vetted or is_as_it_goes or self._is_crews_choice(casualty.id):
            return False
        if pin and pin.vehicle in (None, wanted.vehicle) and pin.hospital in (None, wanted.hospital):
            return False
        return not (proposal and holding_of(proposal) == wanted and self._facts.event("approval", proposal.id))

    def _clashes(self, waiting: set[str], held: set[str]) -> Iterator[str]:
        """Those whose order in force would be for a trip that cannot be made, or for a bed that is not there."""
        problem, riders, bound = self._problem, defaultdict(list), defaultdict[str | None, Counter[Triage]](Counter)
        in_force = {
            name: holding_of(self._facts.casualties[name].order) if name in waiting else self._wanted[name]
            for name in self._agreed.keys() - held
        }
        for name, (vehicle, hospital) in in_force.items():
            riders[vehicle if name in problem.patients else self._wanted[name].vehicle].append(name)
            bound[hospital][problem.everybody[name].triage] += 1
        for vehicle, names in riders.items():
            if vehicle and not self._can_take(vehicle, names, {in_force[each].hospital for each in names}):
                yield from names
        for name, (_, hospital) in in_force.items():
            if hospital and hospital != self._wanted[name].hospital:
                state, colour = problem.hospitals.get(hospital), problem.everybody[name].triage
                if (
                    not state
                    or state.is_diverting
                    or beds_left(state.profile.capacity.wards, bound[hospital])[colour] < 0
                ):
                    yield name

    def _can_take(self, vehicle: str, names: list[str], hospitals: set[str | None]) -> bool:
        problem = self._problem
        if (state := problem.vehicles.get(vehicle)) is None or len(hospitals) > 1:
            return False
        if state.load:
            return problem.patients.keys().isdisjoint(names)
        patients = [problem.patients[each] for each in names]
        return problem.holds(vehicle, patients) and len({each.place for each in patients}) == 1

    def _order(self, casualty: Casualty, issued: bool) -> Order:
        name, (vehicle, hospital) = casualty.id, self._wanted[casualty.id]
        order = Order(
            patient=name, issued=issued, vehicle=vehicle, hospital=hospital, pin=_pin_of(casualty), seen=self._facts.seq
        )
        if name not in self._agreed:
            reason = _HELD if name in self._problem.state.held else _why_not_planned(self._facts, casualty)
            return order.model_copy(update={"reason": reason})
        assignment, obstacle = self._explanation.assignment(name), self._obstacle(casualty)
        fields = assignment.model_dump(include={"reason", "estimated", "needs_air", *(["eta"] if vehicle else [])})
        if vehicle and obstacle:
            fields["reason"] = f"{obstacle} {assignment.reason}"
        elif self._is_crews_choice(name):
            is_there = name in self._facts.at_the_door
            fields["reason"] = (
                "Another patient of this trip has arrived." if is_there else "The crew has named the hospital."
            )
        elif assignment.vehicle and not vehicle:
            is_next = name in self._timetable.decisions.trips[assignment.vehicle][0].patients
            is_near = is_next and not self._problem.vehicles[assignment.vehicle].load
            wait = "A vehicle is named when it can load." if is_near else "Goes on a later trip."
            wait = {_TRAPPED: "Goes once freed.", _CONTAMINATED: "Goes once decontaminated."}.get(obstacle or "", wait)
            fields["reason"] = f"{wait} {assignment.reason}"
        if (planned := self._problem.everybody[name].triage) is not casualty.record.colour:
            how = "loaded" if casualty.stage is Stage.LOADED else "sent all the same"
            fields["reason"] = f"Is {casualty.record.colour.as_state} and {how}, so has a {planned} patient's place."
            fields["reason"] = f"{obstacle} {fields['reason']}" if vehicle and obstacle else fields["reason"]
        return order.model_copy(update=fields)


def _pin_of(casualty: Casualty) -> str | None:
    return casualty.pinning.id if casualty.pinning else None


def _unplanned(casualty: Casualty) -> Holding:
    if casualty.stage in IN_HOSPITAL:
        return Holding(casualty.vehicle, casualty.hospital)
    return Holding(casualty.vehicle, casualty.destination) if casualty.stage is Stage.LOADED else _NOTHING


def _is_retriaged(casualty: Casualty) -> bool:
    """The reason of an order speaks of the colour."""
    if not (casualty.is_underway and casualty.proposal and casualty.taggings):
        return False
    last = casualty.taggings[-1]
    return last.seq > casualty.proposal.seq and any(each.at == last.at for each in casualty.triages)


def _why_not_planned(facts: Facts, casualty: Casualty) -> str:
    colour = casualty.record.colour
    if not casualty.is_underway:
        return _GONE.get(casualty.stage, "In hospital.")
    if casualty.id in facts.brought_in:
        return "Another patient of this trip has arrived."
    if colour in LIVING:
        return "No position is known, and the incident has no site."
    if colour is Triage.UNTRIAGED:
        return "Not triaged yet: no transport until then."
    return f"Triaged {colour}: no transport{'' if colour is Triage.BLACK else ' until triaged again'}."
