"""The dispatch problem in numbers: lots of stock, requests, and the arcs along which one can fill the other."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from larrey.environment.geometry import Flags, Floats, Ints

Shortage = Literal["priority", "risk"]
CostRule = Literal["units", "minutes", "routes"]
#: In place of an index or a count: no pin, no depot, no limit.
NONE = -1


@dataclass(frozen=True)
class DispatchRules:
    shortage: Shortage = "priority"
    cost: CostRule = "units"
    #: For each solve.
    seconds: float = 30

    @classmethod
    def within(cls, seconds: float | None) -> Self:
        return cls() if seconds is None else cls(seconds=seconds)


@dataclass(frozen=True)
class Network:
    # For each lot. One that is already under way has no depot.
    stock: Ints
    depot: Ints
    # For each request.
    asked: Ints
    priority: Ints
    site: Ints
    # For each depot.
    carriers: Ints
    per_carrier: Ints
    # For each pin: the units that must go along its arcs, or NONE if it is lifted.
    pinned: Ints
    # For each arc. Minutes are those still to be paid for, so 0 for what is under way.
    lot: Ints
    request: Ints
    minutes: Floats
    is_substitute: Flags
    pin: Ints

    def only(self, arcs: Ints | Flags) -> Self:
        names = ("lot", "request", "minutes", "is_substitute", "pin")
        return replace(self, **{name: getattr(self, name)[arcs] for name in names})

    def with_pins(self, pinned: Ints) -> Self:
        return replace(self, pinned=pinned)

    @property
    def capacity(self) -> Ints:
        return np.minimum(self.stock[self.lot], self.asked[self.request])

    @property
    def is_carried(self) -> Flags:
        """The arcs from depots that have only so many carriers."""
        carriers: Ints = np.append(self.carriers, NONE)[self.depot[self.lot]]
        return carriers > NONE

    @property
    def ordered(self) -> Ints:
        """For each arc, the quantity of the pin that covers it, or NONE."""
        return np.append(self.pinned, NONE)[self.pin]

    def convoys(self, arcs: Ints) -> tuple[Ints, Ints]:
        """Numbers the pairs of a depot and a site: the pair of each of the arcs, and the depot of each pair."""
        pairs = np.column_stack([self.depot[self.lot[arcs]], self.site[self.request[arcs]]])
        distinct, numbers = np.unique(pairs, axis=0, return_inverse=True)
        return numbers.ravel(), distinct[:, 0]

    def routes(self) -> tuple[Ints, Floats]:
        """Numbers the pairs of a depot and a request, by road and by air: the pair of each arc, and its charge."""
        keys = np.column_stack([self.depot[self.lot], self.request, self.minutes])
        distinct, numbers = np.unique(keys, axis=0, return_inverse=True)
        return numbers.ravel(), self.priority[distinct[:, 1].astype(int)] * distinct[:, 2]

    def worth(self, shortage: Shortage) -> Floats:
        """What a unit along each arc gains under the shortage rule."""
        weights = self.priority / (np.maximum(self.asked, 1) if shortage == "risk" else 1)
        return np.asarray(weights[self.request])

    def unit_costs(self, rule: CostRule) -> Floats:
        return self.minutes * (1 if rule == "minutes" else self.priority[self.request])

    def cost(self, sent: Ints, rule: CostRule) -> float:
        if rule == "routes":
            return float(self.only(sent > 0).routes()[1].sum())
        return float(self.unit_costs(rule) @ sent)

    def allocated(self, sent: Ints) -> Ints:
        return _totals(self.request, sent, len(self.asked))

    def risk(self, sent: Ints) -> float:
        return float(self.priority @ ((self.asked - self.allocated(sent)) / np.maximum(self.asked, 1)))

    def has_carriers_for(self, sent: Ints) -> bool:
        arcs = np.flatnonzero(self.is_carried & (sent > 0))
        convoy, depot = self.convoys(arcs)
        needed = -(-_totals(convoy, sent[arcs], len(depot)) // self.per_carrier[depot])
        return bool((_totals(depot, needed, len(self.carriers))[depot] <= self.carriers[depot]).all())

    def violations(self, sent: Ints) -> list[str]:
        kept = _totals(self.pin[self.pin != NONE], sent[self.pin != NONE], len(self.pinned))
        checks = {
            "a negative quantity": (sent < 0).any(),
            "more than is in stock": (_totals(self.lot, sent, len(self.stock)) > self.stock).any(),
            "more than was asked for": (self.allocated(sent) > self.asked).any(),
            "more than the carriers take": not self.has_carriers_for(sent),
            "other than was pinned": ((kept != self.pinned) & (self.pinned != NONE)).any(),
        }
        return [fault for fault, is_found in checks.items() if is_found]


def _totals(groups: Ints, values: Ints, count: int) -> Ints:
    totals = np.zeros(count, np.int64)
    np.add.at(totals, groups, values)
    return totals
