"""One person's story, told by all the reports about the tag in order of time."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from larrey.environment.geometry import Point
from larrey.environment.live.events import Event
from larrey.environment.live.findings import CHART_FIELDS, PATIENT_FIELDS, Findings
from larrey.environment.live.reports import Acknowledgement, Order, Pin, Progress, Role, Tagging, TaskDone
from larrey.environment.live.urgency import Triaged, Urgency
from larrey.ontology.chart import Chart, Dose, Stage
from larrey.ontology.records import Patient, Vitals
from larrey.ontology.triage import LIVING, SERIOUS, Triage

_WAY = (Stage.LOADED, Stage.ARRIVED, Stage.HANDED_OVER)
ON_SCENE = (Stage.FOUND, Stage.TREATED, Stage.ASSIGNED)
IN_HOSPITAL = (Stage.ARRIVED, Stage.HANDED_OVER)


class Fix(NamedTuple):
    at: datetime
    point: Point
    #: In metres, if it is known.
    radius: float | None = None


class Call(NamedTuple):
    """The last that a crew or hospital had to be told about this patient."""

    order: str
    at: datetime
    #: `new`, `redirected`, or `cancelled` if the patient is no longer theirs.
    news: str
    acknowledged: bool = False


class Transfer(NamedTuple):
    """From one vehicle into another."""

    at: datetime
    out_of: str


@dataclass(frozen=True, eq=False)
class Casualty:
    #: It may have neither a site nor a position.
    record: Patient
    chart: Chart
    fix: Fix | None
    triages: tuple[Triaged, ...]
    taggings: tuple[Event[Tagging], ...]
    #: The vehicle that the patient was really loaded into, and the hospital really reached.
    vehicle: str | None
    hospital: str | None
    #: The hospital that the crew named on loading, until it is ordered to another.
    announced: str | None
    pin: Pin | None
    #: What the agents last agreed, and what was last issued. They are one event unless an order is waiting.
    proposal: Event[Order] | None
    order: Event[Order] | None
    #: Since when the order has named its vehicle.
    ordered_at: datetime | None
    #: By party, as in `vehicle/A1`.
    calls: Mapping[str, Call]
    #: When each was first reported done.
    tasks_done: Mapping[str, datetime]
    transfer: Transfer | None = field(default=None, kw_only=True)
    #: A hospital's report of an arrival that a person has yet to confirm or take back.
    doubted_arrival: Event[Progress] | None = field(default=None, kw_only=True)
    findings: Findings
    urgency: Urgency
    #: The report that the patient has left, while that is the stage.
    departure: Event[Progress] | None = field(default=None, kw_only=True)
    #: The reports that gave a colour to a tag which was no longer on scene, each with the stage that it had.
    reuses: tuple[tuple[Event[Tagging], Stage], ...]

    @property
    def id(self) -> str:
        return self.record.id

    @cached_property
    def stage(self) -> Stage:
        return list(self.chart.stages)[-1]

    @property
    def since(self) -> datetime:
        return self.chart.stages[self.stage]

    @property
    def found(self) -> datetime:
        return self.chart.stages[Stage.FOUND]

    @property
    def boarded(self) -> datetime:
        """When one who is loaded got into the present vehicle."""
        return self.transfer.at if self.transfer else self.since

    @property
    def arrived(self) -> datetime | None:
        """When one who is in hospital got there. A handover may be all that was reported."""
        return self.chart.stages.get(Stage.ARRIVED, self.since) if self.stage in IN_HOSPITAL else None

    @cached_property
    def is_underway(self) -> bool:
        """Whether the patient may still need a vehicle or a bed."""
        return self.stage in ON_SCENE or self.stage is Stage.LOADED

    @property
    def is_trapped(self) -> bool:
        return self.record.trapped and self.stage in ON_SCENE and "free" not in self.tasks_done

    @cached_property
    def waits_since(self) -> datetime:
        """Since when the patient has had this colour, and has been free."""
        since, colour, is_trapped = self.found, None, False
        for triaged in self.triages:
            since, colour = since if triaged.planned is colour else triaged.at, triaged.planned
        for event in self.taggings:
            if event.report.trapped is not None:
                since = max(since, event.at) if is_trapped and not event.report.trapped else since
                is_trapped = event.report.trapped
        return max(since, self.tasks_done.get("free", since)) if is_trapped else since

    def colour_at(self, moment: datetime) -> Triage:
        """The one that was planned for then, or else the first that the patient had."""
        known = [each for each in self.triages if each.at <= moment] or self.triages[:1]
        return known[-1].planned if known else self.record.colour

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """What a person should settle. Vital signs matter to the plan only until the patient is in hospital."""
        of_colour = (each for each in self.urgency.doubts() if each != "vitals" or self.is_underway)
        return (*of_colour, *(("findings",) if self.findings.disputed else ()))

    @property
    def destination(self) -> str | None:
        """The hospital that has the patient, or is to expect them."""
        if self.stage in IN_HOSPITAL:
            return self.hospital
        if self.announced and self.stage is Stage.LOADED:
            return self.announced
        return self.order.report.hospital if self.order and self.is_underway else None

    @property
    def promises(self) -> list[Order]:
        """An order that waits for approval sets its vehicle and bed aside, beside those of the one in force."""
        return [each.report for each in (self.order, self.proposal) if each and self.is_underway]


@dataclass
class _Story:
    urgency: Urgency
    findings: Findings = field(default_factory=Findings)
    reuses: list[tuple[Event[Tagging], Stage]] = field(default_factory=list)
    site: str | None = None
    fix: Fix | None = None
    vitals: list[tuple[datetime, Vitals]] = field(default_factory=list)
    drugs: list[tuple[datetime, Dose]] = field(default_factory=list)
    taggings: list[Event[Tagging]] = field(default_factory=list)
    treated: datetime | None = None
    way: dict[Stage, datetime] = field(default_factory=dict)
    vehicle: str | None = None
    hospital: str | None = None
    announcement: Event[Progress] | None = None
    departure: Event[Progress] | None = None
    loading: Event[Progress] | None = None
    transfer: Transfer | None = None
    pin: Pin | None = None
    proposal: Event[Order] | None = None
    order: Event[Order] | None = None
    ordered_at: datetime | None = None
    calls: dict[str, Call] = field(default_factory=dict)
    tasks_done: dict[str, datetime] = field(default_factory=dict)

    def tag(self, event: Event[Tagging]) -> None:
        report, before = event.report, self.urgency.colour
        self.findings.add(event)
        self.urgency.add(event, self.findings.age)
        self._notice_reuse(event, before)
        if report.whole:
            self.fix = None
        if report.whole or report.site or report.lat is not None or "site" in report.clear:
            self.site = report.site
        if report.lat is not None and report.lon is not None:
            self.fix = Fix(event.at, (report.lat, report.lon), report.accuracy_m)
        self.vitals += [(event.at, report.vitals)] if report.vitals else []
        self.drugs += [(event.at, dose) for dose in report.drugs]
        self.taggings.append(event)

    def _notice_reuse(self, event: Event[Tagging], before: Triage | None) -> None:
        """One who had left and is found seriously hurt is back on scene. One in a vehicle or hospital cannot be."""
        report, stage = event.report, next(reversed(self.way), None)
        is_placed = report.site is not None or report.lat is not None
        # A crew may write down the vital signs of its ride after it has arrived.
        by_vitals = report.vitals and (stage is Stage.LEFT or is_placed) and self.urgency.colour is not before
        colour = report.triage or (self.urgency.colour if by_vitals else None)
        if not report.rules or colour not in LIVING or report.walk_in or event.author.role is Role.HOSPITAL:
            return
        is_paperwork = report.corrects or (report.phase == 2 and colour is before and not is_placed)
        is_retriage_aboard = stage is Stage.LOADED and not (
            is_placed and colour in SERIOUS and self._is_from_a_stranger(event)
        )
        if stage is Stage.LEFT and colour in SERIOUS:
            self.way, self.vehicle, self.hospital, self.announcement = {}, None, None, None
        elif stage is None or is_paperwork or is_retriage_aboard:
            return
        assert stage is not None
        self.reuses.append((event, stage))

    def _is_from_a_stranger(self, event: Event[Tagging]) -> bool:
        """Neither from the crew, nor from one who has written on this tag before."""
        known = {each.source for each in (*self.taggings, self.loading) if each}
        return event.source not in known and event.author.speaks_for != self.vehicle

    def advance(self, event: Event[Progress]) -> None:
        """A stage that is reported after a later one, as people do tap late, takes nobody back."""
        at, report, stage = event.at, event.report, Stage(event.report.stage)
        if stage is Stage.TREATED:
            self.treated = self.treated or at
        elif stage is Stage.FOUND:
            self.way, self.vehicle, self.hospital, self.announcement = {}, None, None, None
        elif stage is Stage.LEFT:
            self.way[stage], self.departure = at, event
        else:
            reached = {stage: at} | self.way
            self.way = {each: reached[each] for each in _WAY if each in reached}
            if stage is Stage.LOADED and report.vehicle != self.vehicle:
                self.transfer = Transfer(at, self.vehicle) if self.vehicle and report.vehicle else None
            self.vehicle = report.vehicle or self.vehicle
            if stage is Stage.LOADED:
                self.loading = event
                self.announcement = event if report.hospital else self.announcement
            else:
                self.hospital = report.hospital or self.hospital

    def decide(self, event: Event[Order]) -> None:
        self.proposal, new = event, event.report
        if not new.issued:
            return
        # An order that was made before a late report of loading came in does not overrule the crew.
        if (
            self.announcement
            and self.announcement.seq < event.seq
            and self.announcement.report.hospital != new.hospital
        ):
            self.announcement = None
        old = self.order.report if self.order else Order(patient=new.patient, issued=True)
        for party, before, after in (("vehicle", old.vehicle, new.vehicle), ("hospital", old.hospital, new.hospital)):
            if before != after:
                if before:
                    self.calls[f"{party}/{before}"] = Call(event.id, event.at, "cancelled")
                if after:
                    self.calls[f"{party}/{after}"] = Call(event.id, event.at, "new")
            elif after and old.hospital != new.hospital:
                self.calls[f"{party}/{after}"] = Call(event.id, event.at, "redirected")
        self.order, self.ordered_at = event, self.ordered_at if old.vehicle == new.vehicle else event.at

    def stages(self, found: datetime) -> dict[Stage, datetime]:
        assigned = self.ordered_at if self.order and self.order.report.vehicle else None
        early = {Stage.FOUND: found, Stage.TREATED: self.treated, Stage.ASSIGNED: assigned}
        return {stage: at for stage, at in early.items() if at} | self.way


def casualty_of(
    tag: str, events: list[Event[Any]], urgency: Urgency, colour: Triage | None, merged: datetime | None
) -> Casualty:
    """`urgency` has taken no report yet. `colour` is one that outranks all reports."""
    story = _Story(urgency)
    for event in events:
        match event.report:
            case Tagging():
                story.tag(event)
            case Progress():
                story.advance(event)
            case TaskDone(task=task):
                story.tasks_done.setdefault(task, event.at)
            case Pin() as pin:
                story.pin = pin if pin.vehicle or pin.hospital else None
            case Order():
                story.decide(event)
    stages = story.stages(events[0].at) | ({Stage.MERGED: merged} if merged else {})
    triage = colour or urgency.colour or urgency.printed_colour(tag)
    fields, chart = story.findings.given(PATIENT_FIELDS), story.findings.given(CHART_FIELDS)
    lat, lon = story.fix.point if story.fix else (None, None)
    return Casualty(
        Patient.model_construct(id=tag, triage=triage, lat=lat, lon=lon, site=story.site, **fields),
        Chart(**chart, vitals=tuple(story.vitals), drugs=tuple(story.drugs), stages=stages),
        story.fix,
        tuple(urgency.history),
        tuple(story.taggings),
        story.vehicle,
        story.hospital,
        story.announcement.report.hospital if story.announcement else None,
        story.pin,
        story.proposal,
        story.order,
        story.ordered_at,
        _answered(story, events),
        story.tasks_done,
        story.findings,
        urgency,
        tuple(story.reuses),
        transfer=story.transfer,
        departure=story.departure if next(reversed(stages)) is Stage.LEFT else None,
    )


def _answered(story: _Story, events: Iterable[Event[Any]]) -> dict[str, Call]:
    """Loading answers the order to fetch a patient, and arrival all but a cancellation."""
    reports = (each.report for each in events)
    heard = {(f"{each.party}/{each.id}", each.order) for each in reports if isinstance(each, Acknowledgement)}

    def is_done(party: str, call: Call) -> bool:
        is_fetched = call.news == "new" and party == f"vehicle/{story.vehicle}"
        return is_fetched or (call.news != "cancelled" and not story.way.keys().isdisjoint(IN_HOSPITAL))

    return {
        party: call._replace(acknowledged=(party, call.order) in heard or is_done(party, call))
        for party, call in story.calls.items()
    }
