"""Matchmaking's results for people: every resource with its score and a sentence that explains it."""

from dataclasses import dataclass

from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.shortlist import Kind
from larrey.matchmaking.suitability import Fit


@dataclass(frozen=True, slots=True)
class Match:
    kind: Kind
    id: str
    suitability: float
    why: str


def ranked_matches(problem: TransportProblem) -> dict[str, list[Match]]:
    """Of equally suitable resources the nearer comes first. A black patient has no matches."""
    ranked: dict[str, list[Match]] = {patient: [] for patient in problem.world.patients}
    for patient, matching in problem.matchings.items():
        for fleet in dict.fromkeys([*(each.id for each in matching.shortlist.fleets), *matching.fleets]):
            vehicles = problem.directory.fleets[fleet].vehicles
            ranked[patient] += [_match(Kind.VEHICLE, vehicle, matching.fleets[fleet]) for vehicle in vehicles]
        for hospital in dict.fromkeys([*(each.id for each in matching.shortlist.hospitals), *matching.hospitals]):
            ranked[patient].append(_match(Kind.HOSPITAL, hospital, matching.hospitals[hospital]))
    return ranked


def _match(kind: Kind, resource: str, fit: Fit) -> Match:
    return Match(kind, resource, fit.score, f"{resource} {fit.phrase}.")
