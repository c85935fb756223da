"""Says of a timetable when each patient's care begins and why there, and how full each hospital gets."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from larrey.environment.agenda import Trip
from larrey.environment.planning_state import PatientState
from larrey.environment.wards import NEVER, beds_left
from larrey.environment.world import World
from larrey.matchmaking.evacuation.choice import HospitalChoice, HospitalComparison, ride_and_wait
from larrey.matchmaking.evacuation.result import CareAssignment, CareLoad, Evacuation
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.evacuation.warnings import evacuation_warnings
from larrey.matchmaking.explanation import no_transport
from larrey.matchmaking.plan import Join, Repair
from larrey.matchmaking.results import MessageCounts
from larrey.ontology.capacities import are_teams_assumed
from larrey.ontology.triage import LIVING, SERIOUS, Triage


class EvacuationExplanation:
    """`world` gives the names, what was assumed in reading, and the patients who are not planned for.

    `decided` has the choices that were made in earlier rounds, with what was known then.
    """

    def __init__(self, timetable: Timetable, world: World, decided: Mapping[str, HospitalChoice] = {}) -> None:
        self._timetable, self._problem, self._world, self._decided = timetable, timetable.problem, world, decided
        self._records = {each.id: each for each in world.scenario.hospitals}
        self.choices = HospitalComparison(timetable, {name: each.title for name, each in self._records.items()})
        self._by_road: dict[tuple[str, object], float] = {}

    def evacuation(
        self,
        protocol: str,
        transport: str,
        messages: MessageCounts,
        joins: Sequence[Join] = (),
        changes: Sequence[Repair] = (),
    ) -> Evacuation:
        assignments, loads, survivors = self.assignments(), self.loads(), self._timetable.survivors
        bedless = Counter(each.triage for each in assignments if each.hospital is None)
        waiting = Counter(each.triage for each in assignments if each.vehicle is None)
        trips = (trip for trips in self._timetable.trips.values() for trip in trips)
        return Evacuation(
            assignments=assignments,
            cost=round(sum(each.triage in SERIOUS for each in assignments) - survivors, 6),
            objective="survivors",
            protocol=protocol,
            transport=transport,
            without_bed={colour: bedless[colour] for colour in LIVING},
            without_vehicle={colour: waiting[colour] for colour in LIVING},
            hospitals=loads,
            messages=messages,
            joins=list(joins),
            changes=list(changes),
            warnings=list(evacuation_warnings(self._timetable, self._world, assignments, loads)),
            survivors=round(survivors, 6),
            priority=self._problem.settings.priority,
            trips=sorted(trips, key=lambda trip: trip.start),
        )

    def assignments(self) -> list[CareAssignment]:
        """In the world's order. Its living patients whom the timetable does not know are left out."""
        everybody, colours = self._problem.everybody, {each.id: each.colour for each in self._world.scenario.patients}
        names = dict.fromkeys((*colours, *(name for name, each in everybody.items() if each.likelihood == 1)))
        return [
            self.assignment(name)
            if name in everybody
            else CareAssignment(patient=name, triage=colours[name], reason=no_transport(colours[name]))
            for name in names
            if name in everybody or colours[name] not in LIVING
        ]

    def assignment(self, name: str) -> CareAssignment:
        """For a patient who waits or is in a vehicle."""
        timetable, patient = self._timetable, self._problem.everybody[name]
        limit = self._problem.rules.judge.demand(patient.profile).time_limit
        needs_air = name in self._problem.patients and limit < math.inf and self._soonest_by_road(patient) > limit
        trip = timetable.trip_of.get(name)
        chance = round(timetable.chance(name) if trip else 0, 4) if patient.triage in SERIOUS else None
        if trip is None:
            return CareAssignment(
                patient=name,
                triage=patient.triage,
                hospital=timetable.hospital_of(name),
                reason=" ".join(self._why_left(patient)),
                needs_air=needs_air,
                chance=chance,
            )
        choice, care = self._decided.get(name) or self.choices.of(name), timetable.care[name]
        flies, places = trip.vehicle in self._problem.aircraft, self._problem.state.places
        leg = self._problem.times.leg(patient.profile.position, places[trip.hospital], flies)
        late = round(trip.end - patient.profile.found - limit, 2) if limit < math.inf else 0
        sentences = [*self._journey(patient, trip), choice.why]
        if late > 0:
            sentences.append(f"Arrives {max(1, late):.0f} min after the {limit:g} min limit.")
        return CareAssignment(
            patient=name,
            triage=patient.triage,
            vehicle=trip.vehicle,
            hospital=trip.hospital,
            eta=round(trip.end, 2),
            reason=" ".join(sentences),
            estimated=leg is not None and leg.estimated,
            needs_air=needs_air,
            care=round(care, 2) if care < NEVER else None,
            chance=chance,
            second=choice.second,
            late=late if late > 0 else None,
        )

    def loads(self) -> list[CareLoad]:
        loads = []
        for name, hospital in self._problem.hospitals.items():
            capacity, bound = hospital.profile.capacity, self._timetable.bound_for[name]
            loads.append(
                CareLoad(
                    hospital=name,
                    patients={colour: bound[colour] for colour in LIVING},
                    beds=capacity.wards,
                    comfortable=capacity.comfortable,
                    beds_assumed=name in self._world.assumed_beds,
                    teams={colour: len(hospital.teams_free[colour]) for colour in SERIOUS},
                    teams_assumed=name not in self._records or are_teams_assumed(self._records[name]),
                    over_capacity=sum(max(0, -left) for left in beds_left(capacity.wards, bound).values()),
                )
            )
        return loads

    def _journey(self, patient: PatientState, trip: Trip) -> Iterator[str]:
        ride, care = trip.end - trip.start, self._timetable.care[patient.id]
        if care >= NEVER:
            yield f"{ride:.0f} min ride, and no team there treats {patient.triage} patients."
        elif patient.triage in SERIOUS:
            yield f"{ride_and_wait(ride, care - trip.end)} for a team."
        else:
            yield f"{ride:.0f} min ride."
        if lack := self.choices.lack(patient, trip.hospital):
            yield f"The hospital {lack}."
        if lack := self.choices.shortfall(patient, self._problem.vehicles[trip.vehicle].profile):
            yield f"The vehicle {lack}."

    def _why_left(self, patient: PatientState) -> Iterator[str]:
        problem, suiting = self._problem, self._problem.terms(patient).hospitals
        if patient.id in problem.lapsed:
            yield f"The pin has lapsed: {problem.lapsed[patient.id]}."
        if patient.id not in problem.patients:
            yield "Loaded, with no way to any hospital."
        elif self._timetable.hospital_of(patient.id):
            cause = "no vehicle in service suits and can get through" if problem.vehicles else "there are no vehicles"
            yield f"Left: {cause}."
        elif not suiting:
            obstacles = {self.choices.shortfall(patient, each.profile) for each in problem.hospitals.values()}
            yield f"Left: every hospital {' or '.join(sorted(obstacles)) or 'is gone'}."
        elif all(problem.times.between(patient.place, each, False) == math.inf for each in suiting):
            yield "Left: cut off, with no open road to any hospital that suits."
        else:
            yield f"Left: no {'bed' if patient.triage is Triage.GREEN else 'hospital'} that suits is left."

    def _soonest_by_road(self, patient: PatientState) -> float:
        """From the call to hospital, if the nearest road vehicle that suits had nobody else to fetch."""
        problem, times = self._problem, self._problem.times
        if (key := (patient.place, problem.rules.likeness(patient.profile))) not in self._by_road:
            terms = problem.terms(patient)
            suiting = (name for name, kind in problem.classes.items() if kind in terms.vehicles)
            profiles = (problem.vehicles[name].profile for name in suiting if name not in problem.aircraft)
            approach = min((times.approach(each, patient.place, False) for each in profiles), default=0)
            ride = min((times.between(patient.place, each, False) for each in terms.hospitals), default=0)
            self._by_road[key] = approach + times.load + ride
        return self._by_road[key]
