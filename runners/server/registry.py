"""Takes reports in: opens incidents, checks and dates what is sent, and says what became of each."""

import asyncio
import re
import secrets
import uuid
from collections import ChainMap
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, BaseModel, Field

from larrey.environment.live import reports as r
from larrey.environment.live.events import LARREY, Author, Clocks, Event, landing_time
from larrey.environment.live.intake import ClosedError, ForbiddenError, Intake
from larrey.environment.live.names import without_name_as_tag
from larrey.environment.live.opening import opening_of, reports_of
from larrey.environment.live.state import State
from larrey.environment.storage.journal import Journal
from larrey.environment.world import World
from larrey.ontology.errors import InputError
from larrey.ontology.knowledge import plain_words
from larrey.runners.server.library import Library

ReportId = Annotated[str, Field(pattern=r"^[!-~]{1,100}$", description="The sender's own, unique in the incident.")]


class SubmittedReport(BaseModel):
    id: ReportId
    at: AwareDatetime | None = Field(None, description="When it happened, by the device's clock. Default: now.")
    report: Annotated[r.Sendable, Field(discriminator="kind")]


class ReportReceipt(BaseModel):
    """`stored` and `repeat` both mean that the report is on the disk."""

    id: str
    outcome: Literal["stored", "repeat", "refused"]
    #: For a refusal: what the status would be for this report alone, and why.
    status: int | None = None
    cause: str | None = None


def refused(report_id: str, error: Exception) -> ReportReceipt:
    status = 403 if isinstance(error, ForbiddenError) else 409 if isinstance(error, ClosedError) else 422
    return ReportReceipt(id=report_id, outcome="refused", status=status, cause=str(error))


def new_id() -> str:
    return uuid.uuid4().hex


def slug(name: str) -> str:
    return "-".join(re.findall("[a-z0-9]+", plain_words(name)))[:40].strip("-") or "incident"


