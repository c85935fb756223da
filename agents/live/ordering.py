"""Turns what the agents have agreed into orders, as far as the commander lets them go out."""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import datetime
from functools import lru_cache

from larrey.environment.live.casualty import IN_HOSPITAL, Casualty
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.layout import Posture
from larrey.environment.live.reports import Order
from larrey.matchmaking.explanation import Explanation
from larrey.matchmaking.problem import Holdings, TransportProblem
from larrey.matchmaking.shortlist import Holding
from larrey.ontology.chart import Stage
from larrey.ontology.triage import LIVING, Triage

#: An order is written again for a new time of arrival only if that differs by this many minutes.
_NOTICEABLE = 0.1
_NOTHING, _holding = Holding(), lru_cache(4096)(Holding)
_GONE = {Stage.LEFT: "Left without transport.", Stage.MERGED: "This tag stands for nobody."}


def holding_of(order: Event[Order] | None) -> Holding:
    return _holding(order.report.vehicle, order.report.hospital) if order else _NOTHING


class Ordering:
    def __init__(
        self, facts: Facts, posture: Posture, problem: TransportProblem, agreed: Holdings, now: datetime
    ) -> None:
        self._facts, self._posture, self._problem, self._now = facts, posture, problem, now
        self._agreed, self._is_held, self._is_vetted = agreed, facts.is_held, facts.is_vetted
        self.wanted = {name: self._wanted(casualty) for name, casualty in facts.casualties.items()}
        # The explanation counts each patient's minutes from being found.
        self._set_off: dict[str, float] = {}
        self._explanation = Explanation(problem, agreed, self._set_off)

    def orders(self, rematched: Collection[str]) -> Iterator[Order]:
        """Only what differs from the log."""
        waiting = self._waiting() if self._is_held or self._is_vetted else set()
        for name, casualty in self._facts.casualties.items():
            wanted, current, proposal = self.wanted[name], holding_of(casualty.order), casualty.proposal
            is_new = proposal is None or wanted != holding_of(proposal) or self._is_retriaged(casualty)
            if name in waiting:
                kept = Holding(None, current.hospital if current.hospital == wanted.hospital else None)
                if is_stood_down := self._is_held and casualty.stage is not Stage.LOADED and current != kept:
                    yield Order(patient=name, issued=True, hospital=kept.hospital, reason="Transport is held.")
                if is_new or is_stood_down:
                    yield self._order(casualty, issued=False)
            elif is_new or proposal is not casualty.order:
                yield self._order(casualty, issued=True)
            elif wanted.vehicle and proposal and self._posture.companions.get(name, name) in rematched:
                order = self._order(casualty, issued=True)
                if abs((order.eta or 0) - (proposal.report.eta or 0)) >= _NOTICEABLE:
                    yield order

    @staticmethod
    def _is_retriaged(casualty: Casualty) -> bool:
        """The reason of an order speaks of the colour."""
        if not (casualty.is_underway and casualty.proposal and casualty.taggings):
            return False
        last = casualty.taggings[-1]
        return last.report.triage is not None and last.seq > casualty.proposal.seq

    def _wanted(self, casualty: Casualty) -> Holding:
        if casualty.id in self._agreed:
            return self._agreed[casualty.id]
        if leader := self._posture.companions.get(casualty.id):
            return self._agreed[leader]
        if casualty.stage in IN_HOSPITAL:
            return Holding(casualty.vehicle, casualty.hospital)
        return Holding(casualty.vehicle, casualty.destination) if casualty.stage is Stage.LOADED else _NOTHING

    def _waiting(self) -> set[str]:
        """An approved order takes along those that must give way to it, so that no two in force ever clash."""
        casualties = self._facts.casualties
        changed = [
            casualties[name] for name, wanted in self.wanted.items() if wanted != holding_of(casualties[name].order)
        ]
        fetched = (casualties[name] for name, wanted in self.wanted.items() if wanted.vehicle)
        held = {
            each.id
            for each in ((*changed, *fetched) if self._is_held else ())
            if each.id in self._agreed and each.stage is not Stage.LOADED
        }
        waiting = {each.id for each in changed if each.id not in held and self._needs_approval(each)}
        while clashing := self._in_the_way(waiting, held):
            waiting -= clashing
        return waiting | held

    def _needs_approval(self, casualty: Casualty) -> bool:
        wanted, pin, proposal = self.wanted[casualty.id], casualty.pin, casualty.proposal
        if not self._is_vetted or casualty.id not in self._agreed:
            return False
        if casualty.stage is Stage.LOADED and wanted.hospital == casualty.destination:
            return False
        if pin and pin.vehicle in (None, wanted.vehicle) and pin.hospital in (None, wanted.hospital):
            return False
        return not (proposal and holding_of(proposal) == wanted and self._facts.event("approval", proposal.id))

    def _in_the_way(self, waiting: set[str], held: set[str]) -> set[str]:
        hospitals, patients, casualties = self._problem.world.hospitals, self._problem.patients, self._facts.casualties
        in_force = {
            name: holding_of(casualties[name].order) if name in waiting else self.wanted[name]
            for name in self._agreed.keys() - held
        }
        wards = {
            name: (hospital, hospitals[hospital].capacity.ward(patients[name].triage))
            for name, (_, hospital) in in_force.items()
            if hospital in hospitals
        }
        seats, beds = Counter(each.vehicle for each in in_force.values() if each.vehicle), Counter(wards.values())

        def clashes(name: str) -> bool:
            (vehicle, hospital), ward = in_force[name], wards.get(name)
            is_full = ward and hospital and beds[ward] > hospitals[hospital].capacity.wards[ward[1]]
            is_lost = vehicle and (seats[vehicle] > 1 or vehicle not in self._problem.world.vehicles)
            return bool(is_lost or (is_full and hospital != self.wanted[name].hospital))

        return set(filter(clashes, waiting))

    def _order(self, casualty: Casualty, issued: bool) -> Order:
        name, (vehicle, hospital) = casualty.id, self.wanted[casualty.id]
        order = Order(patient=name, issued=issued, vehicle=vehicle, hospital=hospital)
        if leader := self._posture.companions.get(name):
            eta = self._order(self._facts.casualties[leader], issued).eta
            return order.model_copy(update={"eta": eta, "reason": f"Rides with {leader}."})
        if name not in self._agreed:
            return order.model_copy(update={"reason": _why_not_planned(casualty)})
        found = self._facts.minute(casualty.found)
        self._set_off[name] = self._facts.minute(self._setting_off(casualty, vehicle)) - found
        assignment = self._explanation.assignment(self._problem.patients[name])
        eta = None if assignment.eta is None else round(assignment.eta + found, 2)
        return order.model_copy(
            update=assignment.model_dump(include={"reason", "estimated", "needs_air"}) | {"eta": eta}
        )

    def _setting_off(self, casualty: Casualty, vehicle: str | None) -> datetime:
        if casualty.stage is Stage.LOADED and casualty.vehicle == vehicle:
            since = casualty.since
        else:
            since = (
                casualty.ordered_at
                if casualty.ordered_at and holding_of(casualty.order).vehicle == vehicle
                else self._now
            )
        return max(since, self._posture.fixed_at.get(vehicle or "", since))


def _why_not_planned(casualty: Casualty) -> str:
    colour = casualty.record.colour
    if not casualty.is_underway:
        return _GONE.get(casualty.stage, "In hospital.")
    if colour in LIVING:
        return "No position is known, and the incident has no site."
    if colour is Triage.UNTRIAGED:
        return "Not triaged yet: no transport until then."
    return f"Triaged {colour}: no transport{'' if colour is Triage.BLACK else ' until triaged again'}."
