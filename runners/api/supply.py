"""What depots send to the sites, and how well they are placed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from larrey.agents.planning.preparedness.placing import Placing
from larrey.agents.planning.preparedness.survey import Survey, readiness
from larrey.agents.planning.supply.round import dispatch_round
from larrey.agents.runtime.society import run_to_end
from larrey.environment.call_points import MOST_POINTS
from larrey.environment.reading.shapes import read_call_points, read_spots
from larrey.environment.stations import WhatIf
from larrey.environment.world import World
from larrey.matchmaking.supply.allocation import Allocation, SiteSummary
from larrey.matchmaking.supply.network import CostRule, DispatchRules, Shortage
from larrey.matchmaking.supply.readiness import Readiness
from larrey.matchmaking.supply.response import Measure
from larrey.matchmaking.warnings import held_back
from larrey.ontology.errors import refusal
from larrey.ontology.profiles import Position
from larrey.runners.arguments import File, checked, chosen_transport, counter_for, one_of, within


def sites(world: World) -> list[SiteSummary]:
    """The scenario's sites and those found from its victims, each with its counts and suggested requests."""
    return [SiteSummary.of(scene) for scene in world.scenes.values()]


def allocate(
    world: World,
    *,
    shortage: str = "priority",
    cost: str = "units",
    minute: float = 0,
    transport: str = "xmpp",
    seed: int = 0,
    seconds: float | None = None,
    faults: Mapping[str, float | str] | None = None,
    xmpp_server: str | None = None,
    xmpp_ca: File | None = None,
    trace: File | None = None,
) -> Allocation:
    """Lets depots, sites and their coordinator agree on who sends what where, setting off at `minute`."""
    world.require("depots")
    if not any(scene.requests for scene in world.scenes.values()):
        raise refusal(world.source, "there are none; list them, or list patients to have some suggested", "requests")
    shortage_rule, cost_rule = one_of("shortage", shortage, Shortage), one_of("cost", cost, CostRule)
    rules = replace(DispatchRules.within(seconds), shortage=shortage_rule, cost=cost_rule)
    carrier = chosen_transport(transport, seed, faults, xmpp_server, xmpp_ca)
    with counter_for(trace, None) as counter:
        allocation = run_to_end(dispatch_round(world, rules, carrier, counter, within("minute", minute, 0)))
    return allocation.model_copy(update={"warnings": [*held_back(world), *allocation.warnings]})


def prepare(
    world: World,
    resource: str,
    demand: int,
    *,
    region: File | None = None,
    road: File | None = None,
    calls: File | None = None,
    points: int | None = None,
    spacing: float | None = None,
    what_if: Sequence[Mapping[str, Any]] = (),
    add: int = 0,
    new_depots: int = 0,
    candidates: File | None = None,
    redistribute: bool = False,
    measure: str = "mean",
    worst: float | None = None,
    seconds: float | None = None,
    columns: Mapping[str, str] = {},
    crs: str | None = None,
) -> Readiness:
    """How soon `demand` units can be at each point, before and after the what-ifs and the solver's placings.

    `region` and `road` are text as on the command line, or the path of a GeoJSON file. `columns` are those of
    `calls`, and `crs` holds for `candidates` too.
    """
    if not (what_if or new_depots):
        world.require("depots")
    notes = list(world.notes)
    count = None if points is None else int(within("points", points, 1, MOST_POINTS))
    metres = None if spacing is None else within("spacing", spacing, 1)
    surveyed = read_call_points(world, notes, region, road, calls, count, metres, columns, crs)
    placing = Placing(
        int(within("add", add, 0)),
        int(within("new-depots", new_depots, 0)),
        redistribute,
        one_of("measure", measure, Measure),
        math.inf if worst is None else within("worst", worst, 0),
        [Position(*spot) for spot in read_spots(Path(candidates), world, notes, crs=crs)] if candidates else (),
        DispatchRules.within(seconds).seconds,
    )
    if worst is not None and not placing.is_asked:
        raise refusal("--worst", "needs --add, --new-depots or --redistribute")
    if candidates and not new_depots:
        raise refusal("--candidates", "needs --new-depots")
    changes = [checked(WhatIf, each, f"--{each.get('change', 'what-if')}".replace("_", "-")) for each in what_if]
    return readiness(Survey(world, resource, int(within("demand", demand, 1)), surveyed), changes, placing, notes)
