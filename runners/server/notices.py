"""Tells crews and hospitals of their orders through their information services, each in turn until one takes it.

A notice is logged after it is sent, so a crash in between repeats it rather than losing it.
"""

import asyncio
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress

from larrey.agents.messages import id_of, role_of
from larrey.environment.live.casualty import Call, Casualty
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Contact, Notice
from larrey.environment.storage.database import StorageError
from larrey.runners.server.gateways import Gateway
from larrey.runners.server.library import Library
from larrey.runners.server.registry import Registry

_LOOK_SECONDS, _RETRY_SECONDS, _AT_ONCE = 0.5, 30, 4


class Notices:
    def __init__(self, registry: Registry, library: Library, gateways: Mapping[str, Gateway]) -> None:
        """`gateways` are by the ontology's class of the service that each realises."""
        self._registry, self._library, self._gateways = registry, library, gateways
        self._tried: dict[tuple[str, str], float] = {}
        self._turn = asyncio.Semaphore(_AT_ONCE)

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            while True:
                await asyncio.sleep(_LOOK_SECONDS)
                for facts in self._registry.journal.everything():
                    for casualty, party, call, contact in self._due(facts):
                        self._tried[call.order, party] = float("inf")
                        tasks.create_task(self._tell(facts, casualty, party, call, contact))

    def _due(self, facts: Facts) -> Iterator[tuple[Casualty, str, Call, Contact]]:
        contacts = facts.reports("contact")
        for casualty in facts.casualties.values() if contacts and facts.is_open else ():
            for party, call in casualty.calls.items():
                if party in contacts and contacts[party].channels and not call.acknowledged:
                    last = notice_of(facts, party, call)
                    is_rested = time.monotonic() - self._tried.get((call.order, party), -1e9) > _RETRY_SECONDS
                    if is_rested and not (last and last.service):
                        yield casualty, party, call, contacts[party]

    async def _tell(self, facts: Facts, casualty: Casualty, party: str, call: Call, contact: Contact) -> None:
        ontology, failures, service = self._library.ontology(facts), [], None
        async with self._turn:
            # An order that was overtaken while this waited must not arrive after the newer one.
            latest = self._registry.journal.states[facts.id].facts().casualties.get(casualty.id)
            if latest is None or latest.calls.get(party) != call:
                return
            for channel in contact.channels:
                kind = ontology.find(channel.service) or ""
                gateway = next((each for name, each in self._gateways.items() if ontology.is_a(kind, name)), None)
                try:
                    if gateway is None:
                        raise OSError("not set up on this server")
                    await gateway(channel.address, wording(facts, latest, party, call))
                except (OSError, ValueError) as error:
                    failures.append(f"{kind}: {error}"[:200])
                else:
                    service = kind
                    break
        self._tried[call.order, party] = time.monotonic()
        notice = Notice(order=call.order, party=party, service=service, failures=tuple(failures))
        with suppress(StorageError):
            await self._registry.write(facts.id, [notice] if notice != notice_of(facts, party, call) else [])


def notice_of(facts: Facts, party: str, call: Call) -> Notice | None:
    event = facts.event(*Notice(order=call.order, party=party).subject)
    return event.report if event else None


def wording(facts: Facts, casualty: Casualty, party: str, call: Call) -> str:
    """With the tag and its colour, and nothing personal."""
    order, who = casualty.order.report if casualty.order else None, f"{casualty.record.colour} patient {casualty.id}"
    incident = f"{'DRILL ' if facts.opening.drill else ''}{facts.opening.name}"
    head = f"{incident}, {facts.local(call.at):%H:%M}, {id_of(party)}:"
    if order is None or call.news == "cancelled":
        return f"{head} {who} is no longer yours."
    if role_of(party) == "hospital":
        due = "" if order.eta is None else f" at {facts.local(facts.moment(order.eta)):%H:%M}"
        return f"{head} expect {who}{due}."
    destination = facts.hospitals.get(order.hospital or "")
    hospital = destination.title if destination else "a hospital still to be named"
    if call.news == "redirected":
        return f"{head} take {who} to {hospital} instead."
    site, point = facts.places.get(casualty.record.site or ""), facts.point_of(casualty)
    place = site.title if site else f"{point[0]:.5f}, {point[1]:.5f}" if point else "the scene"
    return f"{head} fetch {who} from {place} to {hospital}."
