"""One person's story, told by all the reports about the tag in order of time."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, cast

from larrey.environment.geometry import Point
from larrey.environment.live.events import Event
from larrey.environment.live.findings import CHART_FIELDS, PATIENT_FIELDS, ClinicalFindings
from larrey.environment.live.reports import Acknowledgement, Order, Pin, Role, StageReport, Tagging, TaskDone, Transfer
from larrey.environment.live.urgency import TriageRecord, Urgency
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


class Reloading(NamedTuple):
    """From one vehicle into another."""

    at: datetime
    out_of: str


class Stay(NamedTuple):
    """A patient's time in one hospital, and the ride there if any."""

    hospital: str
    arrived: datetime
    handed_over: datetime | None
    vehicle: str | None
    loaded: datetime | None
    #: The report that the patient must go on, and when it did.
    transfer: Event[Transfer] | None = None
    left: datetime | None = None


@dataclass(frozen=True, eq=False)
class Casualty:
    #: It may have neither a site nor a position.
    record: Patient
    chart: Chart
    fix: Fix | None
    triages: tuple[TriageRecord, ...]
    taggings: tuple[Event[Tagging], ...]
    #: The vehicle that the patient was really loaded into, and the hospital really reached.
    vehicle: str | None
    hospital: str | None
    #: The crew's last word of where it is heading, until it is ordered to another hospital.
    announcement: Event[StageReport] | None
    pinning: Event[Pin] | None
    #: What the agents last agreed, and what was last issued. They are one event unless an order is waiting.
    proposal: Event[Order] | None
    order: Event[Order] | None
    #: Since when the order has named its vehicle.
    ordered_at: datetime | None
    #: By party, as in `vehicle/A1`.
    calls: Mapping[str, Call]
    #: When each was first reported done.
    tasks_done: Mapping[str, datetime]
    #: Each of those that changed the vehicle, the hospital or the pin, since the patient last began to wait.
    agreements: tuple[Event[Order], ...] = field(kw_only=True)
    #: Those that a transfer has ended or is to end.
    earlier_stays: tuple[Stay, ...] = field(kw_only=True)
    reloading: Reloading | None = field(default=None, kw_only=True)
    #: A hospital's report of an arrival that a person has yet to confirm or take back.
    doubted_arrival: Event[StageReport] | None = field(default=None, kw_only=True)
    findings: ClinicalFindings
    urgency: Urgency
    #: The report that the patient has left, while that is the stage.
    departure: Event[StageReport] | None = field(default=None, kw_only=True)
    #: The reports that gave a colour to a tag which was no longer on scene, each with the stage that it had.
    reuses: tuple[tuple[Event[Tagging], Stage], ...]

    @property
    def id(self) -> str:
        return self.record.id

    @property
    def pin(self) -> Pin | None:
        return self.pinning.report if self.pinning else None

    @property
    def announced(self) -> str | None:
        return self.announcement.report.hospital if self.announcement else None

    @cached_property
    def stays(self) -> tuple[Stay, ...]:
        """With the present one."""
        if not (self.hospital and self.arrived):
            return self.earlier_stays
        return *self.earlier_stays, _stay(self.hospital, self.chart.stages, self.vehicle, self.reloading)

    @property
    def leaves(self) -> str | None:
        """The hospital from which the patient is being transferred."""
        return self.earlier_stays[-1].hospital if self.earlier_stays and self.is_underway else None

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
        return self.reloading.at if self.reloading else self.since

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
        return self.record.trapped and self.stage in ON_SCENE and not ("free" in self.tasks_done or self.earlier_stays)

    @cached_property
    def has_colour_since(self) -> datetime:
        since, colour = self.found, None
        for triaged in self.triages:
            since, colour = since if triaged.planned is colour else triaged.at, triaged.planned
        return since

    @cached_property
    def waits_since(self) -> datetime:
        """Since when the patient has had this colour, has been free and clean, and has had to leave this place."""
        transfers = (each.transfer.at for each in self.earlier_stays if each.transfer)
        since, is_trapped, step = max((self.has_colour_since, *transfers)), False, None
        for event in self.taggings:
            if event.report.trapped is not None:
                since = max(since, event.at) if is_trapped and not event.report.trapped else since
                is_trapped = event.report.trapped
            if event.report.decontamination:
                since = max(since, event.at) if step == "needed" != event.report.decontamination else since
                step = event.report.decontamination
        return max(since, self.tasks_done.get("free", since)) if is_trapped else since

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
    findings: ClinicalFindings = field(default_factory=ClinicalFindings)
    reuses: list[tuple[Event[Tagging], Stage]] = field(default_factory=list)
    name: str | None = None
    site: str | None = None
    fix: Fix | None = None
    vitals: list[tuple[datetime, Vitals]] = field(default_factory=list)
    drugs: list[tuple[datetime, Dose]] = field(default_factory=list)
    taggings: list[Event[Tagging]] = field(default_factory=list)
    treated: datetime | None = None
    way: dict[Stage, datetime] = field(default_factory=dict)
    vehicle: str | None = None
    hospital: str | None = None
    announcement: Event[StageReport] | None = None
    departure: Event[StageReport] | None = None
    loading: Event[StageReport] | None = None
    reloading: Reloading | None = None
    stays: list[Stay] = field(default_factory=list)
    pinning: Event[Pin] | None = None
    agreements: list[Event[Order]] = field(default_factory=list)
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
            self._wait_again()
        elif stage is None or is_paperwork or is_retriage_aboard:
            return
        assert stage is not None
        self.reuses.append((event, stage))

    def _is_from_a_stranger(self, event: Event[Tagging]) -> bool:
        """Neither from the crew, nor from one who has written on this tag before."""
        known = {each.source for each in (*self.taggings, self.loading) if each}
        return event.source not in known and event.author.speaks_for != self.vehicle

    def advance(self, event: Event[StageReport]) -> None:
        """A stage that is reported after a later one, as people do tap late, takes nobody back."""
        at, report, stage = event.at, event.report, Stage(event.report.stage)
        self.name = report.name or self.name
        if self._is_ride_from_hospital(report):
            self._leave_hospital(None)
        if stage is Stage.TREATED:
            self.treated = self.treated or at
        elif stage is Stage.FOUND:
            self._wait_again()
        elif stage is Stage.LEFT:
            self.way[stage], self.departure = at, event
            self._end_stay(at)
        elif self._is_of_last_stay(report):
            if stage is Stage.HANDED_OVER and not self.stays[-1].handed_over:
                self.stays[-1] = self.stays[-1]._replace(handed_over=at)
        else:
            self._end_stay(at)
            reached = {stage: at} | self.way
            self.way = {each: reached[each] for each in _WAY if each in reached}
            if stage is Stage.LOADED and report.vehicle != self.vehicle:
                self.reloading = Reloading(at, self.vehicle) if self.vehicle and report.vehicle else None
            self.vehicle = report.vehicle or self.vehicle
            if stage is Stage.LOADED:
                self.loading = event
                self.announcement = event if report.hospital else self.announcement
            else:
                self.hospital = report.hospital or self.hospital

    def transfer(self, event: Event[Transfer]) -> None:
        """A second one, before the patient has arrived again, only names another hospital."""
        if self._is_in_hospital:
            self._leave_hospital(event)
        elif not (self.stays and event.report.hospital):
            return
        pin: Any = Pin(patient=event.report.patient, hospital=event.report.hospital)
        self.pin(cast(Event[Pin], replace(event, report=pin)))

    def pin(self, event: Event[Pin]) -> None:
        self.pinning = event if event.report.vehicle or event.report.hospital else None

    @property
    def _is_in_hospital(self) -> bool:
        return self.hospital is not None and next(reversed(self.way), None) in IN_HOSPITAL

    def _leave_hospital(self, transfer: Event[Transfer] | None) -> None:
        self.stays.append(
            _stay(self.hospital or "", self.way, self.vehicle, self.reloading)._replace(transfer=transfer)
        )
        self._wait_again()
        self.proposal = self.order = self.ordered_at = self.reloading = self.pinning = None
        self.agreements, self.calls = [], {}

    def _is_ride_from_hospital(self, report: StageReport) -> bool:
        """A loading after the arrival is a late tap, unless it is into another vehicle or for another hospital."""
        if not (report.rules and report.stage == "loaded" and self._is_in_hospital):
            return False
        return self.vehicle not in (None, report.vehicle) or report.hospital not in (None, self.hospital)

    def _wait_again(self) -> None:
        self.way, self.vehicle, self.hospital, self.announcement = {}, None, None, None
        self._end_stay(None)

    def _end_stay(self, at: datetime | None) -> None:
        if self.stays and not (at and self.stays[-1].left):
            self.stays[-1] = self.stays[-1]._replace(left=at)

    def _is_of_last_stay(self, report: StageReport) -> bool:
        """A hospital or the first crew may tap late for one who is to go on. An arrival after loading is a return."""
        if not (self.stays and report.stage in IN_HOSPITAL and report.hospital == self.stays[-1].hospital):
            return False
        is_of_first_crew = report.vehicle is not None and report.vehicle == self.stays[-1].vehicle != self.vehicle
        return not self.way or is_of_first_crew or (report.stage == "handed_over" and self.hospital != report.hospital)

    def decide(self, event: Event[Order]) -> None:
        old, new = self.proposal and self.proposal.report, event.report
        if not old or (old.vehicle, old.hospital, old.pin) != (new.vehicle, new.hospital, new.pin):
            self.agreements.append(event)
        self.proposal = event
        if not new.issued:
            return
        # An order that was made before the crew's word came in does not overrule it.
        said = self.announcement
        if said and said.seq <= (new.seen or event.seq) and said.report.hospital != new.hospital:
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


