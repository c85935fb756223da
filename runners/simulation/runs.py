"""Plays one seed under each policy, and says how each fared."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from statistics import fmean
from typing import Literal

from larrey.agents.policies.coordinated import Coordinated
from larrey.agents.policies.unaided import Unaided
from larrey.agents.scheduling.planner import Planner
from larrey.agents.solvers.schedule.budget import Budget
from larrey.environment.simulation.conditions import Conditions
from larrey.environment.simulation.model import Response
from larrey.environment.world import World
from larrey.matchmaking.problem import TransportProblem
from larrey.ontology.triage import LIVING, Triage

#: `schedule` follows `larrey schedule` as it is by default: its aims are the last arrivals, and it chooses the beds.
PolicyName = Literal["larrey", "schedule", "nearest", "round-robin"]


@dataclass(frozen=True)
class Experiment:
    world: World
    conditions: Conditions
    policies: tuple[str, ...]
    #: For each schedule that the coordinator makes.
    iterations: int
    seed: int


@dataclass(frozen=True)
class Run:
    survivors: float
    #: By true colour when loaded: the minutes of arrival, and the mean minutes since being hurt.
    arrivals: dict[Triage, list[float]]
    to_hospital: dict[Triage, float]
    left_behind: int
    #: By hospital: all its patients, those beyond its comfortable load, and their longest wait at the doors.
    hospitals: dict[str, tuple[int, int, float]]
    door_wait: float


def played(experiment: Experiment, number: int, policy: str, suitability: Callable[[str, str], float]) -> Response:
    model = Response(experiment.world, experiment.conditions, suitability, f"{experiment.seed}/{number}")
    world = model.picture.world
    if policy in ("nearest", "round-robin"):
        model.play(Unaided(world, in_turn=policy == "round-robin"))
    else:
        budget, is_larrey = Budget(iterations=experiment.iterations, seed=experiment.seed), policy == "larrey"
        model.play(
            Coordinated(world, Planner("tuned", budget, "weighted" if is_larrey else "last"), negotiates_beds=is_larrey)
        )
    return model


def true_suitability(world: World) -> Callable[[str, str], float]:
    problem = TransportProblem(world)

    @cache
    def suitability(patient: str, resource: str) -> float:
        if patient not in problem.patients:
            return 1
        matching, fleet = problem.matching(patient), problem.directory.fleet_of.get(resource)
        return (matching.hospitals[resource] if fleet is None else matching.fleets[fleet]).score

    return suitability


def run_batch(experiment: Experiment, numbers: range) -> dict[int, list[Run]]:
    suitability = true_suitability(experiment.world)
    return {
        number: [_outcome(played(experiment, number, each, suitability)) for each in experiment.policies]
        for number in numbers
    }


def _outcome(model: Response) -> Run:
    victims, carried = model.victims.values(), defaultdict(list)
    for victim in victims:
        if victim.colour_when_loaded and victim.arrived is not None:
            carried[victim.colour_when_loaded].append((victim.arrived, victim.arrived - victim.hurt_at))
    waits = [wait for doors in model.doors.values() for wait in doors.waits]
    return Run(
        survivors=sum(victim.survival for victim in victims),
        arrivals={colour: [minute for minute, _ in times] for colour, times in carried.items()},
        to_hospital={colour: fmean(minutes for _, minutes in times) for colour, times in carried.items()},
        left_behind=sum(victim.colour in LIVING and victim.arrived is None for victim in victims),
        hospitals={
            name: (each.arrivals, each.beyond_comfort, max(each.waits, default=0)) for name, each in model.doors.items()
        },
        door_wait=fmean(waits or [0]),
    )