class Registry:
    def __init__(self, journal: Journal, library: Library) -> None:
        self.journal, self._library = journal, library
        self._clocks, self._opening = Clocks(), asyncio.Lock()

    async def open(
        self,
        world: World,
        author: Author,
        drill: bool,
        zone: str | None = None,
        road_map: r.RoadMap | None = None,
        ontologies: Sequence[str] = (),
        incident: str | None = None,
        alert: r.AlertMessage | None = None,
    ) -> str:
        """An id that is given and exists is left as it is. Otherwise the name gives one that is free."""
        async with self._opening:
            if incident in self.journal.states:
                return incident or ""
            now, stem = self.journal.now(), slug(world.scenario.name or "")
            names = (stem, *(f"{stem}-{number}" for number in range(2, len(self.journal.states) + 2)))
            incident = incident or next(name for name in names if name not in self.journal.states)
            opening = opening_of(world.scenario, drill, zone, now, list(ontologies), secrets.token_hex(16))
            minute = (now - opening.start).total_seconds() / 60
            reports = reports_of(world, minute, opening.salt)
            await self.write(incident, [opening, *filter(None, [road_map, alert]), *reports], author, now)
            return incident

    async def write(
        self, incident: str, reports: Iterable[r.LogReport], author: Author = LARREY, now: datetime | None = None
    ) -> list[str]:
        """For reports that need no check. Gives their ids."""
        now = now or self.journal.now()
        if events := [Event(incident, new_id(), report, author, now, now) for report in reports]:
            await self.journal.record(events)
        return [each.id for each in events]

    async def submit(
        self,
        state: State,
        author: Author,
        submissions: Sequence[SubmittedReport],
        device: str = "",
        sent: datetime | None = None,
        all_or_none: bool = False,
    ) -> list[ReportReceipt]:
        """One bad report holds up no other, unless `all_or_none`, which raises its error instead."""
        received, receipts = self.journal.now(), []
        for part in [submissions] if all_or_none else _parts(submissions):
            receipts += await self._submit(state, author, part, device, sent, all_or_none, received)
        return receipts

    async def _submit(
        self,
        state: State,
        author: Author,
        submissions: Sequence[SubmittedReport],
        device: str,
        sent: datetime | None,
        all_or_none: bool,
        received: datetime,
    ) -> list[ReportReceipt]:
        facts = state.facts()
        intake = Intake(state, self._library.ontology(facts), author)
        submissions = [
            each.model_copy(update={"report": without_name_as_tag(facts, each.report)}) for each in submissions
        ]
        lag = self._clocks.lag((author.id, device), sent, received) if sent else timedelta()
        events: dict[int, Event[Any]] = {}
        receipts: dict[int, ReportReceipt] = {}
        for number, each in enumerate(submissions):
            at = landing_time(each.at, lag, received, facts.opening.start)
            try:
                if each.id not in state.events or author.role not in each.report.roles:
                    events[number] = Event(
                        state.id, each.id, intake.admitted(each.report, at), author, at, received, device
                    )
            except (ForbiddenError, ClosedError, InputError) as error:
                if all_or_none:
                    raise
                receipts[number] = refused(each.id, error)
        passed_over = await self.journal.record(list(events.values())) if events else []
        state = self.journal.states[state.id]
        # Only the log keeps the ids of positions and signals.
        unknown = [each.id for each in passed_over if each.id not in state.events]
        logged = ChainMap(
            state.events, await asyncio.to_thread(self.journal.log.find, state.id, unknown) if unknown else {}
        )
        stored = {id(each) for each in events.values()} - {id(each) for each in passed_over}
        return [
            receipts.get(number) or _receipt(state, each, None if id(events.get(number)) in stored else logged[each.id])
            for number, each in enumerate(submissions)
        ]

    async def take(self, state: State, author: Author, *reports: r.Sendable, report_id: str | None = None) -> list[str]:
        """All or none, as of now. Gives their ids."""
        submissions = [SubmittedReport(id=report_id or new_id(), report=report) for report in reports]
        for receipt in await self.submit(state, author, submissions, all_or_none=True):
            if receipt.cause:
                raise ClosedError(receipt.cause)
        return [each.id for each in submissions]


def _parts(submissions: Sequence[SubmittedReport]) -> Iterator[list[SubmittedReport]]:
    """A retraction is judged by what is stored, and so is what follows it. So a run of them is stored by itself."""
    return (list(run) for _, run in groupby(submissions, lambda each: isinstance(each.report, r.Retraction)))


def _receipt(state: State, submission: SubmittedReport, logged: Event[Any] | None) -> ReportReceipt:
    """`logged` is the event that had the id before."""
    if logged is None:
        return ReportReceipt(id=submission.id, outcome="stored")
    if _is_repeat(submission.report, logged.report, is_erased=state.facts().event("erasure") is not None):
        return ReportReceipt(id=submission.id, outcome="repeat")
    return ReportReceipt(id=submission.id, outcome="refused", status=409, cause="another report already has this id")


def _is_repeat(sent: r.LogReport, logged: r.LogReport, is_erased: bool) -> bool:
    """The logged one may have been completed, and put into the ontology's terms."""
    if isinstance(sent, r.Reserve) and isinstance(logged, r.Reserve):
        return sent.count == logged.count
    if sent.kind != logged.kind or sent.subject != logged.subject:
        return False
    reworded = {"injuries", "needs", "prefers", "clear"} | (sent.personal if is_erased else set())
    if isinstance(sent, r.Entry) and isinstance(logged, r.Entry):
        sent, logged, reworded = sent.record, logged.record, {"type", "offers"}
    # Format 1 kept no hospital of a loading.
    reworded |= {"hospital"} if isinstance(logged, r.StageReport) and logged.hospital is None else set()
    return all(value is None or name in reworded or value == getattr(logged, name) for name, value in sent)
