"""The rules by which rivals choose a hospital for a red or yellow patient."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from larrey.environment.simulation.policy import FieldKnowledge
from larrey.environment.wards import NEVER, care_begins
from larrey.ontology.capacities import teams_of
from larrey.ontology.triage import SERIOUS, Triage


class CandidateHospital(NamedTuple):
    hospital: str
    ride: float
    #: What the ride and a lack of some service would add to the patient's clock.
    clock: float


#: Chooses for a patient of some colour who is about to be loaded.
Rule: TypeAlias = Callable[[Triage, list[CandidateHospital], FieldKnowledge], str]


def nearest(colour: Triage, options: list[CandidateHospital], picture: FieldKnowledge) -> str:
    return min(options, key=lambda each: each.ride).hospital


class RoundRobin:
    def __init__(self) -> None:
        self._turn = 0

    def __call__(self, colour: Triage, options: list[CandidateHospital], picture: FieldKnowledge) -> str:
        names = list(picture.world.hospitals)
        chosen = min(options, key=lambda each: (names.index(each.hospital) - self._turn) % len(names)).hospital
        self._turn = names.index(chosen) + 1
        return chosen


class Quota:
    """A paper chart of each hospital's services and teams, and a tally of who was sent there. It hears of no walk-in.

    A hospital gets one patient for each team, and a further wave only once every other that suits has had as many,
    leaving aside those that are farther by more than a wave lasts.
    """

    def __init__(self, picture: FieldKnowledge) -> None:
        self._teams, self._sent = _teams(picture), Counter[tuple[str, Triage]]()
        self._corrections = 0

    def __call__(self, colour: Triage, options: list[CandidateHospital], picture: FieldKnowledge) -> str:
        if colour not in SERIOUS:
            return nearest(colour, options, picture)
        self._correct_tally(picture)

        def minutes(option: CandidateHospital) -> float:
            teams = self._teams[option.hospital][colour]
            waves = self._sent[option.hospital, colour] // teams if teams else NEVER
            return option.clock + waves * picture.world.scenario.settings.care_minutes[colour]

        chosen = min(options, key=minutes).hospital
        self._sent[chosen, colour] += 1
        return chosen

    def _correct_tally(self, picture: FieldKnowledge) -> None:
        """Crews that deviate tell it so."""
        for ordered, done in picture.deviations[self._corrections :]:
            for order, change in ((ordered, -1), (done, 1)):
                self._sent[order.hospital or "", picture.world.patients[order.patients[0]].triage] += change
        self._corrections = len(picture.deviations)


class Myopic:
    """Knows who is in care, who waits and who is on the way to each hospital. It takes this patient's least clock."""

    def __init__(self, picture: FieldKnowledge) -> None:
        self._teams = _teams(picture)

    def __call__(self, colour: Triage, options: list[CandidateHospital], picture: FieldKnowledge) -> str:
        if colour not in SERIOUS:
            return nearest(colour, options, picture)
        return min(options, key=lambda each: each.clock + self._wait(colour, each, picture)).hospital

    def _wait(self, colour: Triage, option: CandidateHospital, picture: FieldKnowledge) -> float:
        world, now, hospital = picture.world, picture.now, option.hospital
        care_minutes = world.scenario.settings.care_minutes[colour]
        arrives = now + world.duties.minutes["load"] + option.ride
        there = [each for each in picture.admissions.values() if (each.hospital, each.colour) == (hospital, colour)]
        busy = sorted(max(now, (each.care or 0) + care_minutes) for each in there if each.is_in_care)
        ahead = [each.arrived for each in there if each.care is None]
        for trip in (each for each in picture.loads.values() if each.hospital == hospital and each.end <= arrives):
            ahead += [trip.end for name in trip.patients if world.patients[name].triage is colour]
        teams_free = [now] * (self._teams[hospital][colour] - len(busy)) + busy
        return care_begins(teams_free, [*sorted(ahead), arrives], care_minutes)[-1] - arrives


def _teams(picture: FieldKnowledge) -> Mapping[str, Mapping[Triage, int]]:
    return {each.id: teams_of(picture.world.ontology, each) for each in picture.world.scenario.hospitals}
