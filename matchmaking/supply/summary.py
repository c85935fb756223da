"""Says of a solved dispatch what goes where and when, what stays unmet, and how the risk falls."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from larrey.environment.geometry import Floats, Ints, point_of
from larrey.environment.world import World
from larrey.matchmaking.supply.allocation import (
    Convoy,
    Dispatch,
    Requested,
    RequestOutcome,
    RiskCurves,
    RiskPoint,
    SiteOutcome,
    SiteSummary,
)
from larrey.matchmaking.supply.network import NONE, Network
from larrey.matchmaking.supply.problem import DispatchProblem
from larrey.matchmaking.warnings import no_map_warning, off_map_warning
from larrey.ontology.errors import some, suggestion


class AllocationSummary:
    def __init__(self, world: World, problem: DispatchProblem, network: Network, sent: Ints) -> None:
        self._world, self._problem, self._network, self._sent = world, problem, network, sent
        self._allocated = network.allocated(sent).tolist()
        self._arcs: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for arc in np.flatnonzero(sent).tolist():
            self._arcs[int(network.lot[arc]), int(network.site[network.request[arc]])].append(arc)

    @cached_property
    def dispatches(self) -> list[Dispatch]:
        sources = self._problem.sources
        names = [iter(source.lot.vehicles) for source in sources]
        dispatches = []
        for (lot, site), arcs in sorted(self._arcs.items()):
            if sources[lot].sent is None:
                quantity = int(self._sent[arcs].sum())
                dispatches.append(self._dispatch(lot, site, quantity, tuple(islice(names[lot], quantity))))
        listed = {depot.id: number for number, depot in enumerate(self._world.scenario.depots)}
        return sorted(dispatches, key=lambda each: (listed[each.depot], each.eta, each.site))

    @cached_property
    def under_way(self) -> list[Dispatch]:
        return [
            self._dispatch(lot, self._problem.site_number[source.sent.site], source.lot.units, source.lot.vehicles)
            for lot, source in enumerate(self._problem.sources)
            if source.sent
        ]

    def convoys(self) -> list[Convoy]:
        loads = Counter[tuple[str, str]]()
        for each in self.dispatches:
            loads[each.depot, each.site] += each.quantity
        carrying = {each.id: each for each in self._problem.depots if each.carriers is not None or each.per_carrier}
        return [
            Convoy(depot=depot, site=site, carriers=carrying[depot].carriers_for(units))
            for (depot, site), units in loads.items()
            if depot in carrying
        ]

    def requests(self) -> list[RequestOutcome]:
        outcomes, scenes = defaultdict(list), self._world.scenes
        for (number, need), allocated in zip(self._problem.requests, self._allocated, strict=True):
            site = self._problem.sites[number].id
            is_suggested = scenes[site].requests is scenes[site].suggested
            met = {"allocated": allocated, "unmet": need.quantity - allocated}
            outcomes[site].append(RequestOutcome(**need._asdict(), **met, site=site, suggested=is_suggested))
        return [each for site in scenes for each in outcomes[site]]

    def sites(self) -> list[SiteOutcome]:
        return [
            SiteOutcome(**dict(SiteSummary.of(scene)), **dict(self.curves([self._problem.site_number[name]])))
            for name, scene in self._world.scenes.items()
        ]

    def curves(self, sites: Iterable[int]) -> RiskCurves:
        """The mean over the sites."""
        sites = set(sites)
        asked = [
            number for number, (site, need) in enumerate(self._problem.requests) if site in sites and need.quantity
        ]
        initial = float(self._network.priority[asked].sum())
        real, unlimited = defaultdict(float, {0.0: 0.0}), defaultdict(float, {0.0: 0.0})
        for number in asked:
            need, soonest = self._problem.requests[number][1], self._soonest[number]
            each_unit = need.priority / need.quantity
            for minute, units in self._arrivals[number]:
                real[minute] += units * each_unit
                unlimited[min(minute, soonest)] += units * each_unit
            if soonest < np.inf and (unmet := need.quantity - self._allocated[number]):
                unlimited[soonest] += unmet * each_unit

        def curve(falls: dict[float, float]) -> list[RiskPoint]:
            minutes = sorted(falls)
            risks = np.maximum(0, initial - np.cumsum([falls[minute] for minute in minutes])) / max(1, len(sites))
            return [RiskPoint(minute=minute, risk=round(risk, 6)) for minute, risk in zip(minutes, risks, strict=True)]

        return RiskCurves(risk_curve=curve(real), unlimited_risk_curve=curve(unlimited))

    def warnings(self) -> Iterator[str]:
        problem, resources = self._problem, self._world.resources
        stocked = {source.lot.resource for source in problem.sources}
        for word in sorted({need.resource for _, need in problem.requests if need.quantity}):
            if not any(resources.fills(each, word) for each in stocked):
                yield f"No depot stocks {word}{suggestion(word, stocked) or '.'}"
        asking = {site for site, need in problem.requests if need.quantity} - set(
            self._network.site[self._network.request]
        )
        if cut_off := [
            problem.sites[site].id for site in sorted(asking) if np.isinf(problem.minutes("")[:, site]).all()
        ]:
            yield f"Cut off, with no open road from any depot: {some(cut_off)}."
        if suggested := [name for name, each in self._world.scenes.items() if each.requests is each.suggested != ()]:
            yield f"Requests were suggested from the victims' colours, and yours would replace them: {some(suggested)}."
        for depot in problem.depots:
            if kept := [lot.resource for lot in depot.lots if len(lot.vehicles) > lot.units]:
                yield f"{depot.id} has more {some(kept)} among the vehicles than in stock; the stock was the limit."
        estimated = [each for each in self.dispatches if each.estimated]
        if estimated and self._world.roads is None:
            yield no_map_warning(self._world.scenario)
        depots, scenes = self._world.scenario.places, self._world.scenes
        ends = dict.fromkeys(end for each in estimated for end in (depots[each.depot].id, each.site))
        places = (scenes[end].site if end in scenes else depots[end] for end in ends)
        yield from off_map_warning(self._world, ((place.title, point_of(place)) for place in places))

    def _dispatch(self, lot: int, site: int, quantity: int, vehicles: tuple[str, ...]) -> Dispatch:
        problem, network, travel = self._problem, self._network, self._world.travel
        source, arcs = problem.sources[lot], self._arcs.get((lot, site), [])
        ends = problem.depots[source.depot].position, problem.sites[site].position
        flies = self._world.resources.flies(source.lot.resource)
        leg = travel.fly(*ends) if flies else travel.drive(*ends, problem.briefing.minute)
        fills = (problem.requests[network.request[arc]][1]._replace(quantity=int(self._sent[arc])) for arc in arcs)
        return Dispatch(
            depot=problem.depots[source.depot].id,
            site=problem.sites[site].id,
            resource=source.lot.resource,
            quantity=quantity,
            eta=self._eta(lot, site),
            km=(leg or travel.fly(*ends)).km,
            via=travel.router.streets(*map(point_of, ends)) if travel.router and not flies else [],
            fills=[Requested(**need._asdict()) for need in sorted(fills, key=lambda need: -need.priority)],
            vehicles=vehicles,
            pinned=bool((network.pin[arcs] != NONE).any()),
            estimated=leg is None or leg.estimated,
        )

    def _eta(self, lot: int, site: int) -> float:
        """What was sent earlier with no stated arrival left at the start; past a closure, it is taken to be there."""
        source, now = self._problem.sources[lot], self._problem.briefing.minute
        minutes = float(self._problem.minutes(source.lot.resource)[source.depot, site])
        if source.sent is None:
            return round(now + minutes, 6)
        return source.sent.eta if source.sent.eta is not None else minutes if minutes < np.inf else now

    @cached_property
    def _arrivals(self) -> dict[int, list[tuple[float, int]]]:
        arrivals = defaultdict(list)
        for (lot, site), arcs in self._arcs.items():
            for arc in arcs:
                arrivals[int(self._network.request[arc])].append((self._eta(lot, site), int(self._sent[arc])))
        return arrivals

    @cached_property
    def _soonest(self) -> list[float]:
        """For each request, the arrival from the nearest depot that keeps such stock, or any depot if none does."""
        problem, fills = self._problem, self._world.resources.fills
        keepers = defaultdict(list)
        for source in problem.sources:
            keepers[source.lot.resource].append(source.depot)
        nearest: dict[str, Floats] = {}
        for word in {need.resource for _, need in problem.requests}:
            rows = [problem.minutes(each)[depots] for each, depots in keepers.items() if fills(each, word)]
            nearest[word] = np.vstack(rows or [problem.minutes(word)]).min(axis=0)
        now = problem.briefing.minute
        return [round(now + float(nearest[need.resource][site]), 6) for site, need in problem.requests]
