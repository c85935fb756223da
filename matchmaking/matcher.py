"""Matches a patient against the whole directory: clinical fit, reach, limits and stated suitability."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from larrey.environment.travel import Leg
from larrey.environment.world import World
from larrey.matchmaking.directory import Directory, Fleet
from larrey.matchmaking.shortlist import FleetMatch, HospitalMatch, Shortlist
from larrey.matchmaking.suitability import (
    LAST_RESORT,
    NO_STRETCHER,
    UNCONFIRMED,
    Demand,
    Factor,
    Fit,
    Judge,
    ResourceFeatures,
)
from larrey.ontology.profiles import PatientProfile

_STATED = (Factor(1, "has", "its suitability stated in the scenario"),)


@dataclass(frozen=True)
class Matching:
    """The outcome for one patient. `fleets` and `hospitals` hold every fit, also those of 0."""

    shortlist: Shortlist
    fleets: Mapping[int, Fit]
    hospitals: Mapping[str, Fit]
    time_limit: float
    #: The least minutes in which a road vehicle could bring the patient to a hospital that suits.
    by_road: float
    #: The hospitals to which no open road leads.
    roadless: frozenset[str]
    #: What the patient calls for and no hospital within reach offers.
    unmet: tuple[str, ...]

    @property
    def cut_off(self) -> bool:
        return 0 < len(self.roadless) == len(self.hospitals)

    @property
    def finds_no_stretcher(self) -> bool:
        return set(self.fleets.values()) == {NO_STRETCHER}

    @property
    def needs_air(self) -> bool:
        return self.by_road > self.time_limit and (self.cut_off or bool(self.shortlist.hospitals))


class Matchmaking:
    """What the matchmaker knows before any agent has spoken: the ontology, the map and the commander's figures."""

    def __init__(self, world: World) -> None:
        self.judge, self.travel = Judge(world.ontology), world.travel
        self.stated, self.load_minutes = world.scenario.suitability, world.scenario.durations.get("load", 0)
        self.drive = lru_cache(1 << 16)(self.travel.drive)

    def directory_of(self, world: World, earlier: Directory | None = None) -> Directory:
        return Directory(self.judge, world.vehicles.values(), world.hospitals.values(), self.stated, earlier)

    def match(self, patient: PatientProfile, directory: Directory) -> Matching:
        """Patients who differ only in their ids share one matching."""
        likeness = patient if patient.loaded or patient.id in self.stated else replace(patient, id="")
        if likeness not in directory.matchings:
            directory.matchings[likeness] = _Case(self, patient, directory).matching()
        matching: Matching = directory.matchings[likeness]
        return matching