def _stay(hospital: str, stages: Mapping[Stage, datetime], vehicle: str | None, reloading: Reloading | None) -> Stay:
    """A handover may be all that was reported."""
    arrived = stages.get(Stage.ARRIVED) or stages[Stage.HANDED_OVER]
    loaded = reloading.at if reloading else stages.get(Stage.LOADED)
    return Stay(hospital, arrived, stages.get(Stage.HANDED_OVER), vehicle, loaded)


def casualty_of(
    tag: str, events: list[Event[Any]], urgency: Urgency, colour: Triage | None, merged: datetime | None
) -> Casualty:
    """`urgency` has taken no report yet. `colour` is one that outranks all reports."""
    story = _Story(urgency)
    for event in events:
        match event.report:
            case Tagging():
                story.tag(event)
            case StageReport():
                story.advance(event)
            case TaskDone(task=task):
                story.tasks_done.setdefault(task, event.at)
            case Transfer():
                story.transfer(event)
            case Pin():
                story.pin(event)
            case Order():
                story.decide(event)
    stages = story.stages(events[0].at) | ({Stage.MERGED: merged} if merged else {})
    triage = colour or urgency.colour or urgency.printed_colour(tag)
    fields, chart = story.findings.given((*PATIENT_FIELDS, "decontamination")), story.findings.given(CHART_FIELDS)
    fields |= {"name": story.name} if story.name and story.findings.is_silent_on("name") else {}
    lat, lon = story.fix.point if story.fix else (None, None)
    return Casualty(
        Patient.model_construct(id=tag, triage=triage, lat=lat, lon=lon, site=story.site, **fields),
        Chart(**chart, vitals=tuple(story.vitals), drugs=tuple(story.drugs), stages=stages),
        story.fix,
        tuple(urgency.history),
        tuple(story.taggings),
        story.vehicle,
        story.hospital,
        story.announcement,
        story.pinning,
        story.proposal,
        story.order,
        story.ordered_at,
        _answered(story, events),
        story.tasks_done,
        story.findings,
        urgency,
        tuple(story.reuses),
        agreements=tuple(story.agreements),
        earlier_stays=tuple(story.stays),
        reloading=story.reloading,
        departure=story.departure if next(reversed(stages)) is Stage.LEFT else None,
    )


