"""What competent crews do with a radio and no plan: the most urgent first, to a hospital that has a bed."""

import math
from collections import Counter
from functools import cache

from larrey.agents.policies.staging import Staging, minutes_to
from larrey.environment.simulation.policy import Carry, Go, Help, Order, Picture
from larrey.environment.world import World
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.suitability import Fit
from larrey.ontology.triage import LIVING, Triage

#: A patient whose remaining tasks take no longer than this is worth waiting for.
_SOON_MINUTES = 10


class Unaided:
    """Takes the nearest hospital, or with `in_turn` each in its turn. What is meant for others is a last resort."""

    def __init__(self, world: World, in_turn: bool) -> None:
        self._in_turn, self._turn = in_turn, 0
        self._problem, self._staging = TransportProblem(world), Staging(world)
        self._types = {each.id: each.type for each in world.scenario.responders}
        self._seats = {each.id: world.duties.seats(each) for each in world.scenario.vehicles}
        #: The patient for whom each vehicle is on its way or waiting.
        self._claims: dict[str, str] = {}

    def update(self, picture: Picture) -> None:
        if self._problem.world is not picture.world:
            self._problem = TransportProblem(picture.world)

    def order_for(self, name: str, picture: Picture) -> Order | None:
        victims = picture.rumoured + Counter(map(picture.site_of, picture.waiting))
        if self._types and (first := self._staging.first_move(name, picture, victims)):
            return first
        order = self._for_responder(name, picture) if name in self._types else self._for_vehicle(name, picture)
        return order or (None if name in self._claims else self._staging.first_move(name, picture, picture.rumoured))

    def _for_responder(self, name: str, picture: Picture) -> Order | None:
        slowness, patients = picture.world.duties.slowness, picture.world.patients
        due = [
            (each, chain[0].skill)
            for each, chain in picture.waiting.items()
            if chain and each not in picture.being_helped
        ]
        doable = [(each, skill) for each, skill in due if slowness(self._types[name], skill)]
        if here := [(each, skill) for each, skill in doable if picture.is_at(name, picture.site_of(each))]:
            patient, _ = min(
                here,
                key=lambda pair: (
                    slowness(self._types[name], pair[1]),
                    LIVING.index(patients[pair[0]].triage),
                    len(picture.waiting[pair[0]]),
                ),
            )
            return Help(patient)
        ahead = (
            duty
            for each, chain in picture.waiting.items()
            if picture.is_at(name, picture.site_of(each))
            for duty in chain
        )
        is_done_here = not any(slowness(self._types[name], duty.skill) for duty in ahead)
        for site, skill in dict.fromkeys((picture.site_of(each), skill) for each, skill in doable):
            is_seen_to = any(
                slowness(kind, skill) and picture.is_at(other, site) for other, kind in self._types.items()
            )
            if (is_done_here or not is_seen_to) and minutes_to(picture, name, site) < math.inf:
                return Go(site)
        return None

    def _for_vehicle(self, name: str, picture: Picture) -> Order | None:
        self._claims.pop(name, None)
        world, claimed = picture.world, set(self._claims.values())
        away = cache(lambda site: minutes_to(picture, name, site))

        def rank(patient: str) -> tuple[bool, int, bool, float]:
            left = sum(world.duties.minutes[duty.kind] for duty in picture.waiting[patient])
            urgency = LIVING.index(world.patients[patient].triage)
            return left > _SOON_MINUTES, urgency, not picture.is_ready(patient), away(picture.site_of(patient))

        # One who is ready here is taken, whoever else was coming for them.
        open_to = (
            each
            for each in picture.waiting
            if each not in claimed or (picture.is_ready(each) and picture.is_at(name, picture.site_of(each)))
        )
        ranked = [
            each
            for each in sorted(open_to, key=rank)
            if self._may_carry(name, each) and away(picture.site_of(each)) < math.inf
        ]
        for patient in ranked:
            if not (hospitals := self._hospitals(name, patient, picture)):
                continue
            if not (picture.is_ready(patient) and picture.is_at(name, site := picture.site_of(patient))):
                self._claims[name] = patient
                return None if picture.is_at(name, picture.site_of(patient)) else Go(picture.site_of(patient))
            hospital, riders = self._choose(hospitals, picture), [patient]
            for other in (
                each for each in ranked if each != patient and picture.site_of(each) == site and picture.is_ready(each)
            ):
                are_walking = {world.patients[each].triage for each in (patient, other)} == {Triage.GREEN}
                fits = len(riders) < self._seats[name] and picture.has_bed(hospital, [*riders, other])
                riders += [other] if are_walking and fits and hospital in self._hospitals(name, other, picture) else []
            self._hand_on_claims(riders, ranked, picture)
            return Carry(tuple(riders), hospital)
        return None

    def _hand_on_claims(self, gone: list[str], ranked: list[str], picture: Picture) -> None:
        """A vehicle that was coming for one who has just left will take the next from that site."""
        for vehicle in [vehicle for vehicle, patient in self._claims.items() if patient in gone]:
            taken = {*gone, *self._claims.values()}
            nexts = (each for each in ranked if each not in taken and picture.site_of(each) == picture.site_of(gone[0]))
            self._claims[vehicle] = next(nexts, gone[0])

    def _may_carry(self, vehicle: str, patient: str) -> bool:
        problem = self._problem
        fits = problem.matching(patient).fleets
        pinned = problem.patients[patient].pinned_vehicle
        if pinned:
            return pinned == vehicle
        return _is_acceptable(fits[problem.directory.fleet_of[vehicle]], list(fits.values()))

    def _hospitals(self, vehicle: str, patient: str, picture: Picture) -> dict[str, float]:
        """Those that could take the patient now, with the minutes to each."""
        world, pinned = picture.world, picture.world.patients[patient].pinned_hospital
        legs = {
            each.id: each.air if world.flies(vehicle) else each.road
            for each in self._problem.matching(patient).shortlist.hospitals
        }
        minutes = {
            name: leg.minutes
            for name, leg in legs.items()
            if leg and pinned in (None, name) and picture.has_bed(name, [patient])
        }
        fits = {name: self._problem.matching(patient).hospitals[name] for name in minutes}
        return {name: each for name, each in minutes.items() if _is_acceptable(fits[name], list(fits.values()))}

    def _choose(self, hospitals: dict[str, float], picture: Picture) -> str:
        if not self._in_turn:
            return min(hospitals, key=hospitals.__getitem__)
        names = list(picture.world.hospitals)
        chosen = min(hospitals, key=lambda name: (names.index(name) - self._turn) % len(names))
        self._turn = names.index(chosen) + 1
        return chosen


def _is_acceptable(fit: Fit, among: list[Fit]) -> bool:
    return bool(fit.score) and (not fit.is_last_resort or all(each.is_last_resort for each in among if each.score))
