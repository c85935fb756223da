"""Plays one seed under each policy, and says how each fared."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from larrey.agents.planning.scheduling.planner import Planner
from larrey.agents.policies.capabilities import Capabilities
from larrey.agents.policies.destinations import Myopic, Quota, RoundRobin, Rule, nearest
from larrey.agents.policies.fallback import LinkLost
from larrey.agents.policies.live import LivePolicy
from larrey.agents.policies.responders import StandingOrders
from larrey.agents.policies.rival import Rival
from larrey.agents.policies.scheduled import Scheduled
from larrey.agents.protocols.catalogue import find_evacuation_protocol
from larrey.agents.solvers.schedule.budget import Budget
from larrey.environment.simulation.conditions import Conditions
from larrey.environment.simulation.model import Response
from larrey.environment.simulation.order_log import Cause
from larrey.environment.simulation.policy import Admission, FieldKnowledge
from larrey.environment.wards import beds_left
from larrey.environment.world import World
from larrey.ontology.errors import refusal
from larrey.ontology.profiles import Capacity
from larrey.ontology.triage import LIVING, SERIOUS, Triage

_POLICIES = ("larrey", "schedule", "nearest", "round-robin", "quota", "myopic")


@dataclass(frozen=True)
class Experiment:
    world: World
    conditions: Conditions
    policies: tuple[str, ...]
    #: For each schedule that the policy `schedule` makes.
    iterations: int
    seed: int


class HospitalIntake(NamedTuple):
    """Of one hospital, with those who walked in."""

    patients: int
    beyond_comfortable: int
    beyond_beds: int
    longest_wait: float


@dataclass(frozen=True)
class SimulationRun:
    survivors: float
    #: By true colour when loaded: the minutes of arrival, and the mean minutes since being hurt.
    arrivals: dict[Triage, list[float]]
    to_hospital: dict[Triage, float]
    left_behind: int
    walk_ins: int
    hospitals: dict[str, HospitalIntake]
    door_wait: float
    orders: int
    changes: Counter[Cause]


def known_policy(name: str) -> str:
    """A protocol's file stands for `larrey` with that protocol. Raises `InputError`."""
    if name.endswith(".py"):
        find_evacuation_protocol(name)
    elif name not in _POLICIES:
        raise refusal("policy", f"'{name}' is not one of {', '.join(_POLICIES)}, nor a Python file")
    return name


def played(experiment: Experiment, number: int, policy: str, capabilities: Capabilities) -> Response:
    model = Response(experiment.world, experiment.conditions, capabilities, f"{experiment.seed}/{number}")
    world, responders = model.picture.world, StandingOrders(experiment.world)
    if policy == "larrey" or policy.endswith(".py"):
        live = LivePolicy(world, "peer" if policy == "larrey" else find_evacuation_protocol(policy))
        lost_at = experiment.conditions.link_lost_at
        model.play(live if lost_at is None else LinkLost(live, lost_at, capabilities), responders)
    elif policy == "schedule":
        # Beside other policies it must leave the responders alone, or it would be compared on more than transport.
        is_alone = len(experiment.policies) <= 1
        planner = Planner("tuned", Budget(iterations=experiment.iterations, seed=experiment.seed))
        scheduled = Scheduled(world, planner, directs_responders=is_alone)
        model.play(scheduled, scheduled if is_alone else responders)
    else:
        model.play(Rival(model.picture, capabilities, _rule(policy, model.picture)), responders)
    return model


def run_batch(experiment: Experiment, numbers: range) -> dict[int, list[SimulationRun]]:
    capabilities = Capabilities(experiment.world)
    return {
        number: [outcome(played(experiment, number, each, capabilities)) for each in experiment.policies]
        for number in numbers
    }


def outcome(model: Response) -> SimulationRun:
    admissions, carried, by_hospital = model.picture.admissions, defaultdict(list), defaultdict(list)
    for name, admission in admissions.items():
        by_hospital[admission.hospital].append(admission)
        if colour := (victim := model.victims[name]).colour_when_loaded:
            carried[colour].append((admission.arrived, admission.arrived - victim.hurt_at))
    return SimulationRun(
        survivors=model.survivors(model.conditions.true_survival or model.conditions.survival),
        arrivals={colour: [minute for minute, _ in times] for colour, times in carried.items()},
        to_hospital={colour: fmean(minutes for _, minutes in times) for colour, times in carried.items()},
        left_behind=sum(each.colour in LIVING and name not in admissions for name, each in model.victims.items()),
        walk_ins=len(admissions) - sum(map(len, carried.values())),
        hospitals={name: _intake(each.capacity, by_hospital[name]) for name, each in model.truth.hospitals.items()},
        door_wait=fmean(_waits(list(admissions.values())) or [0]),
        orders=model.order_log.orders,
        changes=model.order_log.changes,
    )


def _rule(policy: str, picture: FieldKnowledge) -> Rule:
    rules: dict[str, Rule] = {
        "nearest": nearest,
        "round-robin": RoundRobin(),
        "quota": Quota(picture),
        "myopic": Myopic(picture),
    }
    return rules[policy]


def _intake(capacity: Capacity, admissions: list[Admission]) -> HospitalIntake:
    left = beds_left(capacity.wards, Counter(each.colour for each in admissions))
    return HospitalIntake(
        len(admissions),
        max(0, len(admissions) - capacity.comfortable),
        sum(max(0, -each) for each in left.values()),
        max(_waits(admissions), default=0),
    )


def _waits(admissions: list[Admission]) -> list[float]:
    """For a team, of the red and yellow patients who got one."""
    return [each.care - each.arrived for each in admissions if each.colour in SERIOUS and each.care is not None]
