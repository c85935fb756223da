"""The replay of one incident's log. Events may come in any order: each takes its place by its own time."""

from bisect import insort
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from larrey.environment.live.area import area_of
from larrey.environment.live.arrivals import believed
from larrey.environment.live.casualty import Casualty, Fix, casualty_of
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.locating import SignalReading, locate
from larrey.environment.live.reports import (
    Acknowledgement,
    OfPatient,
    Order,
    Pin,
    Removal,
    Retraction,
    Signal,
    Subject,
    Whereabouts,
)
from larrey.environment.live.tracks import Track
from larrey.environment.live.urgency import Urgency
from larrey.environment.live.walk_ins import with_admissions
from larrey.ontology.triage import Triage

#: These come every second, and only the log keeps them all.
TELEMETRY = (Whereabouts, Signal)
#: These change which reports belong to which patient, or what a bare tag means.
_REGROUPING = ("merger", "split", "tag_stock")
#: Of these, earlier reports count too.
_CUMULATIVE = ("hospital", "depot", "vehicle", "supply")


class State:
    def __init__(self, incident: str) -> None:
        self.id, self.seq = incident, 0
        #: By id, in the order of the log, without telemetry.
        self.events: dict[str, Event[Any]] = {}
        self.retracted: set[str] = set()
        self.tracks: dict[str, Track] = {}
        self._histories: defaultdict[Subject, list[Event[Any]]] = defaultdict(list)
        self._latest: dict[str, dict[str, Event[Any]]] = {}
        self._earlier: dict[Subject, tuple[Event[Any], ...]] = {}
        #: From when an erasure is asked for until it is in the log.
        self.is_being_erased = False
        self._casualties: dict[str, Casualty] = {}
        self.readings: defaultdict[str, dict[str, SignalReading]] = defaultdict(dict)
        self._located: dict[str, Fix] = {}
        self._colours: dict[str, Triage] = {}
        self._split_off: dict[str, str] = {}
        self._survivors: dict[str, str] = {}
        self._outdated: dict[Subject, None] = {}
        self._facts: Facts | None = None
        #: The units that have sent a position since then, while there is no other news.
        self._moved: set[str] = set()

    def apply(self, event: Event[Any]) -> None:
        """Accepts any event whatever came before it, since what has been stored must always replay."""
        self.seq, report = max(self.seq, event.seq), event.report
        if isinstance(report, Whereabouts):
            fix = Fix(event.at, (report.lat, report.lon))
            self.tracks.setdefault(report.of, Track.starting(fix)).add(fix, report.signing_off)
            self._moved.add(report.of)
            return
        self._facts = None
        if isinstance(report, Signal):
            readings, reading = self.readings[report.tag], SignalReading(event.at, report.dbm)
            readings[report.reader] = max(readings.get(report.reader, reading), reading)
            self._outdated[report.subject] = None
        else:
            self.events[event.id] = event
            self._file(event)
            if isinstance(report, Retraction) and (undone := self.events.get(report.report)):
                self.retracted.add(undone.id)
                self._outdated[self._subject(undone)] = None

    def restore(self, seq: int, tracks: Mapping[str, Track], readings: Mapping[str, dict[str, SignalReading]]) -> None:
        """In place of applying the telemetry up to `seq`."""
        self.seq, self._facts = max(self.seq, seq), None
        self.tracks |= tracks
        self.readings.update(readings)
        self._outdated |= {("signal", tag): None for tag in readings}

    def facts(self) -> Facts:
        if self._facts is None:
            self._catch_up()
            latest, casualties, located = dict(self._latest), dict(self._casualties), dict(self._located)
            area, histories, self._moved = area_of(latest), dict(self._earlier), set(self.tracks)
            self._facts = Facts(self.id, self.seq, latest, casualties, {}, frozenset(), located, area, {}, histories)
        if self._moved:
            self._facts = self._facts.with_positions(
                self.seq, {name: self.tracks[name] for name in sorted(self._moved)}
            )
            self._moved = set()
        return self._facts

    def history(self, tag: str) -> list[Event[Any]]:
        """All that was said of a patient, also what was retracted."""
        self._catch_up()
        return list(self._histories.get(("patient", tag), ()))

    def until(self, moment: datetime) -> "State":
        """The incident as it was, by all that is known now."""
        earlier = State(self.id)
        for event in self.events.values():
            if event.at <= moment or event.report.kind == "opening":
                earlier.apply(event)
        earlier.tracks = {name: track for name, each in self.tracks.items() if (track := each.until(moment, []))}
        return earlier

    def _subject(self, event: Event[Any]) -> Subject:
        """The orders for a merged tag stay with it, so that its crew and hospital are stood down."""
        report = event.report
        if not isinstance(report, OfPatient) or isinstance(report, Order | Acknowledgement | Pin):
            subject: Subject = report.subject
            return subject
        tag = self._split_off.get(event.id, report.patient)
        return "patient", self._survivors.get(tag, tag)

    def _file(self, event: Event[Any]) -> None:
        subject = self._subject(event)
        insort(self._histories[subject], event, key=lambda each: each.order)
        self._outdated[subject] = None

    def _standing(self, subject: Subject) -> list[Event[Any]]:
        return [each for each in self._histories.get(subject, ()) if each.id not in self.retracted]

    def _catch_up(self) -> None:
        changed = self._settle_records()
        if not changed.isdisjoint(_REGROUPING):
            self._regroup()
        tags = self.readings if "reader" in changed else [tag for kind, tag in self._outdated if kind == "signal"]
        readers = {name: each.report.record for name, each in self._latest.get("reader", {}).items()}
        self._located |= {tag: fix for tag in tags if (fix := locate(self.readings[tag], readers))}
        opening, erasure = (self._latest.get(kind, {}).get("") for kind in ("opening", "erasure"))
        system = opening.report.frame["settings"]["triage_system"] if opening else "start"
        kept = erasure.report.colours if erasure else {}
        for tag in (tag for kind, tag in self._outdated if kind == "patient"):
            events = [*with_admissions(self._standing(("patient", tag)))]
            merger = self._latest.get("merger", {}).get(tag)
            events, doubted = believed(events, opening.report.start if opening else None)
            if events:
                merged = merger.at if merger and tag in self._survivors else None
                self._casualties[tag] = casualty_of(
                    tag, events, Urgency(system, self._colours), kept.get(tag), merged or self._void(events)
                )
                if doubted:
                    self._casualties[tag] = replace(self._casualties[tag], doubted_arrival=doubted)
            else:
                self._casualties.pop(tag, None)
        self._outdated = {}

    @staticmethod
    def _void(events: list[Event[Any]]) -> datetime | None:
        """A tag of which nothing is left but its orders stands for nobody."""
        is_void = all(isinstance(each.report, Order | Acknowledgement | Pin) for each in events)
        return events[-1].at if is_void else None

    def _settle_records(self) -> set[str]:
        """Each changed kind gets a new mapping, since earlier facts still hold the old one."""
        changed: dict[str, dict[str, Event[Any]]] = {}
        for kind, about in (subject for subject in self._outdated if subject[0] not in ("patient", "signal")):
            if kind not in changed:
                changed[kind] = dict(self._latest.get(kind, {}))
            events = self._standing((kind, about))
            if kind in _CUMULATIVE:
                removals = (number for number, each in enumerate(events) if isinstance(each.report, Removal))
                self._earlier[kind, about] = tuple(events[max(removals, default=0) :])
            if events and not isinstance(events[-1].report, Removal):
                changed[kind][about] = events[-1]
            else:
                changed[kind].pop(about, None)
        self._latest |= changed
        return set(changed)

    def _regroup(self) -> None:
        mergers, splits, stocks = (
            [each.report for each in sorted(self._latest.get(kind, {}).values(), key=lambda each: each.order)]
            for kind in _REGROUPING
        )
        self._colours = {tag: stock.triage for stock in stocks for tag in stock.tags}
        self._split_off = {report: split.to for split in splits for report in split.reports}
        self._survivors = {}
        for merger in mergers:
            if (into := self._survivors.get(merger.into, merger.into)) != merger.tag:
                followers = {tag: into for tag, survivor in self._survivors.items() if survivor == merger.tag}
                self._survivors |= {merger.tag: into} | followers
        for subject in [subject for subject in self._histories if subject[0] == "patient"]:
            del self._histories[subject]
            self._outdated[subject] = None
        for event in self.events.values():
            if isinstance(event.report, OfPatient):
                self._file(event)
