"""Joins the hosts on other machines to the log and to planning."""

import asyncio
from contextlib import suppress
from datetime import timedelta
from typing import Any

from larrey.agents.hosts import sheets, wire
from larrey.agents.hosts.account import Account
from larrey.agents.hosts.switchboard import Switchboard
from larrey.agents.live.planner import Round
from larrey.agents.messages import id_of, role_of
from larrey.environment.live.events import Author, Event, landing_time
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Whereabouts
from larrey.environment.storage.database import StorageError
from larrey.runners.server.planning import Planning
from larrey.runners.server.registry import Registry


class Hosting:
    def __init__(self, account: Account, registry: Registry, planning: Planning) -> None:
        self._registry, self._journal, self._planning = registry, registry.journal, planning
        self.switchboard = Switchboard(account, self._hear)
        #: Each agent's last hello, with its host and the lag of that host's clock.
        self._hellos: dict[str, tuple[str, wire.Hello, timedelta]] = {}
        self._heard = asyncio.Event()
        #: By incident and vehicle, the last position recorded, since an incident's state keeps no ids of those.
        self._positions: dict[tuple[str, str], str] = {}
        planning.is_objected_to = self._is_objected_to
        planning.listeners.append(self._publish)

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self.switchboard.link.run())
            while True:
                await self._heard.wait()
                self._heard.clear()
                # The next hello brings it again.
                with suppress(StorageError):
                    await self._record_hellos()

    def unreachable(self, facts: Facts) -> list[str]:
        board = self.switchboard
        return [agent for agent in board.host_of if _has(facts, agent) and not board.is_reachable(agent)]

    def _hear(self, host: str, hello: wire.Hello, is_back: bool) -> None:
        self._hellos[hello.agent] = host, hello, self._journal.now() - hello.sent if hello.sent else timedelta()
        self._heard.set()
        if is_back:
            self._planning.wake()

    async def _record_hellos(self) -> bool:
        """Also in an incident that opened after they were heard. Says whether a plan may depend on the news."""
        if events := [event for heard in self._hellos.values() for event in self._news_in(*heard)]:
            await self._journal.record(events)
            self._positions |= {(each.incident, each.report.of): each.id for each in events if _is_position(each)}
        return any(not _is_position(each) for each in events)

    def _concerned(self, agent: str) -> list[Facts]:
        return [facts for facts in self._journal.everything() if facts.is_open and _has(facts, agent)]

    def _news_in(self, host: str, hello: wire.Hello, lag: timedelta) -> list[Event[Any]]:
        """An agent's own figures outrank those of a file, also of one that was loaded later."""
        now, events = self._journal.now(), []
        for facts in self._concerned(hello.agent):
            entry = facts.event(role_of(hello.agent), id_of(hello.agent))
            for status in hello.status:
                event_id, last = f"{host}:{status.id}", self._positions.get((facts.id, id_of(hello.agent)))
                if event_id != last and event_id not in self._journal.states[facts.id].events:
                    at = max(
                        landing_time(status.at, lag, now, facts.opening.start),
                        entry.at if entry else facts.opening.start,
                    )
                    events.append(Event(facts.id, event_id, status.report, _author(host), at, now))
        return events

    async def _is_objected_to(self, outcome: Round) -> bool:
        if await self._record_hellos():
            return True
        board = self.switchboard
        objections = await board.objections(sheets.proposed(self._journal.everything(), outcome, board.host_of))
        news = [(each, facts) for each in objections for facts in self._concerned(each.agent) if _is_news(each, facts)]
        for objection, facts in news:
            await self._registry.write(facts.id, [objection.report], _author(board.host_of[objection.agent]))
        return bool(news)

    def _publish(self) -> None:
        board, journal = self.switchboard, self._journal
        board.publish(sheets.ordered(journal.everything(), board.host_of, journal.now()))


def _is_news(objection: wire.Objection, facts: Facts) -> bool:
    """One that repeats what was planned with is overruled: a red or yellow patient goes even where no bed is free."""
    known, entry = facts.event(*objection.report.subject), facts.event(role_of(objection.agent), id_of(objection.agent))
    return not (known and entry and known.report == objection.report and known.order > entry.order)


def _is_position(event: Event[Any]) -> bool:
    return isinstance(event.report, Whereabouts)


def _has(facts: Facts, agent: str) -> bool:
    return facts.event(role_of(agent), id_of(agent)) is not None


def _author(host: str) -> Author:
    return Author(f"host:{host}", host)
