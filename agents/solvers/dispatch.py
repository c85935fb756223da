"""Solves allocation and dispatch: in independent parts, and as a plain network wherever that is enough."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from larrey.agents.solvers.dispatch_model import DispatchModel, Solved
from larrey.environment.geometry import Flags, Ints
from larrey.matchmaking.supply.network import NONE, DispatchRules, Network

#: A part with more arcs than this is first solved on its most promising ones, to have a good answer in time.
_MANY_ARCS = 1000
_NEAREST_LOTS = 4


def solve(network: Network, rules: DispatchRules) -> Solved:
    """The pins must be able to hold. At any time limit the answer is a valid allocation."""
    deadline, sent = time.monotonic() + rules.seconds, np.zeros(len(network.lot), np.int64)
    plain = replace(rules, cost="units") if rules.cost == "routes" else rules
    for arcs in _independent_parts(network, by_carriers=False):
        sent[arcs] = DispatchModel(network.only(arcs), carried=False).best(plain).sent
    parts = [
        (arcs, part)
        for arcs in _independent_parts(network, by_carriers=True)
        if not (part := network.only(arcs)).has_carriers_for(sent[arcs]) or rules.cost == "routes"
    ]
    gain_open = cost_open = 0.0
    for number, (arcs, part) in enumerate(parts):
        solved = _solve_in_full(part, rules, (deadline - time.monotonic()) / (len(parts) - number), sent[arcs])
        # Carriers and routes cannot add to what the plain network delivers.
        most = max(0, round(float(part.worth(rules.shortage) @ (sent[arcs] - solved.sent)), 9))
        gain_open, cost_open = gain_open + min(solved.gain_open, most), cost_open + solved.cost_open
        sent[arcs] = solved.sent
    return Solved(sent, gain_open, cost_open)


def keeping_pins(network: Network) -> Ints | None:
    """The least that can be sent under the pins, or None if they cannot all hold."""
    arcs = np.flatnonzero(network.ordered > 0)
    if not np.isin(np.flatnonzero(network.pinned > 0), network.pin[arcs]).all():
        return None
    sent = np.zeros(len(network.lot), np.int64)
    if len(arcs):
        if (found := DispatchModel(network.only(arcs), carried=True).any()) is None:
            return None
        sent[arcs] = found
    return sent


def _solve_in_full(network: Network, rules: DispatchRules, seconds: float, plain: Ints) -> Solved:
    began = time.monotonic()
    start = plain.copy() if network.has_carriers_for(plain) else _loaded_greedily(network, rules, plain)
    for share, wished, nearest in ((0.2, start, 0), (0.6, plain, _NEAREST_LOTS)) if len(plain) > _MANY_ARCS else ():
        arcs = _promising(network, start + wished > 0, nearest)
        if arcs.any():
            model = DispatchModel(network.only(arcs), carried=True)
            start[arcs] = model.best(rules, began + share * seconds, start[arcs]).sent
    return DispatchModel(network, carried=True).best(rules, began + seconds, start)


def _promising(network: Network, used: Flags, nearest: int) -> Flags:
    """The arcs beside those in use between the same depot and site, and each request's shortest."""
    convoy, _ = network.convoys(np.arange(len(used)))
    order = np.lexsort((network.minutes, network.request))
    ranks = np.arange(len(order)) - np.searchsorted(network.request[order], network.request[order])
    promising = np.isin(convoy, convoy[used])
    promising[order[ranks < nearest]] = True
    return promising


def _independent_parts(network: Network, by_carriers: bool) -> Iterator[Ints]:
    """The arcs of each part that shares no lot, request or pin with the rest, and no carriers if those count."""
    firsts = np.cumsum([len(network.stock), len(network.asked), len(network.pinned), len(network.carriers)])
    carried, pinned = network.is_carried & by_carriers, network.pin != NONE
    tails = np.concatenate([network.lot, network.lot[pinned], network.lot[carried]])
    heads = np.concatenate(
        [firsts[0] + network.request, firsts[1] + network.pin[pinned], firsts[2] + network.depot[network.lot[carried]]]
    )
    links = coo_array((np.ones(len(tails)), (tails, heads)), shape=(firsts[3], firsts[3]))
    parts = connected_components(links.tocsr(), directed=False)[1][network.lot] if len(tails) else tails
    return (np.flatnonzero(parts == part) for part in np.unique(parts))


def _loaded_greedily(network: Network, rules: DispatchRules, wished: Ints) -> Ints:
    """A valid start: what the pins order, then the most valuable arcs, those of `wished` first, while all fits."""
    in_part = np.isin(np.arange(len(network.pinned)), network.pin)
    sent = keeping_pins(network.with_pins(np.where(in_part, network.pinned, NONE)))
    assert sent is not None
    stock, asked, carriers = network.stock.tolist(), network.asked.tolist(), network.carriers.tolist()
    spare_room = Counter[tuple[int, int]]()

    def take(arc: int, units: int) -> int:
        lot, request = network.lot[arc], network.request[arc]
        depot, units = network.depot[lot], min(units, stock[lot], asked[request])
        if units and depot != NONE and carriers[depot] != NONE:
            convoy, size = (depot, network.site[request]), int(network.per_carrier[depot])
            units = min(units, spare_room[convoy] + size * carriers[depot])
            called_out = max(0, -((spare_room[convoy] - units) // size))
            carriers[depot] -= called_out
            spare_room[convoy] += size * called_out - units
        stock[lot] -= units
        asked[request] -= units
        return units

    for arc in np.flatnonzero(sent).tolist():
        take(arc, int(sent[arc]))
    order = np.lexsort((network.minutes, wished == 0, -network.worth(rules.shortage)))
    for arc in order[network.ordered[order] == NONE].tolist():
        sent[arc] += take(arc, asked[network.request[arc]])
    return sent
