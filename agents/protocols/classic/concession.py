"""The order in which a patient claims resources, and what it loses by conceding each."""

from collections.abc import Iterator
from itertools import groupby, zip_longest

from larrey.matchmaking.shortlist import NO_FLEET, Kind
from larrey.matchmaking.valuation import Valuation


def choices(valuation: Valuation, kind: Kind, hospital: str | None) -> Iterator[tuple[str, float | None]]:
    """Cheapest first, each with the step up to the next dearer choice. Vehicles are priced for the bed in hand."""
    if kind is Kind.HOSPITAL:
        costs = {name: valuation.cost(NO_FLEET, name) for name in valuation.hospitals}
    else:
        costs = {vehicle: valuation.cost(fleet, hospital or "") for vehicle, fleet in valuation.fleet_of.items()}
    ranked = sorted((cost, name) for name, cost in costs.items() if cost is not None)
    tiers = [(cost, [name for _, name in tier]) for cost, tier in groupby(ranked, key=lambda pair: pair[0])]
    for (cost, names), following in zip_longest(tiers, tiers[1:]):
        for name in names:
            yield name, following and following[0] - cost
