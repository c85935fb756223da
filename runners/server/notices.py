"""Tells crews and hospitals of their orders through their information services, each in turn until one takes it.

A notice is logged after it is sent, so a crash in between repeats it rather than losing it.
"""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import TypeAlias

from larrey.agents.runtime.messages import address, id_of, role_of
from larrey.environment.live.casualty import Call
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Channel, Contact, Heading, Notice
from larrey.environment.live.sharing import Sharing
from larrey.environment.storage.database import StorageError
from larrey.runners.server.gateways import AT_ONCE, Gateway, UnconfirmedError
from larrey.runners.server.library import Library
from larrey.runners.server.planning import log_fault
from larrey.runners.server.registry import Registry

_LOOK_SECONDS, _RETRY_SECONDS = 0.5, 30
#: The text of a notice by the latest facts, or None if its order no longer holds.
_Words: TypeAlias = Callable[[Sharing, datetime], str | None]


class Notices:
    def __init__(
        self, registry: Registry, library: Library, gateways: Mapping[str, Gateway], may_send: Callable[[], bool]
    ) -> None:
        """`gateways` are by the ontology's class of the service that each realises."""
        self._registry, self._library, self._gateways, self._may_send = registry, library, gateways, may_send
        self._tried: dict[tuple[str, str], float] = {}
        #: By order and party, the channels that have the notice or may have it, with the cause if they did not say so.
        self._handed_over = defaultdict[tuple[str, str], dict[Channel, str | None]](dict)
        self._turn = asyncio.Semaphore(AT_ONCE)

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            while True:
                await asyncio.sleep(_LOOK_SECONDS)
                for facts in self._registry.journal.everything() if self._may_send() else ():
                    for order, party, words, contact in self._due(facts):
                        self._tried[order, party] = float("inf")
                        telling = tasks.create_task(self._tell(facts, order, party, words, contact))
                        telling.add_done_callback(partial(self._rest, order, party))

    def _rest(self, order: str, party: str, _: object) -> None:
        self._tried[order, party] = time.monotonic()

    def _due(self, facts: Facts) -> Iterator[tuple[str, str, _Words, Contact]]:
        contacts = {party: each for party, each in facts.reports("contact").items() if each.channels}
        for order, party, words in _unanswered(facts, contacts) if contacts and facts.is_open else ():
            last = notice_of(facts, party, order)
            is_rested = time.monotonic() - self._tried.get((order, party), -1e9) > _RETRY_SECONDS
            if is_rested and not (last and last.service):
                yield order, party, words, contacts[party]

    async def _tell(self, facts: Facts, order: str, party: str, words: _Words, contact: Contact) -> None:
        """A fault in one notice must not cut short the others."""
        try:
            async with self._turn:
                # An order that was overtaken while this waited must not arrive after the newer one.
                journal = self._registry.journal
                text = words(Sharing(journal.states[facts.id].facts(), journal.everything()), journal.now())
                if text is None or not self._may_send():
                    return
                notice = await self._send(facts, order, party, text, contact)
        except Exception as error:  # noqa: BLE001 - shown to the commander
            notice = Notice(order=order, party=party, failures=(_fault(error),))
        with suppress(StorageError):
            await self._registry.write(facts.id, [notice] if notice != notice_of(facts, party, order) else [])
            if notice.service:
                del self._handed_over[order, party]

    async def _send(self, facts: Facts, order: str, party: str, text: str, contact: Contact) -> Notice:
        ontology, handed_over = self._library.ontology(facts), self._handed_over[order, party]
        failures: list[str] = []
        for channel in contact.channels:
            kind = ontology.find(channel.service) or ""
            gateway = next((each for name, each in self._gateways.items() if ontology.is_a(kind, name)), None)
            try:
                if gateway is None:
                    raise OSError("not set up on this server")
                if channel not in handed_over:
                    await gateway(channel.address, text)
                cause = handed_over.setdefault(channel, None)
            except UnconfirmedError as error:
                cause = handed_over[channel] = str(error)
            except Exception as error:  # noqa: BLE001 - the next channel must be tried
                cause = str(error) if isinstance(error, OSError | ValueError) else _fault(error)
            if cause is None:
                return Notice(order=order, party=party, service=kind, failures=tuple(failures))
            failures.append(f"{kind}: {cause}"[:200])
        return Notice(order=order, party=party, failures=tuple(failures))