class _Case:
    """The working for one patient."""

    def __init__(self, knowledge: Matchmaking, patient: PatientProfile, directory: Directory) -> None:
        self._knowledge, self._patient, self._directory = knowledge, patient, directory
        self._stated = knowledge.stated.get(patient.id, {})
        self._demand: Demand = knowledge.judge.demand(patient)
        self._fleet_fits: dict[int, Fit] = {}
        self._hospital_fits: dict[str, Fit] = {}

    def matching(self) -> Matching:
        fleets = [match for each in self._directory.fleets.items() if (match := self._reaching(*each))]
        reached = self._reachable(by_air=any(fleet.flies for fleet in fleets))
        hospitals = [match for match in reached if match.suitability]
        # By road and by air: the first vehicle there, and the shortest way on.
        soonest = [_least(fleet.minutes for fleet in fleets if fleet.flies is air) for air in (False, True)]
        by_road = (fleet.offer for fleet in self._directory.fleets.values() if not fleet.offer.flies)
        if all(self._knowledge.judge.veto(self._demand, offer) for offer in by_road):
            soonest[False] = 0
        legs = [[leg for each in hospitals if (leg := each.air if air else each.road)] for air in (False, True)]
        nearest = [Leg(_least(leg.minutes for leg in some), _least(leg.km for leg in some)) for some in legs]
        cheapest = _least(fleet.rate for fleet in fleets) if fleets else 1

        fleets = [self._limited_fleet(fleet, nearest[fleet.flies]) for fleet in fleets]
        hospitals = [self._limited_hospital(hospital, soonest, cheapest) for hospital in hospitals]
        offers = frozenset(self._directory.hospitals[each.id][1] for each in hospitals)
        is_judged = any(each.id not in self._stated for each in hospitals)
        fleets = sorted(
            (each for each in fleets if each.suitability), key=lambda each: (-each.suitability, each.minutes)
        )
        hospitals.sort(key=lambda each: (-each.suitability, _minutes(each.leg(None))))
        return Matching(
            Shortlist(tuple(fleets), tuple(hospitals)),
            self._fleet_fits,
            self._hospital_fits,
            self._demand.time_limit,
            by_road=soonest[False] + self._knowledge.load_minutes + nearest[False].minutes,
            roadless=frozenset(self._directory.hospitals) - {each.id for each in reached if each.road},
            unmet=self._knowledge.judge.unmet(self._demand, offers) if is_judged else (),
        )

    def _reaching(self, number: int, fleet: Fleet) -> FleetMatch | None:
        patient, vehicle, flies = self._patient, fleet.first, fleet.offer.flies
        fit = self._fit(vehicle.id, fleet.offer)
        if patient.loaded and vehicle.pinned_to == patient.id:
            leg: Leg | None = Leg(0, 0)
            fit = fit if fit.score else Fit.of(Factor(LAST_RESORT, "does not suit, but has", "the patient on board"))
        elif not flies:
            leg = self._knowledge.drive(vehicle.position, patient.position, patient.found)
        else:
            leg = self._knowledge.travel.fly_to_scene(vehicle, patient.position) if patient.landing else None
        if leg is None:
            fit = Fit.forbidden("has no", "landing place at the scene" if flies else "open road to the scene")
        elif vehicle.due > patient.found and not patient.loaded:
            leg = Leg(round(vehicle.due - patient.found + leg.minutes, 2), leg.km)
        self._fleet_fits[number] = fit
        return FleetMatch(number, fit.score, leg.minutes, vehicle.rate, flies) if leg and fit.score else None

    def _reachable(self, by_air: bool) -> list[HospitalMatch]:
        patient, matches = self._patient, []
        for hospital, offer in self._directory.hospitals.values():
            fit = self._fit(hospital.id, offer)
            road = self._knowledge.drive(patient.position, hospital.position, patient.found)
            can_land = by_air and offer.has_helipad
            air = self._knowledge.travel.fly(patient.position, hospital.position) if can_land else None
            if road or air:
                matches.append(HospitalMatch(hospital.id, fit.score, road, air))
            else:
                fit = Fit.forbidden("has no", "open road from the scene")
            self._hospital_fits[hospital.id] = fit
        if not patient.pinned_hospital and any(each.road and each.suitability > UNCONFIRMED for each in matches):
            # Or a patient would be flown to a last resort, only because no aircraft may stand idle.
            last = [each for each in matches if each.suitability == UNCONFIRMED and each.road]
            return [each._replace(air=None) if each in last else each for each in matches]
        return matches

    def _fit(self, resource: str, offer: ResourceFeatures) -> Fit:
        judge = self._knowledge.judge
        if resource in self._stated:
            return judge.veto(self._demand, offer) or _stated(self._stated[resource])
        return judge.fit(self._demand, offer)

    def _limited_fleet(self, fleet: FleetMatch, onward: Leg) -> FleetMatch:
        fit = self._fleet_fits[fleet.id]
        if math.isfinite(onward.minutes):
            fit = self._within_limits(fit, fleet.minutes + onward.minutes, fleet.rate * onward.km)
        elif fleet.flies:
            fit = Fit.forbidden("has no", "landing place at any hospital that suits")
        self._fleet_fits[fleet.id] = fit
        return fleet if fit.score == fleet.suitability else fleet._replace(suitability=fit.score)

    def _limited_hospital(self, hospital: HospitalMatch, soonest: list[float], rate: float) -> HospitalMatch:
        ways = [(wait, leg) for wait, leg in zip(soonest, (hospital.road, hospital.air), strict=True) if leg]
        minutes, fits = min(wait + leg.minutes for wait, leg in ways), self._hospital_fits
        if math.isfinite(minutes):
            fits[hospital.id] = self._within_limits(fits[hospital.id], minutes, rate * min(leg.km for _, leg in ways))
        score = fits[hospital.id].score
        return hospital if score == hospital.suitability else hospital._replace(suitability=score)

    def _within_limits(self, fit: Fit, minutes: float, cost: float) -> Fit:
        """Past a limit, even with the best partner, suitability falls in proportion. It never reaches 0."""
        minutes += self._knowledge.load_minutes
        limit, budget = self._demand.time_limit, self._patient.max_cost or math.inf
        if fit.factors is _STATED or (minutes <= limit and cost <= budget):
            return fit
        over = []
        if minutes > limit:
            over.append(Factor(limit / minutes, "takes at least", f"{minutes:.0f} min against a limit of {limit:g}"))
        if cost > budget:
            over.append(Factor(budget / cost, "costs at least", f"{cost:.1f} against a limit of {budget:g}"))
        return Fit.of(*fit.factors, *over)


@lru_cache(1024)
def _stated(score: float) -> Fit:
    return Fit(score, _STATED)


def _least(values: Iterable[float]) -> float:
    return min(values, default=math.inf)


def _minutes(leg: Leg | None) -> float:
    return leg.minutes if leg else math.inf


def under_pins(shortlist: Shortlist, patient: PatientProfile, directory: Directory) -> Shortlist:
    """What a patient may bargain for: only what it is pinned to, and no vehicle that is pinned to another."""
    owner = patient.id if patient.pinned_vehicle else None
    fleets = tuple(each for each in shortlist.fleets if directory.fleets[each.id].first.pinned_to == owner)
    hospitals = tuple(
        each
        for each in shortlist.hospitals
        if patient.pinned_hospital in {None, each.id} and (owner is None or any(map(each.leg, fleets)))
    )
    return Shortlist(fleets, hospitals)