def _is_crews_word(said: Event[StageReport], vehicle: str | None, events: Iterable[Event[Any]]) -> bool:
    """A transport officer names hospitals too, which a crew that reports for itself may not have heard."""
    if said.author.role is not Role.RESPONDER or said.author.speaks_for == vehicle:
        return True
    accepted, loaded = set(), set()
    for event in events:
        match event.report:
            case Acknowledgement(party="vehicle") if event.report.id == vehicle:
                accepted.add(event.source)
            case StageReport(stage="loaded") if event.report.vehicle == vehicle:
                loaded.add(event.source)
    return said.source in accepted or accepted | loaded <= {said.source}


def _answered(story: _Story, events: list[Event[Any]]) -> dict[str, Call]:
    """Loading answers the order to fetch a patient, or to go where the crew says; arrival all but a cancellation."""
    reports = (each.report for each in events)
    heard = {(f"{each.party}/{each.id}", each.order) for each in reports if isinstance(each, Acknowledgement)}
    said = story.announcement
    is_own_word = (
        said
        and story.order
        and said.report.hospital == story.order.report.hospital
        and _is_crews_word(said, story.vehicle, events)
    )

    def is_done(party: str, call: Call) -> bool:
        is_fetched = party == f"vehicle/{story.vehicle}" and (call.news == "new" or bool(is_own_word))
        return is_fetched or (call.news != "cancelled" and not story.way.keys().isdisjoint(IN_HOSPITAL))

    return {
        party: call._replace(acknowledged=(party, call.order) in heard or is_done(party, call))
        for party, call in story.calls.items()
    }
