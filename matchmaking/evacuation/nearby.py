"""Of a whole register of hospitals, those that an evacuation could use. Planning with all takes many times as long."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from larrey.environment.planning_state import PatientState, PlanningState
from larrey.matchmaking.evacuation.expected import with_counts_filled_in
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.ontology.triage import SERIOUS, Triage

#: For each place and kind of patient: the fewest that are kept, and the fewest of those that lack nothing.
_FEWEST, _FEWEST_IDEAL = 8, 3


def with_hospitals_nearby(state: PlanningState, live: Timetable) -> PlanningState:
    """Those that the live plan has to do with, and the nearest that have a team and two beds for everybody."""
    patients = with_counts_filled_in(state).patients.values()
    counts = Counter(each.triage for each in patients)
    kinds = {(each.place, live.problem.rules.likeness(each.profile)): each for each in patients}
    kept = {*_in_use(live), *(name for each in kinds.values() for name in _nearest(live, each, counts))}
    return replace(state, hospitals={name: each for name, each in state.hospitals.items() if name in kept})


def _in_use(live: Timetable) -> Iterator[str | None]:
    state, decisions = live.problem.state, live.decisions
    yield from (*decisions.destinations.values(), *decisions.beds.values())
    yield from (trip.hospital for trips in decisions.trips.values() for trip in trips)
    yield from (hospital for hospital, _ in state.admitted.values())
    for patient in live.problem.everybody.values():
        yield from (patient.promised, patient.profile.pinned_hospital, patient.profile.leaves)
    yield from (part.hospital for each in state.vehicles.values() for part in (each.load, each.order) if part)


def _nearest(live: Timetable, patient: PatientState, counts: Counter[Triage]) -> Iterator[str]:
    problem, lacks = live.problem, live.problem.terms(patient).hospitals
    ranked = sorted(lacks, key=lambda name: (problem.ride(patient.profile.position, name, None), name))
    ranked.sort(key=lambda name: problem.hospitals[name].is_diverting)
    yield from [name for name in ranked if not lacks[name]][:_FEWEST_IDEAL]
    beds, teams = 0, 0
    for number, name in enumerate(ranked):
        has_teams = patient.triage not in SERIOUS or teams >= counts[patient.triage]
        if number >= _FEWEST and has_teams and beds >= 2 * counts.total():
            return
        yield name
        beds += sum(problem.hospitals[name].profile.capacity.wards.values())
        teams += len(problem.hospitals[name].teams_free.get(patient.triage, ()))
