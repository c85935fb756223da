"""Takes CAP messages in: each opens an incident, or updates or cancels the one that it refers to."""

import asyncio
import json
from typing import Literal, NamedTuple

from larrey.environment.live import reports as r
from larrey.environment.live.alerting import belongs_to, is_outdated, is_repeat, updating, work_begun
from larrey.environment.live.events import Author
from larrey.environment.live.facts import Facts
from larrey.environment.live.intake import ClosedError
from larrey.environment.world import World
from larrey.ontology.errors import refusal, some
from larrey.runners.server.registry import Registry


class Taken(NamedTuple):
    incident: str
    outcome: Literal["opened", "updated", "cancelled", "repeat", "outdated"]
    notes: list[str]


class AlertInbox:
    """A drill and a real incident never hear each other's messages."""

    def __init__(self, registry: Registry) -> None:
        self._registry, self._journal, self._turn = registry, registry.journal, asyncio.Lock()

    async def take(self, message: r.AlertMessage, world: World, author: Author, drill: bool, zone: str | None) -> Taken:
        """`world` is the message as a scenario. Raises `InputError` and `ClosedError`."""
        async with self._turn:
            was_cancelled = await asyncio.to_thread(self._journal.log.has, _cancellation(message.message, drill))
            if was_cancelled:
                message = message.model_copy(update={"type": "cancel"})
            # Patients who are still being written must count.
            await self._journal.record([])
            alike = (each for each in reversed(self._journal.everything()) if each.opening.drill == drill)
            linked = sorted((each for each in alike if belongs_to(message, each)), key=lambda each: not each.is_open)
            if linked:
                return await self._follow_all(message, linked, author)
            if was_cancelled:
                raise refusal(world.source, "a message that came earlier has cancelled it, so it opens no incident")
            if message.type == "cancel":
                for each in message.references:
                    await asyncio.to_thread(self._journal.log.keep, _cancellation(each, drill))
                cause = "it withdraws an earlier alert that has opened no incident here"
                raise refusal(world.source, cause + ", and now will open none" * bool(message.references), "msgType")
            incident = await self._registry.open(world, author, drill, zone, alert=message)
            notes = ["It updates an alert that is not known here, so it opened the incident."]
            return Taken(incident, "opened", notes if message.type == "update" else [])

    async def _follow_all(self, message: r.AlertMessage, linked: list[Facts], author: Author) -> Taken:
        """A cancellation holds for each of the incidents, and any other message for the first."""
        first = next((each for each in linked if is_repeat(message, each)), linked[0])
        taken = await self._follow(message, first, author)
        others = [each for each in linked if each is not first and each.is_open]
        if message.type == "cancel":
            for facts in others:
                taken.notes.extend((await self._follow(message, facts, author)).notes)
        elif others:
            taken.notes.append(
                f"It also refers to these incidents, which stay as they are: {some(each.id for each in others)}."
            )
        return taken

    async def _follow(self, message: r.AlertMessage, facts: Facts, author: Author) -> Taken:
        title = f"'{facts.name}'" + ("" if facts.is_open else ", which is closed")
        if is_repeat(message, facts):
            return Taken(facts.id, "repeat", [f"This message was taken before, for {title}. Nothing has changed."])
        if is_outdated(message, facts):
            if not facts.is_erased:
                await self._registry.write(facts.id, [message.model_copy(update={"is_outdated": True})], author)
            return Taken(facts.id, "outdated", [f"A later message is known for {title}. Nothing has changed."])
        if message.type == "cancel":
            return Taken(facts.id, "cancelled", [await self._cancel(message, facts, author)])
        if not facts.is_open:
            raise ClosedError(f"it updates {title}; undo the closing first, or start another incident")
        notes = [f"It updates {title}."]
        await self._registry.write(facts.id, updating(message, facts, notes), author)
        return Taken(facts.id, "updated", notes)

    async def _cancel(self, message: r.AlertMessage, facts: Facts, author: Author) -> str:
        cancelled = f"The alert for '{facts.name}' is cancelled."
        if not facts.is_open:
            return f"{cancelled} The incident was closed already."
        state = self._journal.states[facts.id]
        why = work_begun(state.facts())
        ids = await self._registry.write(facts.id, [message] if why else [message, r.Closing()], author)
        if not why:
            # A patient may have been taken in while the closing was being written.
            await self._journal.record([])
            if why := work_begun(state.facts()):
                await self._registry.write(facts.id, [r.Retraction(report=ids[-1])], author)
        return f"{cancelled} The incident stays open, since {why}." if why else f"{cancelled} The incident is closed."


def _cancellation(message: r.MessageId, drill: bool) -> bytes:
    """The stored file that says that a message was cancelled before it came."""
    sent = message.sent and message.sent.timestamp()
    return json.dumps(["cancelled", message.sender, message.identifier, sent, drill]).encode()
