"""The coordinator of depots: solves, orders, solves again after each refusal, and then gives the word."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from larrey.agents.protocols.supply import (
    DISPATCHER,
    Arrivals,
    Line,
    OrderSheet,
    RequestList,
    SetOff,
    SheetAccepted,
    SheetRefused,
    StockList,
    ordering,
)
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.messages import Message, address, id_of
from larrey.agents.solvers.dispatch_model import Solved
from larrey.agents.solvers.pin_conflicts import trimmed
from larrey.matchmaking.supply.allocation import Refused
from larrey.matchmaking.supply.network import Network
from larrey.matchmaking.supply.problem import DispatchProblem, SupplyBriefing
from larrey.ontology.profiles import DepotProfile, SiteProfile


class Decision(NamedTuple):
    problem: DispatchProblem
    #: The problem's network, with the pins lowered to what the depots have.
    network: Network
    solved: Solved


class DispatchCoordinator(Agent):
    """Each refusal corrects one depot's stock for good, so there are at most as many new solves as depots."""

    def __init__(self, briefing: SupplyBriefing, solve: Callable[[Network], Solved]) -> None:
        super().__init__(DISPATCHER)
        self._briefing, self._solve = briefing, solve
        self._depots: dict[str, DepotProfile] = {}
        self._sites: dict[str, SiteProfile] = {}
        self._sheets: dict[str, tuple[Line, ...]] = {}
        self._unanswered: set[str] = set()
        self._round, self._is_outdated = 0, False
        self.decision: Decision | None = None
        self.refusals: list[Refused] = []

    def handle(self, message: Message) -> Iterable[Message]:
        sender = id_of(message.sender)
        match message.content:
            case StockList(profile):
                self._depots[sender], self._is_outdated = profile, True
            case RequestList(site):
                self._sites[sender], self._is_outdated = site, True
            case SheetRefused(profile):
                self.refusals += _shortfalls(self._sheets.pop(sender), profile)
                self._depots[sender], self._is_outdated = profile, True
                self._unanswered.remove(sender)
            case SheetAccepted():
                self._unanswered.remove(sender)
                return () if self._unanswered or self._is_outdated else self._give_the_word()
            case _:
                self.not_understood(message)
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.COORDINATING if self._is_outdated else None

    def on_quiet(self) -> Iterable[Message]:
        self._round, self._is_outdated = self._round + 1, False
        # In order of id, so that nothing depends on who spoke first.
        depots, sites = (dict(sorted(self._depots.items())), dict(sorted(self._sites.items())))
        problem = DispatchProblem(self._briefing, depots.values(), sites.values())
        network = problem.network.with_pins(trimmed(problem.network))
        self.decision = Decision(problem, network, self._solve(network))
        earlier, self._sheets = self._sheets, order_sheets(self.decision)
        self._unanswered = {each for each in depots if earlier.get(each) != self._sheets.get(each)}
        orders = [
            self.tell(address("depot", each), ordering(self._round), OrderSheet(self._sheets.get(each, ())))
            for each in sorted(self._unanswered)
        ]
        return orders or self._give_the_word()

    def _give_the_word(self) -> Iterator[Message]:
        arrivals: dict[str, list[Line]] = {site: [] for site in sorted(self._sites)}
        for depot, lines in self._sheets.items():
            yield self.tell(address("depot", depot), ordering(self._round), SetOff())
            for line in lines:
                arrivals[line.place].append(line._replace(place=depot))
        for site, coming in arrivals.items():
            yield self.tell(address("site", site), ordering(self._round), Arrivals(tuple(coming)))


def order_sheets(decision: Decision) -> dict[str, tuple[Line, ...]]:
    problem, network, solved = decision
    units = Counter[tuple[int, int, float]]()
    for arc in np.flatnonzero(solved.sent).tolist():
        units[network.lot[arc], network.site[network.request[arc]], network.minutes[arc]] += int(solved.sent[arc])
    sheets = defaultdict(list)
    for (lot, site, minutes), quantity in sorted(units.items()):
        if (source := problem.sources[lot]).sent is None:
            eta = round(problem.briefing.minute + float(minutes), 6)
            sheets[problem.depots[source.depot].id].append(
                Line(problem.sites[site].id, source.lot.resource, quantity, eta)
            )
    return {depot: tuple(lines) for depot, lines in sheets.items()}


def _shortfalls(lines: tuple[Line, ...], depot: DepotProfile) -> Iterator[Refused]:
    for lot in depot.lots:
        if (ordered := sum(line.quantity for line in lines if line.resource == lot.resource)) > lot.units:
            yield Refused(depot=depot.id, resource=lot.resource, ordered=ordered, available=lot.units)
