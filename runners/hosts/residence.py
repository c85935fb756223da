"""The process of `larrey agent`: it keeps the link, reads the status file, runs the agents and shows orders."""

import asyncio
import logging
from pathlib import Path

from pydantic_core import to_json

from larrey.agents.hosts import epoch_wire, resident, wire
from larrey.agents.hosts.link import Link
from larrey.agents.hosts.lodging import Lodging
from larrey.agents.hosts.login_file import LoginFile
from larrey.environment.live.events import now
from larrey.ontology.errors import InputError, refusal
from larrey.runners.console import printable
from larrey.runners.hosts.status_file import read_status
from larrey.runners.output import replacing

#: For so long a host gathers stanzas before it acknowledges them.
_QUIET_SECONDS = 0.002
_log = logging.getLogger("larrey")


class Residence:
    def __init__(
        self, account: LoginFile, status_file: Path | None, orders_file: Path | None, prints_json: bool
    ) -> None:
        self._agents = account.hosts.get(account.user, ())
        if not self._agents:
            raise refusal(account.user, "this account has no agents; name them in `larrey hosts`")
        self._status_file, self._orders_file, self._prints_json = status_file, orders_file, prints_json
        self._status = read_status(status_file, self._agents) if status_file else {}
        self._link = Link(account.login, self._heard, patience=account.patience)
        self._orders: dict[str, wire.Orders] = {}
        self._complaint = ""
        self._lodging, self._is_gathering = Lodging(lambda agent: self._status.get(agent, ())), False

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._link.run())
            while True:
                self._read_status()
                for agent in self._agents:
                    sheet = self._orders[agent].sheet if agent in self._orders else None
                    status, version = self._status.get(agent, ()), epoch_wire.VERSION
                    self._say(wire.Hello(agent=agent, sent=now(), status=status, sheet=sheet, negotiates=version))
                self._lodging.forget_old()
                await asyncio.sleep(wire.HELLO_SECONDS)

    def _say(self, said: wire.Said) -> None:
        self._link.send(wire.SERVER, wire.written(said))

    def _read_status(self) -> None:
        """A file that is wrong, or is being written, leaves the last figures in force."""
        try:
            self._status = read_status(self._status_file, self._agents) if self._status_file else {}
        except (InputError, OSError) as error:
            self._complain(error)

    def _complain(self, error: Exception) -> None:
        if str(error) != self._complaint:
            self._complaint = str(error)
            _log.warning("%s", printable(self._complaint))

    def _heard(self, body: str, sender: str) -> None:
        try:
            said = epoch_wire.read(body)
        except ValueError:
            return
        if sender != wire.SERVER:
            return
        if isinstance(said, epoch_wire.Stanza):
            self._negotiate(said)
        elif said.agent not in self._agents:
            return
        elif isinstance(said, wire.Proposal):
            self._read_status()
            self._say(resident.answer(said, [each.report for each in self._status.get(said.agent, ())]))
        elif isinstance(said, wire.Orders) and said != self._orders.get(said.agent):
            self._show(said)

    def _negotiate(self, stanza: epoch_wire.Stanza) -> None:
        if isinstance(stanza, epoch_wire.Settled):
            self._read_status()
        for body in self._lodging.hear(stanza):
            self._link.send(wire.SERVER, body)
        if not self._is_gathering:
            self._is_gathering = True
            asyncio.get_running_loop().call_later(_QUIET_SECONDS, self._fall_quiet)

    def _fall_quiet(self) -> None:
        self._is_gathering = False
        for body in self._lodging.fall_quiet():
            self._link.send(wire.SERVER, body)

    def _show(self, orders: wire.Orders) -> None:
        """Orders that could not be written count as not received, and so are sent again."""
        if self._orders_file:
            in_force = {agent: each.bookings for agent, each in (self._orders | {orders.agent: orders}).items()}
            try:
                with replacing(self._orders_file) as file:
                    file.write(to_json(in_force, indent=2, exclude_none=True).decode())
            except (InputError, OSError) as error:
                return self._complain(error)
        self._orders[orders.agent] = orders
        listed = ", ".join(map(_worded, orders.bookings)) or "nothing"
        return print(wire.written(orders) if self._prints_json else printable(f"{orders.agent}: {listed}"), flush=True)


def _worded(booking: wire.Booking) -> str:
    if booking.patient:
        what = f"{booking.patient} ({booking.triage})"
    else:
        what = f"{booking.quantity} {booking.resource} to {booking.site}"
    due = f" due {booking.due.astimezone():%H:%M %Z}" if booking.due else ""
    return f"{'DRILL ' if booking.drill else ''}{what}{due}"
