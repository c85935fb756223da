"""Joins the hosts on other machines to the log and to planning."""

import asyncio
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from typing import Any

from larrey.agents.hosts import sheets, wire
from larrey.agents.hosts.epoch_wire import Basis
from larrey.agents.hosts.login_file import LoginFile
from larrey.agents.hosts.switchboard import Switchboard
from larrey.agents.runtime.messages import id_of, role_of
from larrey.environment.live.beds import colour_for_care
from larrey.environment.live.events import Event, landing_time
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import FreeBeds, Stock, Whereabouts
from larrey.environment.live.sharing import Sharing
from larrey.environment.storage.database import StorageError
from larrey.ontology.errors import some
from larrey.runners.server.agreeing import Agreeing, author_of, concerned, has_agent, is_news
from larrey.runners.server.planning import Planning
from larrey.runners.server.registry import Registry


class Hosting:
    def __init__(self, account: LoginFile, registry: Registry, planning: Planning) -> None:
        self._registry, self._journal, self._planning = registry, registry.journal, planning
        self.switchboard = Switchboard(account, self._hear)
        #: Each agent's last hello, with its host and the lag of that host's clock.
        self._hellos: dict[str, tuple[str, wire.Hello, timedelta]] = {}
        self._heard, self._changed = asyncio.Event(), set[str]()
        #: By incident and vehicle, the last position recorded, since an incident's state keeps no ids of those.
        self._positions: dict[tuple[str, str], str] = {}
        self.agreeing = Agreeing(self.switchboard, registry, self._changes, self._basis)
        planning.with_hosts = self.agreeing.agreed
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
        return [agent for agent in board.host_of if has_agent(facts, agent) and not board.is_reachable(agent)]

    def complaint(self, facts: Facts) -> str | None:
        if agents := self.agreeing.refusing.get(facts.id):
            return f"Nothing new is booked with {some(sorted(agents))}: every plan is objected to."
        return None

    def _hear(self, host: str, hello: wire.Hello, is_back: bool) -> None:
        self._hellos[hello.agent] = host, hello, self._journal.now() - hello.sent if hello.sent else timedelta()
        self._heard.set()
        if is_back:
            self._planning.wake()

    async def _changes(self) -> set[str]:
        """The agents whose figures have changed since the last call."""
        await self._record_hellos()
        changed, self._changed = self._changed, set()
        return changed

    async def _record_hellos(self) -> None:
        """Also in an incident that opened after they were heard."""
        news = [(agent, event) for agent, heard in self._hellos.items() for event in self._news_in(*heard)]
        self._changed |= {
            agent
            for agent, event in news
            if not _is_position(event) and is_news(agent, event.report, self._journal.states[event.incident].facts())
        }
        if events := [event for _, event in news]:
            await self._journal.record(events)
            self._positions |= {(each.incident, each.report.of): each.id for each in events if _is_position(each)}

    def _news_in(self, host: str, hello: wire.Hello, lag: timedelta) -> list[Event[Any]]:
        """An agent's own figures outrank those of a file, also of one that was loaded later."""
        now, events = self._journal.now(), []
        for facts in concerned(self._journal, hello.agent):
            entry = facts.event(role_of(hello.agent), id_of(hello.agent))
            for status in hello.status:
                event_id, last = f"{host}:{status.id}", self._positions.get((facts.id, id_of(hello.agent)))
                if event_id != last and event_id not in self._journal.states[facts.id].events:
                    at = max(
                        landing_time(status.at, lag, now, facts.opening.start),
                        entry.at if entry else facts.opening.start,
                    )
                    events.append(Event(facts.id, event_id, status.report, author_of(host), at, now))
        return events

    def _basis(self, agent: str, sharing: Sharing) -> Basis | None:
        (host, hello, _), name = self._hellos[agent], id_of(agent)
        status = next((each for each in hello.status if isinstance(each.report, FreeBeds | Stock)), None)
        event = status and self._journal.states[sharing.facts.id].events.get(f"{host}:{status.id}")
        if role_of(agent) == "depot":
            return Basis(event.id.partition(":")[2]) if event and event is sharing.facts.event("stock", name) else None
        if role_of(agent) != "hospital":
            return None
        stays = [(each, stay) for each, stay in sharing.stays[name] if event and stay.arrived > event.at]
        arrived = Counter(filter(None, (colour_for_care(each, stay.arrived) for each, stay in stays if not stay.left)))
        return Basis(status.id if status else None, dict(arrived), dict(Counter(sharing.promised_elsewhere[name])))

    def _publish(self) -> None:
        board, journal = self.switchboard, self._journal
        board.publish(sheets.ordered(journal.everything(), board.host_of, journal.now()))


def _is_position(event: Event[Any]) -> bool:
    return isinstance(event.report, Whereabouts)
