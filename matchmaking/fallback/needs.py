"""The needs that a transport officer can see, and which hospitals meet them, as the ontology says."""

from dataclasses import replace

from larrey.environment.planning_state import PatientState
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.fallback.lists import CHILD
from larrey.ontology.profiles import PatientProfile, Position, patient_description
from larrey.ontology.triage import LIVING, Triage

_OLDEST_CHILD = 30


class HospitalsByNeed:
    def __init__(self, problem: EvacuationProblem) -> None:
        self._problem, ontology = problem, problem.state.world.ontology
        ages = range(_OLDEST_CHILD + 1)
        adults = (age for age in ages if "Child" not in ontology.types(patient_description(Triage.RED, age, ())))
        self.child_under = next(adults, _OLDEST_CHILD)
        injuries = {each: ontology.label(each) for each in ontology.subclasses("Injury") if each != "Injury"}
        labels = {CHILD: CHILD, **injuries}
        #: By colour and need, the hospitals that meet it. A need that changes no choice is left out.
        self.met_at = {
            colour: {need: met for need in labels if (met := self._meeting(colour, need))} for colour in LIVING
        }
        # A red patient calls for much in any case, and that must not hide which hospitals lack what a need calls for.
        self.met_at[Triage.RED] = self.met_at[Triage.YELLOW] | self.met_at[Triage.RED]
        self.labels = {need: label for need, label in labels.items() if any(need in e for e in self.met_at.values())}

    def suited(self, colour: Triage, hospital: str) -> tuple[str, ...]:
        met_at = self.met_at[colour]
        return tuple(need for need in self.labels if need not in met_at or hospital in met_at[need])

    def _meeting(self, colour: Triage, need: str) -> set[str]:
        problem, judge = self._problem, self._problem.rules.judge
        plain = PatientState(PatientProfile("", colour, Position(0, 0)), "")
        needy = with_need(plain, need)
        usual, special = problem.terms(plain), problem.terms(needy)
        if (usual.hospitals, usual.last_resorts) == (special.hospitals, special.last_resorts):
            return set()

        def unmet(patient: PatientState, hospital: str) -> set[str]:
            offer = judge.offer(problem.hospitals[hospital].profile)
            return set(judge.unmet(judge.demand(patient.profile), frozenset([offer])))

        return {hospital for hospital in special.hospitals if unmet(needy, hospital) <= unmet(plain, hospital)}


def with_need(patient: PatientState, need: str) -> PatientState:
    profile = patient.profile
    return replace(patient, profile=replace(profile, age=0) if need == CHILD else replace(profile, injuries=(need,)))
