"""The server's side of the hosts: hears their agents, and puts bookings to them before any order goes out.

While a host is out of reach, its last figures stand in for it. When it is back, all its bookings are put to it again.
"""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress

from larrey.agents.hosts import wire
from larrey.agents.hosts.account import Account
from larrey.agents.hosts.link import Link
from larrey.agents.messages import id_of, role_of

_ANSWER_SECONDS, _SILENCE_SECONDS = 2, 4 * wire.HELLO_SECONDS
_log = logging.getLogger("larrey")

Sheets = Mapping[str, tuple[wire.Booking, ...]]


class Switchboard:
    def __init__(self, account: Account, on_hello: Callable[[str, wire.Hello, bool], None]) -> None:
        """`on_hello` is given the host, what it said, and whether the agent has just come back."""
        self.link, self._on_hello = Link(account.login, self._heard), on_hello
        self.host_of = {agent: host for host, agents in account.hosts.items() for agent in agents}
        #: The messages heard, by type, and under `refused` those that were passed over.
        self.counts = Counter[str]()
        self._heard_at: dict[str, float] = {}
        self._answered: dict[str, str] = {}
        self._asked: dict[tuple[str, str], asyncio.Future[wire.Acceptance | wire.Objection]] = {}
        self._orders: dict[str, wire.Orders] = {}
        self._complaints: set[str] = set()

    def is_reachable(self, agent: str) -> bool:
        return self.link.failure is None and time.monotonic() - self._heard_at.get(agent, -1e9) < _SILENCE_SECONDS

    async def objections(self, sheets: Sheets) -> list[wire.Objection]:
        """Each sheet is put to its agent once."""
        asking = (self._ask(agent, sheets.get(agent, ())) for agent in self.host_of if self.is_reachable(agent))
        return [each for each in await asyncio.gather(*asking) if isinstance(each, wire.Objection)]

    def publish(self, sheets: Sheets) -> None:
        for agent, host in self.host_of.items():
            bookings = sheets.get(agent, ())
            orders = wire.Orders(agent=agent, sheet=wire.sheet_of(bookings), bookings=bookings)
            if agent not in self._orders or self._orders[agent].sheet != orders.sheet:
                self._orders[agent] = orders
                self.link.send(host, wire.written(orders))

    async def _ask(self, agent: str, bookings: tuple[wire.Booking, ...]) -> wire.Acceptance | wire.Objection | None:
        sheet = wire.sheet_of(bookings)
        if not bookings or self._answered.get(agent) == sheet:
            self._answered[agent] = sheet
            return None
        self._asked[agent, sheet] = answer = asyncio.Future[wire.Acceptance | wire.Objection]()
        self.link.send(self.host_of[agent], wire.written(wire.Proposal(agent=agent, sheet=sheet, bookings=bookings)))
        with suppress(TimeoutError):
            await asyncio.wait_for(answer, _ANSWER_SECONDS)
        del self._asked[agent, sheet]
        if answer.cancelled():
            self._heard_at.pop(agent, None)
            return None
        self._answered[agent] = "" if isinstance(answer.result(), wire.Objection) else sheet
        return answer.result()

    def _heard(self, body: str, host: str) -> None:
        try:
            said = wire.read(body)
        except ValueError:
            return self._refuse(host, "sent something that is not a message of the wire protocol")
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

    def _greeted(self, host: str, hello: wire.Hello) -> None:
        agent, orders = hello.agent, self._orders.get(hello.agent)
        is_back = not self.is_reachable(agent) or hello.sheet is None
        self._heard_at[agent] = time.monotonic()
        if is_back:
            self._answered.pop(agent, None)
        if orders and orders.sheet != hello.sheet:
            self.link.send(host, wire.written(orders))
        self._on_hello(host, hello, is_back)

    def _refuse(self, host: str, cause: str) -> None:
        self.counts["refused"] += 1
        if (complaint := f"the host '{host}' {cause}") not in self._complaints:
            self._complaints.add(complaint)
            _log.warning("%s; passed over", complaint)


def _is_of_itself(said: wire.Said) -> bool:
    reports = [each.report for each in said.status] if isinstance(said, wire.Hello) else []
    reports += [said.report] if isinstance(said, wire.Objection) else []
    allowed = wire.REPORTS_OF.get(role_of(said.agent), ())
    return all(isinstance(each, allowed) and each.subject[1] == id_of(said.agent) for each in reports)
