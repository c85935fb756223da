"""Allocation and dispatch as one integer programme.

An arc a joins a lot of stock to a request that it can fill.

    x[a]   units sent along arc a                                          integer
    y[c]   carriers in convoy c, from one depot to one site                integer
    u[r]   whether route r, from one depot to one request, is in use       0 or 1; only for the cost `routes`

    stock      sum of x over a lot's arcs <= its units
    requests   sum of x over a request's arcs <= what it asks for
    pins       sum of x over a pin's arcs = its quantity
    loads      sum of x over a convoy's arcs <= per_carrier * y[c]
    carriers   sum of y over a depot's convoys <= its carriers
    routes     x[a] <= (the most that a can take) * u[r]

The aims, in order: the shortage rule; the cost; the fewest substitutes; the earliest units to the highest priority.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.programme import Aim, Programme, Term, is_same
from larrey.environment.geometry import Floats, Ints
from larrey.matchmaking.supply.network import NONE, DispatchRules, Network


class Solved(NamedTuple):
    sent: Ints
    #: How much more the shortage rule could gain at most, and how much less the dispatch could cost.
    gain_open: float = 0
    cost_open: float = 0

    @property
    def proven(self) -> bool:
        return not (self.gain_open or self.cost_open)


class DispatchModel:
    """Serves for one solve. Without `carried`, every depot has as many carriers as it takes."""

    def __init__(self, network: Network, carried: bool) -> None:
        self._network, self._programme = network, Programme()
        self._x = self._programme.variables(network.capacity)
        arcs, pinned = np.arange(len(network.lot)), np.flatnonzero(network.ordered != NONE)
        self._limit(arcs, network.lot, network.stock)
        self._limit(arcs, network.request, network.asked)
        self._limit(pinned, network.pin[pinned], network.pinned, exactly=True)
        self._carried = np.flatnonzero(network.is_carried & carried)
        self._convoy, self._depot = network.convoys(self._carried)
        self._y = self._add_carriers()
        self._u_of_arc: Ints | None = None

    def any(self) -> Ints | None:
        values = self._programme.minimise(Aim(self._x, self._network.minutes)).values
        return None if values is None else values[self._x].astype(np.int64)

    def best(self, rules: DispatchRules, deadline: float = math.inf, start: Ints | None = None) -> Solved:
        """With a deadline there must be a valid start."""
        network, worth = self._network, self._network.worth(rules.shortage)
        gain = Aim(self._x, -worth / worth.min())
        sent, most = self._minimise(gain, (time.monotonic() + deadline) / 2, start)
        cost = self._add_routes() if rules.cost == "routes" else Aim(self._x, network.unit_costs(rules.cost))
        sent, least = self._minimise(cost, deadline, sent)
        if network.is_substitute.any():
            sent, _ = self._minimise(Aim(self._x, network.is_substitute.astype(float)), deadline, sent)
        if rules.cost != "units":
            sent, _ = self._minimise(Aim(self._x, network.unit_costs("units")), deadline, sent)
        gain_open = _open(float(gain.factors @ sent), most) * float(worth.min())
        return Solved(sent, gain_open, _open(network.cost(sent, rules.cost), max(0, least)))

    def _minimise(self, aim: Aim, deadline: float, start: Ints | None) -> tuple[Ints, float]:
        values, bound = self._programme.minimise(aim, deadline, None if start is None else self._values(start), True)
        assert values is not None
        return values[self._x].astype(np.int64), bound

    def _limit(self, arcs: Ints, groups: Ints, limits: Ints, exactly: bool = False) -> None:
        present, rows = np.unique(groups, return_inverse=True)
        lower = limits[present] if exactly else -np.inf
        self._programme.constrain(len(present), Term(rows, self._x[arcs]), lower=lower, upper=limits[present])

    def _add_carriers(self) -> Ints:
        network, convoys = self._network, np.arange(len(self._depot))
        y = self._programme.variables(network.carriers[self._depot])
        # A carrier that could take more than the convoy can ever hold counts as just full, which tightens the bound.
        most = np.bincount(self._convoy, network.capacity[self._carried], len(convoys))
        room = Term(convoys, y, -np.minimum(network.per_carrier[self._depot], most))
        self._programme.constrain(len(convoys), Term(self._convoy, self._x[self._carried]), room, upper=0)
        depots, rows = np.unique(self._depot, return_inverse=True)
        self._programme.constrain(len(depots), Term(rows, y), upper=network.carriers[depots])
        return y

    def _add_routes(self) -> Aim:
        route, charges = self._network.routes()
        u, arcs = self._programme.variables(np.ones(len(charges))), np.arange(len(route))
        self._u_of_arc = u[route]
        self._programme.constrain(
            len(arcs), Term(arcs, self._x), Term(arcs, u[route], -self._network.capacity), upper=0
        )
        return Aim(u, charges)

    def _values(self, sent: Ints) -> Floats:
        values = np.zeros(self._programme.size)
        values[self._x] = sent
        loads = np.bincount(self._convoy, sent[self._carried], len(self._y))
        values[self._y] = np.ceil(loads / self._network.per_carrier[self._depot])
        if self._u_of_arc is not None:
            values[self._u_of_arc[sent > 0]] = 1
        return values


def _open(reached: float, bound: float) -> float:
    return 0 if is_same(reached, bound) else reached - bound
