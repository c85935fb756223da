"""Finds the dispatch pins that cannot hold together, and says why."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from larrey.agents.solvers.dispatch import keeping_pins
from larrey.environment.geometry import Ints
from larrey.matchmaking.supply.network import NONE, Network
from larrey.matchmaking.supply.problem import DispatchProblem
from larrey.ontology.errors import listing


def conflicts(problem: DispatchProblem) -> Iterator[tuple[list[int], str]]:
    """Sets of pins, each of which would hold without any one of its members, with the cause."""
    pins, firsts = problem.briefing.pins, dict[tuple[str, str, str], int]()
    for number, pin in enumerate(pins):
        if pins[first := firsts.setdefault(problem.pin_key(pin), number)].quantity != pin.quantity:
            yield [first, number], "they give two quantities for one order"
    network = problem.network
    active = np.flatnonzero(network.pinned > 0).tolist()
    while not _hold(network, active):
        culprits = list(active)
        for number in active:
            if not _hold(network, others := [each for each in culprits if each != number]):
                culprits = others
        yield culprits, _cause(problem, culprits)
        active = [each for each in active if each not in culprits]


def trimmed(network: Network) -> Ints:
    """The pins' quantities, each lowered as far as it must be for it to hold beside the earlier ones."""
    if keeping_pins(network) is not None:
        return network.pinned
    pinned = np.minimum(network.pinned, 0)
    for number in np.flatnonzero(network.pinned > 0).tolist():

        def fails(units: int, number: int = number) -> bool:
            pinned[number] = units
            return keeping_pins(network.with_pins(pinned)) is None

        pinned[number] = bisect_left(range(network.pinned[number] + 1), True, key=fails) - 1
    return pinned


def _hold(network: Network, pins: list[int]) -> bool:
    pinned = np.full(len(network.pinned), NONE)
    pinned[pins] = network.pinned[pins]
    return keeping_pins(network.with_pins(pinned)) is not None


def _cause(problem: DispatchProblem, culprits: list[int]) -> str:
    network = problem.network.only(np.isin(problem.network.pin, culprits))
    pins = [problem.briefing.pins[number] for number in culprits]
    if not len(network.lot):
        return _why_no_arc(problem, culprits[0])
    units = network.pinned[culprits].sum()
    depots, sites = (listing(sorted({getattr(pin, end) for pin in pins})) for end in ("depot", "site"))
    if units > (stock := network.stock[np.unique(network.lot)].sum()):
        return f"{units} units are ordered, and {depots} can send {stock}"
    if units > (asked := network.asked[np.unique(network.request)].sum()):
        return f"{units} units are ordered, and {sites} asked for {asked}; raise the request to send more"
    if network.is_carried.any():
        return f"the carriers of {depots} are too few"
    return f"the stock of {depots} and the requests of {sites} do not allow it"


def _why_no_arc(problem: DispatchProblem, number: int) -> str:
    pin, fills = problem.briefing.pins[number], problem.briefing.resources.fills
    depot, site = problem.depots[problem.depot_number[pin.depot]], problem.sites[problem.site_number[pin.site]]
    if not any(lot.units and fills(lot.resource, pin.resource) for lot in depot.lots):
        return f"{pin.depot} has no {pin.resource} to send"
    if not any(need.quantity and fills(pin.resource, need.resource) for need in site.needs):
        return f"{pin.site} has requested nothing that {pin.resource} fills"
    if np.isinf(problem.minutes(pin.resource)[problem.depot_number[pin.depot], problem.site_number[pin.site]]):
        return f"there is no way from {pin.depot} to {pin.site}"
    return f"{pin.depot} has nothing else that can go to {pin.site} as {pin.resource}"
