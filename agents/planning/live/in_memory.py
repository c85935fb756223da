"""The server's planning with no server, disk or clock."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta
from numbers import Real
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError

from larrey.agents.planning.live.planner import IncidentPlanner, Round
from larrey.agents.protocols.catalogue import AnyEvacuationProtocol
from larrey.agents.runtime.society import run_to_end
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.live.builder import StateBuilder
from larrey.environment.live.events import LARREY, Author, Event
from larrey.environment.live.intake import ClosedError, ForbiddenError, Intake, worded
from larrey.environment.live.opening import opening_of, reports_of
from larrey.environment.live.orders import orders_in_force
from larrey.environment.live.reports import LogReport, Role, Sendable
from larrey.environment.live.sharing import Sharing
from larrey.environment.live.state import State
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.world import World
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.fallback.drafting import fallback_lists
from larrey.matchmaking.fallback.lists import Fallback
from larrey.ontology.errors import refusal

_COMMANDER = Author("commander", "Commander", Role.COMMANDER)
_ANY_START = datetime(2000, 1, 1, tzinfo=UTC)
_LAST_MINUTE = 1_000_000


class InMemoryIncident:
    """As `api.Live`, with what the simulator and the tests need besides."""

    def __init__(self, world: World, protocol: AnyEvacuationProtocol = "peer") -> None:
        scenario, self._ontology = world.scenario, world.ontology
        self._start, self._minute = scenario.start or _ANY_START, 0.0
        self._state, self._transport = State("live"), MemoryTransport()
        self._reader = TypeAdapter[LogReport](Annotated[Sendable, Field(discriminator="kind")])
        self._log([opening_of(scenario, False, None, self._start, []), *reports_of(world, 0)], _COMMANDER, self._start)
        builder = StateBuilder(self._state.facts(), world.ontology, world.roads, in_traffic=scenario.start is not None)
        self._planner = IncidentPlanner(builder, protocol)
        self._planned: tuple[float, int] | None = None
        #: Counts the agents' messages.
        self.counter = self._planner.engine.counter
        self._round: Round | None = None

    @property
    def timetable(self) -> Timetable | None:
        """The whole plan behind the last orders."""
        return self._round.timetable if self._round else None

    def report(self, minute: float, report: Mapping[str, Any]) -> str:
        at = self._moment(_checked(minute))
        try:
            read = self._reader.validate_python(report)
            admitted = Intake(self._state, self._ontology, _COMMANDER).admitted(read, at)
        except ValidationError as error:
            raise worded(error.errors()) from None
        except (ForbiddenError, ClosedError) as error:
            raise refusal(report["kind"], str(error)) from None
        self._minute = max(self._minute, float(minute))
        self._log([admitted], _COMMANDER, at)
        return str(self._state.seq)

    def orders(self, minute: float) -> list[VehicleOrder]:
        self._replan(minute)
        return orders_in_force(Sharing(self._state.facts(), ()))

    def destinations(self, minute: float) -> dict[str, str]:
        self._replan(minute)
        aboard = self._state.facts().aboard
        return {name: each.destination for name, people in aboard.items() for each in people if each.destination}

    def fallback(self, minute: float) -> Fallback:
        """The incident must have been open for a round."""
        self._replan(minute)
        assert self._round is not None
        return fallback_lists(self._round.timetable, self._round.world)

    def _replan(self, minute: float) -> None:
        self._minute = max(self._minute, _checked(minute))
        if self._planned != (self._minute, self._state.seq):
            run_to_end(self._rounds())
            self._planned = self._minute, self._state.seq

    async def _rounds(self) -> None:
        is_due = self._state.facts().is_open
        while is_due:
            now, sharing = self._moment(self._minute), Sharing(self._state.facts(), ())
            outcome = await self._planner.replan(sharing, now, self._transport)
            self._log(outcome.news, LARREY, now)
            self._round, is_due = outcome, outcome.calls_for_another

    def _moment(self, minute: float) -> datetime:
        """Of two things in one minute, the one that was said later happened later."""
        return self._start + timedelta(minutes=minute, microseconds=self._state.seq)

    def _log(self, reports: Iterable[LogReport], author: Author, at: datetime) -> None:
        for report in reports:
            seq = self._state.seq + 1
            self._state.apply(Event(self._state.id, str(seq), report, author, at, at, seq=seq))


def _checked(minute: float) -> float:
    if isinstance(minute, bool) or not isinstance(minute, Real) or not 0 <= minute <= _LAST_MINUTE:
        raise refusal("minute", f"should be a number from 0 to {_LAST_MINUTE:,}, not {minute!r}")
    return float(minute)