def _fault(error: Exception) -> str:
    log_fault("a notice", error)
    return f"a fault in Larrey ({type(error).__name__})"


def undelivered(facts: Facts) -> set[str]:
    """The parties whom no channel has told of an order that they have not acknowledged."""
    failed = {each.party for each in facts.reports("notice").values() if not each.service}
    orders = _unanswered(facts, failed) if failed else ()
    return {party for order, party, _ in orders if (last := notice_of(facts, party, order)) and not last.service}


def notice_of(facts: Facts, party: str, order: str) -> Notice | None:
    event = facts.event(*Notice(order=order, party=party).subject)
    return event.report if event else None


def _unanswered(facts: Facts, parties: Container[str]) -> Iterator[tuple[str, str, _Words]]:
    for tag, casualty in facts.casualties.items():
        for party, call in casualty.calls.items():
            if party in parties and not call.acknowledged:
                yield call.order, party, partial(_of_patient, tag, party, call)
    for casualty in (each for people in facts.aboard.values() for each in people):
        # A relief is told again when it turns out that the patient is somewhere else.
        relief = casualty.order.report.vehicle if casualty.order else None
        sent, told = facts.headings.get(relief or ""), casualty.calls.get(party := address("vehicle", relief or ""))
        if sent and told and party in parties and sent.at > told.at:
            yield sent.id, party, partial(_of_patient, casualty.id, party, told)
    for vehicle, heading in facts.standing_by.items():
        if (party := address("vehicle", vehicle)) in parties:
            yield heading.id, party, partial(_of_stand_by, heading)


def _head(facts: Facts, at: datetime, name: str) -> str:
    return f"{'DRILL ' if facts.opening.drill else ''}{facts.name}, {facts.local(at):%H:%M}, {name}:"


def _of_stand_by(event: Event[Heading], sharing: Sharing, _: datetime) -> str | None:
    facts, heading = sharing.facts, event.report
    if facts.standing_by.get(heading.vehicle) is not event:
        return None
    site = facts.places.get(heading.site or "")
    place = site.title if site else f"{heading.lat:.5f}, {heading.lon:.5f}"
    return f"{_head(facts, event.at, heading.vehicle)} go to {place} and stand by."


def _of_patient(tag: str, party: str, call: Call, sharing: Sharing, now: datetime) -> str | None:
    """With the tag, its colour and a warning of contamination, and nothing personal."""
    facts, casualty = sharing.facts, sharing.facts.casualties.get(tag)
    if casualty is None or casualty.calls.get(party) != call:
        return None
    order, who = casualty.order.report if casualty.order else None, f"{casualty.record.colour} patient {tag}"
    who, head = f"contaminated {who}" if casualty.record.is_contaminated else who, _head(facts, call.at, id_of(party))
    if sharing.is_stranded(casualty) and party == address("vehicle", casualty.vehicle or ""):
        return f"{head} stay with {who} until another vehicle takes over."
    if order is None or call.news == "cancelled":
        return f"{head} {who} is no longer yours."
    if role_of(party) == "hospital":
        due = "" if order.eta is None else f" at {facts.local(facts.moment(order.eta)):%H:%M}"
        return f"{head} expect {who}{due}."
    who += " (still trapped)" if casualty.is_trapped else ""
    destination = facts.hospitals.get(order.hospital or "")
    hospital = destination.title if destination else "a hospital still to be named"
    if call.news == "redirected":
        return f"{head} take {who} to {hospital} instead."
    name, point = sharing.pick_up(casualty, now)
    site = facts.places.get(name or "")
    place = site.title if site else f"{point[0]:.5f}, {point[1]:.5f}" if point else "the scene"
    if sharing.is_stranded(casualty):
        place = f"{casualty.vehicle}, out of service and last known at {place},"
    return f"{head} fetch {who} from {place} to {hospital}."
