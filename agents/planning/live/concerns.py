"""Where what has happened falls short of what a patient needs: a crew's choice, or the hospital that one lies in."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from larrey.agents.planning.live.planner import Round
from larrey.environment.live.casualty import Casualty
from larrey.environment.live.patient_states import condition_of
from larrey.environment.planning_state import Load, PatientState
from larrey.matchmaking.evacuation.choice import HospitalComparison
from larrey.matchmaking.suitability import ResourceFeatures
from larrey.ontology.contamination import needs_of_the_contaminated, takes_the_contaminated
from larrey.ontology.triage import LIVING, SERIOUS

#: A hospital that a crew has chosen does harm if another would be so many minutes better on the patient's clock.
_HARMFUL_MINUTES = 15


class Harm(NamedTuple):
    patient: str
    #: To follow the vehicle's name. It tells of no injury.
    cause: str


class Referral(NamedTuple):
    """What the hospital lacks and another has, and the id by which a commander can keep the patient there."""

    lacks: tuple[str, ...]
    dismissal: str


class Concerns(NamedTuple):
    #: By vehicle.
    harms: Mapping[str, list[Harm]] = {}
    #: By tag.
    referrals: Mapping[str, Referral] = {}
    #: The tags of the contaminated who lie in a hospital that cannot wash them.
    unwashed: frozenset[str] = frozenset()


def concerns_in(outcome: Round) -> Concerns:
    choices, vehicles = HospitalComparison(outcome.timetable, {}), outcome.timetable.problem.vehicles
    harms = {name: list(_harms(outcome, choices, name, each.load)) for name, each in vehicles.items() if each.load}
    facts, ontology = outcome.facts, outcome.world.ontology
    admitted = (each for each in facts.casualties.values() if each.record.is_contaminated and each.arrived)
    unwashed = (
        each.id for each in admitted if not takes_the_contaminated(ontology, facts.hospitals.get(each.hospital or ""))
    )
    return Concerns(
        {name: each for name, each in harms.items() if each}, dict(_referrals(outcome)), frozenset(unwashed)
    )


def _harms(outcome: Round, choices: HospitalComparison, vehicle: str, load: Load) -> Iterator[Harm]:
    problem = outcome.timetable.problem
    for patient in load.patients:
        if problem.classes[vehicle] not in problem.terms(patient).vehicles:
            yield Harm(patient.id, "carries a patient whom it should not")
        elif not problem.holds(vehicle, load.patients):
            yield Harm(patient.id, "carries patients who should not ride together, or more than it has room for")
        if (trip := outcome.timetable.trip_of.get(patient.id)) and patient.id not in outcome.facts.at_the_door:
            casualty = outcome.facts.casualties[patient.id]
            if load.is_crews_choice and load.hospital and trip.hospital != load.hospital:
                named = outcome.facts.hospitals[load.hospital].title
                yield Harm(patient.id, f"has named {named}, to which no way is known, and is ordered elsewhere")
            if vehicle in problem.aircraft and trip.hospital not in problem.helipads:
                cause = "which is not known to have a helipad"
            elif trip.hospital not in problem.terms(patient).hospitals:
                cause = "which cannot treat everybody aboard"
            elif load.is_crews_choice and trip.hospital == load.hospital:
                cause = next(_against_choice(outcome, choices, casualty, patient), "")
            else:
                continue
            title = outcome.facts.hospitals[trip.hospital].title
            yield from [Harm(patient.id, f"is heading for {title}, {cause}")] if cause else []


def _against_choice(
    outcome: Round, choices: HospitalComparison, casualty: Casualty, patient: PatientState
) -> Iterator[str]:
    """A hospital that was ordered before the crew named it is no deviation, even if it was chosen for others' sake."""
    timetable, hospitals = outcome.timetable, outcome.facts.hospitals
    trip = timetable.trip_of[patient.id]
    if casualty.pin and casualty.pin.hospital not in (None, trip.hospital):
        yield "against the commander's pin"
    if timetable.problem.hospitals[trip.hospital].is_diverting:
        yield "which is diverting"
    before = [each.report.hospital for each in casualty.agreements if each.at <= casualty.boarded]
    if patient.triage in SERIOUS and before[-1:] != [trip.hospital]:
        best = min(choices.options(patient, trip), default=None)
        if best and timetable.clock(patient.id) - best.clock >= _HARMFUL_MINUTES:
            yield f"though the right care would begin sooner at {hospitals[best.hospital].title}"


def _referrals(outcome: Round) -> Iterator[tuple[str, Referral]]:
    facts, problem = outcome.facts, outcome.timetable.problem
    judge, ontology = problem.rules.judge, outcome.world.ontology
    offers = {name: judge.offer(each.profile) for name, each in problem.hospitals.items()}
    anywhere = frozenset[ResourceFeatures](offers.values())
    for tag, casualty in facts.casualties.items():
        hospital, dismissal = casualty.hospital or "", f"stay {len(casualty.stays)} {tag}"[:200]
        if not (casualty.arrived and hospital in offers) or facts.event("dismissal", dismissal):
            continue
        if casualty.record.colour in LIVING:
            demand = judge.demand(
                condition_of(casualty, casualty.record.colour, ontology, problem.state.places[hospital])
            )
            washing = needs_of_the_contaminated(ontology) if casualty.record.is_contaminated else ()
            demand = demand._replace(called_for=tuple(dict.fromkeys((*washing, *demand.needs, *demand.called_for))))
            nowhere = judge.unmet(demand, anywhere)
            if lacks := tuple(
                each for each in judge.unmet(demand, frozenset([offers[hospital]])) if each not in nowhere
            ):
                yield tag, Referral(lacks, dismissal)
