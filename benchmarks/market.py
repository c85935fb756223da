"""The market beside `classic`, beside itself at other sizes, and beside planning all again."""

import resource
from itertools import pairwise
from statistics import median

from comparison import Comparison, apart, timed
from disaster import Disaster

SIZES, JOINS = (200, 2000, 10_000), 20


def over_xmpp(protocol: str, seed: int) -> tuple[float, float, int]:
    """With the start of the embedded server and the logins, as a user has it."""
    from larrey.environment.generator import Case
    from larrey.runners import api

    plan, seconds = timed(api.plan, api.load(Case(200, seed).scenario()), protocol=protocol)
    return seconds, plan.cost, plan.messages.total


def beside_classic(seeds):
    ours, theirs = ([apart(over_xmpp, protocol, seed) for seed in seeds] for protocol in ("market", "classic"))
    costs = [one[1] / other[1] - 1 for one, other in zip(ours, theirs, strict=True)]
    messages = (f"{median(run[2] for run in runs):,.0f}" for runs in (ours, theirs))
    note = f"cost {min(costs):+.2%} to {max(costs):+.2%}; {' messages against '.join(messages)}"
    pairs = [(one[0], other[0]) for one, other in zip(ours, theirs, strict=True)]
    yield Comparison("`market` over XMPP, 200 patients", "`classic` over XMPP", pairs, note=note)


def in_memory(size: int, seed: int) -> tuple[float, float]:
    """Seconds, and the peak of the whole process in MB."""
    from larrey.runners import api

    world = api.load(Disaster(seed).scenario(size, round(0.3 * size)))
    _, seconds = timed(api.plan, world, transport="memory")
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def growth(seeds):
    runs = {size: [apart(in_memory, size, seed) for seed in seeds] for size in SIZES}
    for small, large in pairwise(SIZES):
        for part, unit in enumerate(("s", "MB")):
            pairs = [(one[part], other[part]) for one, other in zip(runs[large], runs[small], strict=True)]
            work = f"`market` in memory, {large:,} patients: {'memory' if part else 'time'}"
            yield Comparison(work, f"{small:,} patients", pairs, at_most=True, unit=unit)


def joining(seed: int) -> tuple[float, float]:
    """The seconds for one of the late victims at the median, and for the thousand before them."""
    import asyncio

    from larrey.agents.planning.assignment.incident import Incident
    from larrey.agents.protocols.market import MARKET
    from larrey.agents.runtime.counting import MessageCounter
    from larrey.agents.runtime.society import Society
    from larrey.agents.transports.memory import MemoryTransport
    from larrey.matchmaking.problem import TransportProblem
    from larrey.runners import api

    problem = TransportProblem(api.load(Disaster(seed).scenario(1000 + JOINS, 300)))
    society, names = Society(MemoryTransport(), MessageCounter()), list(problem.patients)
    incident = Incident(problem, MARKET, society)

    def plan_for(patients: list[str]) -> None:
        for patient in patients:
            incident.find(patient)
        asyncio.run(society.settle())

    plan_for([])
    _, all_again = timed(plan_for, names[:-JOINS])
    joins = [timed(plan_for, [name])[1] for name in names[-JOINS:]]
    assert all(held.hospital for held in incident.holdings().values())
    return median(joins), all_again


def joins(seeds):
    yield Comparison("one victim joins 1,000", "planning all again", [apart(joining, seed) for seed in seeds])
