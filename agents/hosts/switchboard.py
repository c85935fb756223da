"""The server's side of the link to the hosts: who can be reached, their epochs, and the proposals and orders.

What a stand-in has agreed is put to the host before any order goes out, or else when the host is back.
"""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from weakref import WeakValueDictionary

from larrey.agents.hosts import epoch_wire, wire
from larrey.agents.hosts.epoch import Epoch
from larrey.agents.hosts.link import Link
from larrey.agents.hosts.login_file import LoginFile

#: As shares of the patience: the wait for an answer to a proposal, and for a hello.
_FOR_AN_ANSWER, _FOR_A_HELLO = 0.4, 0.8
_log = logging.getLogger("larrey")

Sheets = Mapping[str, tuple[wire.Booking, ...]]


class Switchboard:
    def __init__(self, account: LoginFile, on_hello: Callable[[str, wire.Hello, bool], None]) -> None:
        """`on_hello` is given the host, what it said, and whether the agent has just come back."""
        self.link, self._on_hello = Link(account.login, self._heard, self._missed, account.patience), on_hello
        self.patience = account.patience
        self.host_of = {agent: host for host, agents in account.hosts.items() for agent in agents}
        #: The stanzas heard, by type. `refused` counts those passed over, and `stale` those of an epoch that is over.
        self.counts = Counter[str]()
        self.sent = Counter[str]()
        self._negotiating: set[str] = set()
        self._epochs = WeakValueDictionary[str, Epoch]()
        self._heard_at: dict[str, float] = {}
        self._answered: dict[str, str] = {}
        self._asked: dict[tuple[str, str], asyncio.Future[wire.Acceptance | wire.Objection]] = {}
        self._orders: dict[str, wire.Orders] = {}
        self._complaints: set[str] = set()

    def is_reachable(self, agent: str) -> bool:
        silence = time.monotonic() - self._heard_at.get(agent, -1e9)
        return self.link.failure is None and silence < _FOR_A_HELLO * self.patience

    def homes(self) -> dict[str, str]:
        """The host of each agent that can bargain for itself now."""
        return {agent: self.host_of[agent] for agent in self._negotiating if self.is_reachable(agent)}

    def epoch_opener(self, incident: str) -> Callable[[str], Epoch]:
        """What it gives may be called in another thread's event loop."""
        loop = asyncio.get_running_loop()

        def opened(purpose: str) -> Epoch:
            epoch = Epoch(
                f"{incident} {purpose}", lambda *sent: loop.call_soon_threadsafe(self._send, *sent), self.patience
            )
            loop.call_soon_threadsafe(self._epochs.__setitem__, epoch.id, epoch)
            return epoch

        return opened

    async def objections(self, sheets: Sheets, spared: Container[str]) -> list[wire.Objection]:
        """Each sheet is put to its agent once."""
        agents = [agent for agent in self.host_of if agent not in spared and self.is_reachable(agent)]
        answers = await asyncio.gather(*(self._ask(agent, sheets.get(agent, ())) for agent in agents))
        return [each for each in answers if isinstance(each, wire.Objection)]

    def publish(self, sheets: Sheets) -> None:
        for agent, host in self.host_of.items():
            bookings = sheets.get(agent, ())
            orders = wire.Orders(agent=agent, sheet=wire.sheet_of(bookings), bookings=bookings)
            if agent not in self._orders or self._orders[agent].sheet != orders.sheet:
                self._orders[agent] = orders
                self._say(host, orders)

    def _say(self, host: str, said: wire.Said) -> None:
        self._send(host, said.type, wire.written(said))

    def _send(self, host: str, kind: str, body: str) -> None:
        self.sent[kind] += self.link.send(host, body)

    async def _ask(self, agent: str, bookings: tuple[wire.Booking, ...]) -> wire.Acceptance | wire.Objection | None:
        sheet = wire.sheet_of(bookings)
        if not bookings or self._answered.get(agent) == sheet:
            self._answered[agent] = sheet
            return None
        self._asked[agent, sheet] = answer = asyncio.Future[wire.Acceptance | wire.Objection]()
        self._say(self.host_of[agent], wire.Proposal(agent=agent, sheet=sheet, bookings=bookings))
        with suppress(TimeoutError):
            await asyncio.wait_for(answer, _FOR_AN_ANSWER * self.patience)
        del self._asked[agent, sheet]
        if answer.cancelled():
            self._heard_at.pop(agent, None)
            return None
        self._answered[agent] = "" if isinstance(answer.result(), wire.Objection) else sheet
        return answer.result()

    def _heard(self, body: str, host: str) -> None:
        try:
            said = epoch_wire.read(body)
        except ValueError:
            return self._refuse(host, "sent something that is not a message of the wire protocol")
        if isinstance(said, epoch_wire.Stanza):
            self.counts[said.type] += 1
            self.counts["stale"] += not ((epoch := self._epochs.get(said.epoch)) and epoch.hear(host, said))
            return None
        if self.host_of.get(said.agent) != host or not _is_of_itself(said):
            return self._refuse(host, "spoke for an agent that is not its own")
        self.counts[said.type] += 1
        if isinstance(said, wire.Hello):
            self._greeted(host, said)
        elif isinstance(said, wire.Acceptance | wire.Objection):
            answer = self._asked.get((said.agent, said.sheet))
            if answer and not answer.done():
                answer.set_result(said)
        return None

    def _missed(self, account: str | None) -> None:
        """There is no need to wait for a host that is known to be away."""
        for agent, host in self.host_of.items():
            if account in (None, host):
                self._heard_at.pop(agent, None)
        for epoch in list(self._epochs.values()):
            for host in {each for each in self.host_of.values() if account in (None, each)}:
                epoch.hear(host, epoch_wire.Lost())

    def _greeted(self, host: str, hello: wire.Hello) -> None:
        agent, orders = hello.agent, self._orders.get(hello.agent)
        is_back = not self.is_reachable(agent) or hello.sheet is None
        self._heard_at[agent] = time.monotonic()
        (self._negotiating.add if hello.negotiates == epoch_wire.VERSION else self._negotiating.discard)(agent)
        if is_back:
            self._answered.pop(agent, None)
        if orders and orders.sheet != hello.sheet:
            self._say(host, orders)
        self._on_hello(host, hello, is_back)

    def _refuse(self, host: str, cause: str) -> None:
        self.counts["refused"] += 1
        if (complaint := f"the host '{host}' {cause}") not in self._complaints:
            self._complaints.add(complaint)
            _log.warning("%s; passed over", complaint)


def _is_of_itself(said: wire.Said) -> bool:
    reports = [each.report for each in said.status] if isinstance(said, wire.Hello) else []
    reports += [said.report] if isinstance(said, wire.Objection) else []
    return wire.is_of_itself(said.agent, reports)
