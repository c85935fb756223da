"""An allocation in words, tables and on the map."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from larrey.environment.geometry import point_of
from larrey.environment.world import World
from larrey.matchmaking.supply.allocation import Allocation, Dispatch, RiskCurves, RiskPoint, SiteSummary
from larrey.matchmaking.warnings import held_back
from larrey.ontology.profiles import Position
from larrey.ontology.triage import Triage
from larrey.runners.report.allocation_plots import arrivals_by_site, overall_risk, risk_by_site
from larrey.runners.report.basemap import basemap, packed
from larrey.runners.report.document import KeyFigure, LegendEntry, Plot, ReportDocument, Section, Sheet, clock, traffic

_MOST_PLOTTED = 12
_RISK_ROWS = 8
_LEGEND = (
    LegendEntry("line supply", "route, wider for more units"),
    LegendEntry("line straight", "by air, or estimated"),
    LegendEntry("depot", "depot, with the units it sends", "3"),
    LegendEntry("station small", "sends nothing"),
    LegendEntry("site", "site"),
)


def sites_document(world: World, sites: Sequence[SiteSummary]) -> ReportDocument:
    figures = [
        KeyFigure("sites", str(len(sites))),
        KeyFigure("victims", str(sum(len(each.patients) for each in sites))),
    ]
    warnings = [*held_back(world), *world.notes]
    return ReportDocument(world.scenario.name or "Sites", figures, [Section("Sites", [_sites(sites)])], warnings)


def allocation_document(world: World, allocation: Allocation) -> ReportDocument:
    words, requests = _Words(world, allocation), allocation.requests
    unmet = sum(each.unmet for each in requests)
    coming = [*allocation.under_way, *allocation.dispatches]
    figures = [
        KeyFigure("units sent", f"{sum(each.quantity for each in allocation.dispatches):,}"),
        KeyFigure("units unmet", f"{unmet:,}", is_alarming=unmet > 0),
        KeyFigure("risk left", f"{allocation.risk:.4g}"),
        KeyFigure("last arrival", clock(world.scenario, max(each.eta for each in coming)) if coming else "-"),
    ]
    asking = {each.site for each in requests if each.quantity}
    sites = [site for site in allocation.sites if site.id in asking]
    plotted = sorted(sites, key=lambda site: -site.risk_curve[0].risk)[:_MOST_PLOTTED]
    shown = f"The {len(plotted)} sites at most risk are plotted." if len(plotted) < len(sites) else ""
    plotted = [site for site in sites if site in plotted]
    arrivals = [Plot("Units on scene over time", partial(arrivals_by_site, allocation, plotted))]
    risks = [
        Plot("Risk over time, with this stock and with unlimited stock", partial(overall_risk, allocation)),
        *([Plot("The same for each site", partial(risk_by_site, allocation, plotted))] if plotted else []),
    ]
    sections = [
        Section("Unmet demand", [words.unmet()] if unmet else []),
        Section("Order sheets", list(words.order_sheets()), "Choose a depot to see its routes. ~ marks an estimate."),
        Section("Arrivals", [*arrivals, *words.timelines()] if coming and plotted else [], shown),
        Section("Risk over time", [*risks, words.risks()], "In brackets: with unlimited stock."),
        Section("Sites", [_sites(allocation.sites)] if world.scenario.patients else []),
    ]
    title = world.scenario.name or "Dispatch from depots"
    return ReportDocument(title, figures, sections, allocation.warnings, list(words.footer()), _LEGEND)


def _sites(sites: Sequence[SiteSummary]) -> Sheet:
    present = [colour for colour in Triage if any(colour in site.counts for site in sites)]
    colours = [colour.capitalize() for colour in present]
    rows = [
        (
            site.id + (f" ({site.name})" if site.name else ""),
            f"{site.lat:.5f}, {site.lon:.5f}",
            *(str(site.counts.get(colour, 0)) for colour in present),
            "; ".join(f"{each.quantity} {each.resource} at priority {each.priority}" for each in site.suggested),
        )
        for site in sites
    ]
    return Sheet(("Site", "Position", *colours, "Suggested requests"), rows, colours)


class _Words:
    def __init__(self, world: World, allocation: Allocation) -> None:
        self._world, self._allocation = world, allocation
        self._depots = {depot.id: depot.title for depot in world.scenario.depots}
        self._sites = {site.id: site.name or site.id for site in allocation.sites}

    def unmet(self) -> Sheet:
        short = sorted((each for each in self._allocation.requests if each.unmet), key=lambda each: -each.priority)
        numbers = ("Priority", "Asked", "Coming", "Unmet")
        rows = [
            (
                self._sites[each.site],
                each.resource,
                *map(str, (each.priority, each.quantity, each.allocated, each.unmet)),
            )
            for each in short
        ]
        return Sheet(("Site", "Resource", *numbers), rows, numbers)

    def order_sheets(self) -> Iterator[Sheet]:
        carriers = {(each.depot, each.site): each.carriers for each in self._allocation.convoys}
        rows = defaultdict(list)
        for each in self._allocation.dispatches:
            stand_ins = Counter[str]()
            for fill in each.fills:
                stand_ins[fill.resource] += fill.quantity * (
                    not self._world.resources.fills(fill.resource, each.resource)
                )
            convoy = carriers.pop((each.depot, each.site), 0)
            remarks = [
                ", ".join(each.vehicles),
                *(f"{units} as {resource}" for resource, units in stand_ins.items() if units),
                f"{convoy} carrier{'s' * (convoy > 1)} for all to this site" if convoy else "",
                "pinned" if each.pinned else "",
            ]
            what = f"{each.quantity} {each.resource}" + (
                f" ({said})" if (said := "; ".join(filter(None, remarks))) else ""
            )
            rows[each.depot].append(
                (what, self._sites[each.site], self._eta(each), f"{each.km:.1f}", ", ".join(each.via))
            )
        columns = 5 if any(each.via for each in self._allocation.dispatches) else 4
        headers = ("Send", "To", "Arrives", "km", "Via")[:columns]
        for depot, lines in rows.items():
            yield Sheet(headers, [line[:columns] for line in lines], ("Arrives", "km"), self._depots[depot], depot)

    def timelines(self) -> Iterator[Sheet]:
        allocation, rows, totals = self._allocation, defaultdict(list), Counter[tuple[str, str]]()
        coming = [
            *((each, " (earlier round)") for each in allocation.under_way),
            *((each, "") for each in allocation.dispatches),
        ]
        for each, remark in sorted(coming, key=lambda pair: pair[0].eta):
            totals[key := (each.site, self._world.resources.kind(each.resource))] += each.quantity
            what = f"{each.quantity} {each.resource}"
            rows[each.site].append((self._eta(each), what, self._depots[each.depot] + remark, str(totals[key])))
        for site in (site for site in self._sites if site in rows):
            yield Sheet(("Arrives", "What", "From", "Then on scene"), rows[site], ("Then on scene",), self._sites[site])

    def risks(self) -> Sheet:
        allocation = self._allocation
        minutes = sorted({each.minute for each in (*allocation.risk_curve, *allocation.unlimited_risk_curve)})
        if len(minutes) > _RISK_ROWS:
            minutes = [minutes[round(step * (len(minutes) - 1) / (_RISK_ROWS - 1))] for step in range(_RISK_ROWS)]

        def row(name: str, curves: RiskCurves) -> list[str]:
            pairs = ((_at(curves.risk_curve, each), _at(curves.unlimited_risk_curve, each)) for each in minutes)
            return [name, *(f"{real:.1f} ({unlimited:.1f})" for real, unlimited in pairs)]

        headers = [f"{round(minute, 1):g} min" for minute in minutes]
        rows = [row("Mean of all", allocation), *(row(self._sites[site.id], site) for site in allocation.sites)]
        return Sheet(("Site", *headers), rows, headers)

    def footer(self) -> Iterator[str]:
        allocation = self._allocation
        if pins := allocation.pins:
            yield (
                f"The pins change the cost by {pins.extra_cost:+,.1f} and the risk by {pins.extra_risk:+.4g}; "
                f"without them these are {pins.cost_without:,.1f} and {pins.risk_without:.4g}."
            )
        rules = f"{allocation.cost_rule}; shortage by {allocation.shortage_rule}"
        proof = ", the proven optimum" if allocation.proven else ""
        how = f"Over {allocation.transport}: {traffic(allocation.messages)}"
        yield f"Cost {allocation.cost:,.1f} ({rules}){proof}. {how}"

    def _eta(self, dispatch: Dispatch) -> str:
        return "~" * dispatch.estimated + clock(self._world.scenario, dispatch.eta)


def _at(curve: list[RiskPoint], minute: float) -> float:
    return [each.risk for each in curve if each.minute <= minute][-1]


def _ends(world: World, dispatch: Dispatch) -> tuple[Position, Position]:
    depot = next(each for each in world.scenario.depots if each.id == dispatch.depot)
    return Position.of(depot), Position.of(world.scenes[dispatch.site].site)


def allocation_map(world: World, allocation: Allocation) -> dict[str, Any]:
    orders, routes = defaultdict(list), []
    for each in allocation.dispatches:
        orders[each.depot].append(each)
        ends, flies = _ends(world, each), world.resources.flies(each.resource)
        line = packed([*map(point_of, ends)] if flies else world.travel.line(*ends))
        routes.append({"depot": each.depot, "units": each.quantity, "line": line, "straight": flies or each.estimated})
    depots = [
        {"at": point_of(depot), "name": depot.title, "units": sum(each.quantity for each in orders[depot.id])}
        for depot in world.scenario.depots
    ]
    sites = [{"at": point_of(site), "name": site.name or site.id, "counts": site.counts} for site in allocation.sites]
    places = [*map(point_of, allocation.sites), *(point_of(each) for each in world.scenario.depots if orders[each.id])]
    return {"script": "allocation.js", **basemap(world, places), "depots": depots, "sites": sites, "routes": routes}
