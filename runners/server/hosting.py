"""Joins the hosts on other machines to the log and to planning."""

import asyncio
from contextlib import suppress
from datetime import timedelta
from typing import Any

from larrey.agents.hosts import sheets, wire
from larrey.agents.hosts.account import Account
from larrey.agents.hosts.switchboard import Switchboard
from larrey.agents.live.desk import Round
from larrey.agents.messages import id_of, role_of
from larrey.environment.live.events import Author, Event, landing_time
from larrey.environment.live.facts import Facts
from larrey.environment.storage.database import StorageError
from larrey.runners.server.planning import Planning
from larrey.runners.server.registry import Registry


class Hosting:
    def __init__(self, account: Account, registry: Registry, planning: Planning) -> None:
        self._registry, self._journal, self._planning = registry, registry.journal, planning
        self.switchboard = Switchboard(account, lambda *heard: self._hellos.put_nowait(heard))
        self._hellos = asyncio.Queue[tuple[str, wire.Hello, bool]]()
        planning.is_objected_to = self._is_objected_to
        planning.listeners.append(self._publish)

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self.switchboard.link.run())
            while True:
                heard = [await self._hellos.get()]
                heard += [self._hellos.get_nowait() for _ in range(self._hellos.qsize())]
                # The next hello brings it again.
                with suppress(StorageError):
                    if events := [event for host, hello, _ in heard for event in self._news_in(host, hello)]:
                        await self._journal.record(events)
                if any(is_back for *_, is_back in heard):
                    self._planning.wake()

    def unreachable(self, facts: Facts) -> list[str]:
        board = self.switchboard
        return [agent for agent in board.host_of if _has(facts, agent) and not board.is_reachable(agent)]

    def _concerned(self, agent: str) -> list[Facts]:
        return [facts for facts in self._journal.everything() if facts.is_open and _has(facts, agent)]

    def _news_in(self, host: str, hello: wire.Hello) -> list[Event[Any]]:
        """An agent's own figures outrank those of a file, also of one that was loaded later."""
        now, events = self._journal.now(), []
        lag = now - hello.sent if hello.sent else timedelta()
        for facts in self._concerned(hello.agent):
            entry = facts.event(role_of(hello.agent), id_of(hello.agent))
            for status in hello.status:
                if (event_id := f"{host}:{status.id}") not in self._journal.states[facts.id].events:
                    at = max(
                        landing_time(status.at, lag, now, facts.opening.start),
                        entry.at if entry else facts.opening.start,
                    )
                    events.append(Event(facts.id, event_id, status.report, _author(host), at, now))
        return events

    async def _is_objected_to(self, outcome: Round) -> bool:
        board = self.switchboard
        objections = await board.objections(sheets.proposed(self._journal.everything(), outcome, board.host_of))
        for objection in objections:
            for facts in self._concerned(objection.agent):
                await self._registry.write(facts.id, [objection.report], _author(board.host_of[objection.agent]))
        return bool(objections)

    def _publish(self) -> None:
        self.switchboard.publish(sheets.ordered(self._journal.everything(), self.switchboard.host_of))


def _has(facts: Facts, agent: str) -> bool:
    return facts.event(role_of(agent), id_of(agent)) is not None


def _author(host: str) -> Author:
    return Author(f"host:{host}", host)
