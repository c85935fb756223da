"""From a world to a schedule: plays the scenario's events to the agents, who otherwise do as they were told."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from larrey.agents.planning.scheduling.planner import Planner
from larrey.agents.planning.scheduling.roster import Roster
from larrey.agents.roles.responder import CrewState
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.society import Society
from larrey.agents.solvers.schedule.arrays import GREEN, RED, YELLOW
from larrey.agents.solvers.schedule.bound import lower_bound
from larrey.agents.solvers.schedule.workload import Workload
from larrey.agents.transports.transport import Transport
from larrey.environment import timeline
from larrey.environment.agenda import Activity, Move, ScheduleSituation, held_up, span
from larrey.environment.changes import Change
from larrey.environment.world import World
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.scheduling.checker import Checker
from larrey.matchmaking.scheduling.schedule import Last, Reschedule, Schedule
from larrey.matchmaking.scheduling.summary import ScheduleSummary
from larrey.ontology.errors import UnsoundPlanError, refusal, some
from larrey.ontology.triage import LIVING


def moments(world: World) -> list[float]:
    """The minutes at which a schedule is made."""
    found = (each.found for each in world.scenario.patients if each.colour in LIVING)
    return sorted({0.0, *found, *(each.minute for each in world.scenario.changes if each.event != "loaded")})


def schedulable(world: World) -> TransportProblem:
    """Refuses what no schedule can be made for."""
    problem = TransportProblem(world)
    problem.refuse_impossible_pins()
    if twice := world.responders.keys() & {each.id for each in world.scenario.vehicles}:
        raise refusal(world.source, f"{some(sorted(twice))} cannot be both a responder and a vehicle", "responders")
    duties, kinds = world.duties, {each.type for each in world.scenario.responders}
    living = (each for each in world.scenario.patients if each.colour in LIVING and kinds)
    for duty in dict.fromkeys(duty for patient in living for duty in duties.chain(patient)):
        if not any(duties.slowness(kind, duty.skill) for kind in kinds):
            able = " or ".join(duties.able(duty.skill))
            cause = f"none can {duty.kind} in the {duty.zone}; add a {able}, or set durations.{duty.kind} to 0"
            raise refusal(world.source, cause, "responders")
    return problem


async def scheduled(
    world: World,
    planner: Planner,
    transport: Transport,
    counter: MessageCounter,
    watch: Callable[[float, Sequence[Activity]], None] | None = None,
) -> Schedule:
    """`watch` is called at each minute at which a schedule is made, with all that is then done or planned."""
    problem = schedulable(world)
    changes = defaultdict[float, list[Change]](list)
    for change in timeline.in_order(world):
        changes[change.minute] += [change] if change.event != "loaded" else []
    worlds, reschedules, current = [], [], timeline.at_start(world)
    async with transport:
        roster = Roster(world, Society(transport, counter), planner)
        for now in moments(world):
            standings = _as_planned(roster, now)
            for change in changes[now]:
                current = timeline.after(current, change, None)
                standings |= _held_up(world, standings, change) if change.event == "delay" else {}
            worlds.append((now, current))
            await roster.report(standings)
            changed = await roster.reschedule(current, now, {})
            if watch:
                watch(now, [each for standing in _as_planned(roster, math.inf).values() for each in standing.begun])
            if now:
                reschedules.append(
                    Reschedule(minute=now, causes=list(_causes(world, now, changes[now])), changed=changed)
                )
        await roster.report(_as_planned(roster, math.inf))

    done = [each for name in roster.names for each in roster.agent(name).standing.begun]
    if faults := Checker(worlds, done).violations():
        raise UnsoundPlanError(f"the {planner.method} search broke the rules: {'; '.join(faults[:5])}")
    account = ScheduleSummary(worlds, done, planner.obstacles)
    is_foreseeable = all(each.event in ("delay", "loaded") for each in world.scenario.changes)
    has_bound = is_foreseeable and not (reschedules and account.left_out)
    return Schedule(
        last=account.last,
        bound=_bound(problem, account.last) if has_bound else None,
        cost=account.cost,
        tasks=account.tasks,
        trips=account.trips,
        moves=account.moves,
        teams=account.teams,
        triage={name: each.triage for name, each in current.patients.items()},
        left_out=account.left_out,
        reschedules=reschedules,
        method=planner.method,
        transport=transport.name,
        messages=counter.counts(),
        warnings=list(account.warnings(planner.roaming)),
    )


def _as_planned(roster: Roster, now: float) -> dict[str, CrewState]:
    agents = ((name, roster.agent(name)) for name in roster.names)
    return {
        name: agent.standing._replace(
            begun=(*agent.standing.begun, *(each for each in agent.pending if span(each)[0] < now))
        )
        for name, agent in agents
    }


def _held_up(world: World, standings: dict[str, CrewState], delay: Change) -> dict[str, CrewState]:
    """What is under way takes that much longer, and one who is idle stays so. A crew is held up with its ambulance."""
    name, minutes, now = delay.responder or delay.vehicle or "", delay.minutes or 0, delay.minute
    riders = [each.id for each in world.scenario.responders if each.vehicle == name]
    first = standings[name].begun[:1]
    is_aboard = not first or (isinstance(first[0], Move) and first[0].end > now)
    delayed = {}
    for each in (name, *(riders if delay.vehicle and is_aboard else ())):
        begun, until = standings[each]
        if begun and span(begun[-1])[1] > now:
            delayed[each] = CrewState((*begun[:-1], held_up(begun[-1], now, minutes)), until)
        else:
            delayed[each] = CrewState(begun, max(now, until) + minutes)
    return delayed


def _causes(world: World, now: float, changes: Sequence[Change]) -> Iterator[str]:
    if found := [each.id for each in world.scenario.patients if each.found == now and each.colour in LIVING]:
        yield f"found {some(found)}"
    for each in changes:
        subject = each.patient or each.vehicle or each.hospital or each.responder or each.name
        yield each.event.replace("_", " ") + (f" ({subject})" if subject else "")


def _bound(problem: TransportProblem, last: Last) -> Last:
    """For yellow and for all, among the schedules that are as good for red."""
    job = Workload(ScheduleSituation(problem.world), problem, foresight=True).job
    red = last.red and lower_bound(job, (RED,), last.red)
    yellow = last.yellow and lower_bound(job, (YELLOW,), last.yellow)
    if yellow and last.yellow and last.red and (both := lower_bound(job, (RED, YELLOW), last.yellow)) > last.red + 1e-6:
        yellow = max(yellow, both)
    any_ = last.any and max(lower_bound(job, (RED, YELLOW, GREEN), last.any), red or 0, yellow or 0)
    return Last(**{name: each and round(each, 6) for name, each in (("red", red), ("yellow", yellow), ("any", any_))})
