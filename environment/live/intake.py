"""Decides whether a report may go into the log, and completes it with what its sender need not know."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from pydantic import ValidationError
from pydantic_core import PydanticSerializationError

from larrey.environment.live import reports as r
from larrey.environment.live.beds import wards_of
from larrey.environment.live.casualty import IN_HOSPITAL, Casualty, Stay
from larrey.environment.live.events import Author
from larrey.environment.live.pins import against_vehicle
from larrey.environment.live.sharing import Sharing
from larrey.environment.live.state import State
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.validation import validated
from larrey.environment.reading.vocabulary import resolve_terms
from larrey.ontology.chart import Stage
from larrey.ontology.errors import InputError, Problem, refusal, suggestion
from larrey.ontology.knowledge import Ontology
from larrey.ontology.records import Record
from larrey.ontology.triage import Triage

_PLACES = ("site", "hospital", "depot")
#: For each field of a report or its record that names something, what it may name.
_REFERENCES = {
    "hospital": ("hospital",),
    "walk_in": ("hospital",),
    "vehicle": ("vehicle",),
    "depot": ("depot",),
    "reader": ("reader",),
    "site": _PLACES,
    "at": _PLACES,
}
_NAME_IT = "; for one that was found from its patients, first send a `site` report with that id and its position"


class ForbiddenError(PermissionError):
    """The sender may not report this."""


class ClosedError(Exception):
    """The incident was closed before the report was made."""


def worded(errors: Iterable[Any]) -> InputError:
    """From the errors that pydantic lists."""

    def problem(error: Any) -> Problem:
        field = ".".join(str(part) for part in error["loc"] if str(part).strip() and part != "body")
        return Problem("", field, error["msg"].removeprefix("Value error, "))

    return InputError(*map(problem, errors))


class Intake:
    """For one batch, whose reports may name what earlier ones in it have added."""

    def __init__(self, state: State, ontology: Ontology, author: Author) -> None:
        self._state, self._facts, self._ontology, self._author = state, state.facts(), ontology, author
        self._added: set[r.Subject] = set()
        self._loaded: set[str] = set()
        #: By tag, the hospital at which the batch has had the patient arrive.
        self._arrived: dict[str, str | None] = {}

    def admitted(self, report: r.LogReport, at: datetime) -> r.LogReport:
        """Raises `ForbiddenError`, `ClosedError` or `InputError`."""
        if self._author.role not in report.roles:
            raise ForbiddenError(f"a {self._author.role} may not send '{report.kind}'")
        if not self._is_own(report):
            if isinstance(report, r.Retraction):
                raise ForbiddenError("only its sender or a commander may retract a report")
            if isinstance(report, r.SiteEntry):
                raise ForbiddenError(f"there is a site '{report.record.id}', and only a commander may change it")
            own = self._author.speaks_for or "a hospital, and names none"
            raise ForbiddenError(f"this token speaks only for {own}")
        self._check_still_taken(report, at)
        for field, cause in self._faults(report):
            raise refusal(report.kind, cause, field)
        report = self._as_ordered(report, at) if isinstance(report, r.StageReport) else self._completed(report)
        self._added.add(report.subject)
        if isinstance(report, r.StageReport) and report.stage == "loaded":
            self._loaded.add(report.patient)
        elif isinstance(report, r.StageReport) and report.stage in IN_HOSPITAL:
            self._arrived[report.patient] = report.hospital
        elif isinstance(report, r.Tagging) and report.walk_in:
            self._arrived[report.patient] = report.walk_in
        # What is replayed later is what was written, so the state gets exactly that too.
        try:
            return report.model_validate_json(report.model_dump_json())
        except (PydanticSerializationError, ValidationError):
            raise refusal(report.kind, "holds text that is not valid Unicode, or values nested too deeply") from None

    def _check_still_taken(self, report: r.LogReport, at: datetime) -> None:
        """A patient who was aboard at the closing still arrives."""
        facts, closing = self._facts, self._facts.event("closing")
        if closing is None:
            return
        casualty = facts.casualties.get(report.patient) if isinstance(report, r.StageReport) else None
        if casualty and isinstance(report, r.StageReport) and report.stage in (*IN_HOSPITAL, Stage.LEFT):
            has_come_since = casualty.arrived and casualty.arrived > closing.at and report.stage in IN_HOSPITAL
            if casualty.stage is Stage.LOADED or casualty.id in self._loaded or has_come_since:
                return
        closed = f"the incident was closed at {facts.local(closing.at):%Y-%m-%d %H:%M}"
        if facts.is_erased or self._state.is_being_erased:
            raise ClosedError(f"{closed} and its personal data erased, so its record is final")
        if at > closing.at and not isinstance(report, r.Retraction):
            raise ClosedError(closed)

    def _is_own(self, report: r.LogReport) -> bool:
        author, own = self._author, self._author.speaks_for
        if author.role is r.Role.COMMANDER:
            return True
        is_hospital = author.role is r.Role.HOSPITAL
        match report:
            case r.Retraction():
                sender = undone.author if (undone := self._state.events.get(report.report)) else author
                is_its_hospital = is_hospital and own and (sender.role, sender.speaks_for) == (author.role, own)
                return sender.id == author.id or bool(is_its_hospital)
            case r.SiteEntry():
                return self._facts.sites.get(report.record.id) in (None, report.record)
            case r.FreeBeds() | r.Diversion() | r.TeamsOnDuty():
                return report.hospital == own
            case r.Acknowledgement():
                is_for_it = report.id == own or (own is None and not is_hospital)
                return is_for_it and (report.party == "hospital") == is_hospital
            case r.StageReport() | r.Tagging() if is_hospital:
                return own is not None and self._is_at_its_door(report, own)
            case r.Transfer():
                return own is not None and self._hospital_with(report.patient) == own
            case r.StageReport() | r.InService():
                return own is None or report.vehicle in (None, own)
            case r.Whereabouts():
                return own in (None, report.of)
        return True

    def _is_at_its_door(self, report: r.StageReport | r.Tagging, hospital: str) -> bool:
        """Anybody may turn up at any hospital. It writes on the tags only of those whom it has or expects."""
        if isinstance(report, r.StageReport):
            return report.hospital in (None, hospital) and report.stage in IN_HOSPITAL
        if report.walk_in:
            return report.walk_in == hospital
        casualty = self._bearer(report.patient)
        return (
            casualty is None
            or hospital in (casualty.destination, self._hospital_with(report.patient))
            or (casualty.is_underway and {each.author.id for each in casualty.taggings} == {self._author.id})
        )

    def _hospital_with(self, tag: str) -> str | None:
        """The one in which the patient is, also while waiting for a transfer."""
        if tag in self._arrived or (casualty := self._bearer(tag)) is None:
            return self._arrived.get(tag)
        return next((each.hospital for each in casualty.stays[-1:] if not each.left), None)

    def _bearer(self, tag: str) -> Casualty | None:
        """A tag of which all reports were undone stands for nobody."""
        casualty = self._facts.casualties.get(tag)
        is_void = casualty and casualty.stage is Stage.MERGED and not self._facts.event("merger", tag)
        return None if is_void else casualty

    def _is_in_use(self, tag: str) -> bool:
        bearer = self._bearer(tag)
        return (bearer is not None and bearer.stage is not Stage.LEFT) or ("patient", tag) in self._added

    def _known(self, kind: str, name: str) -> bool:
        facts = self._facts
        others = facts.casualties if kind == "patient" else facts.vehicles if kind == "vehicle" else ()
        return name in others or (kind, name) in self._added or facts.event(kind, name) is not None

    def _references(self, report: r.LogReport) -> Iterator[tuple[str, str, tuple[str, ...]]]:
        record = report.record if isinstance(report, r.Entry) else report
        for field, kinds in _REFERENCES.items():
            if isinstance(name := vars(record).get(field), str) and (report.kind, field) != ("responder", "vehicle"):
                yield field, name, ("site",) if field == "site" and not isinstance(report, r.Tagging) else kinds
        match report:
            case r.Whereabouts():
                yield "of", report.of, ("responder", "vehicle")
            case r.Pin() | r.Acknowledgement() | r.Transfer():
                yield "patient", report.patient, ("patient",)
            case r.Merger():
                yield from (("tag", report.tag, ("patient",)), ("into", report.into, ("patient",)))
            case r.Contact():
                yield "id", report.id, (report.party,)
            case r.Removal():
                yield "id", report.id, (report.of,)

    def _faults(self, report: r.LogReport) -> Iterator[tuple[str, str]]:
        for field, name, kinds in self._references(report):
            if not any(self._known(kind, name) for kind in kinds):
                known = (each for kind in kinds for each in self._facts.latest.get(kind, ()))
                hint = _NAME_IT if kinds == ("site",) and name.startswith("site-") else suggestion(name, known)
                yield field, f"there is no {' or '.join(kinds)} '{name}'{hint}"
        match report:
            case r.Retraction():
                undone = self._state.events.get(report.report)
                if undone is None or not undone.report.roles or isinstance(undone.report, r.Retraction):
                    yield "report", "is not a report that can be retracted"
            case r.Removal():
                yield from self._removal_faults(report)
            case r.Pin():
                yield from self._pin_faults(report, self._facts.casualties.get(report.patient))
            case r.Transfer():
                yield from self._transfer_faults(report)
            case r.HospitalEntry() if report.record.takes_nobody and not self._takes_nobody(report.record.id):
                yield "takes_nobody", "goes in a `diversion` report"
            case r.Reserve() if not self._ontology.is_a(self._ontology.find(report.type) or "", "Vehicle"):
                types = self._ontology.subclasses("Vehicle")
                yield "type", f"'{report.type}' is no type of vehicle{suggestion(report.type, types)}"
            case _:
                yield from self._naming_faults(report)

    def _transfer_faults(self, report: r.Transfer) -> Iterator[tuple[str, str]]:
        present, casualty = self._hospital_with(report.patient), self._bearer(report.patient)
        if present is None:
            yield "patient", f"{report.patient} is in no hospital, so cannot be transferred from one"
        elif casualty and casualty.record.colour is Triage.BLACK:
            yield "patient", f"{report.patient} is triaged black, and takes no transport"
        elif report.hospital == present:
            yield "hospital", f"is the one that {report.patient} is in"

    def _naming_faults(self, report: r.LogReport) -> Iterator[tuple[str, str]]:
        match report:
            case r.Tagging() if report.walk_in and self._is_in_use(report.patient):
                yield "patient", f"the tag '{report.patient}' is in use, so a walk-in needs another"
            case r.Merger() if report.tag == report.into:
                yield "into", "is the same tag"
            case r.Split() if self._known("patient", report.to):
                yield "to", f"the tag '{report.to}' is in use"
            case r.Split() if strays := [each for each in report.reports if each not in self._state.events]:
                yield "reports", f"there is no report '{strays[0]}'"
            case r.Contact():
                for service in (each.service for each in report.channels):
                    if not self._ontology.is_a(self._ontology.find(service) or "", "InformationResource"):
                        yield "channels", f"'{service}' is not XMPPService, EmailService, SMSService or a kind of them"
            case r.Entry() if report.kind in _PLACES:
                others = (kind for kind in _PLACES if kind != report.kind and self._known(kind, report.record.id))
                yield from (("id", f"'{report.record.id}' is already the id of a {kind}") for kind in others)

    def _removal_faults(self, report: r.Removal) -> Iterator[tuple[str, str]]:
        facts = self._facts
        if report.of in _PLACES:
            users = [each.id for each in facts.vehicles.values() if each.at == report.id]
            users += [each.id for each in facts.responders.values() if each.at == report.id]
            underway = (each for each in facts.casualties.values() if each.is_underway)
            users += [each.id for each in underway if each.record.site == report.id]
            if users:
                yield "id", f"'{report.id}' is where {users[0]} is; move that first"

    def _pin_faults(self, pin: r.Pin, casualty: Casualty | None) -> Iterator[tuple[str, str]]:
        if casualty is None or not (pin.vehicle or pin.hospital):
            return
        if not casualty.is_underway or casualty.record.colour is Triage.BLACK:
            yield "patient", f"{pin.patient} takes no transport now"
        if pin.hospital and pin.hospital == casualty.leaves and casualty.stage is not Stage.LOADED:
            yield "hospital", f"is the one that {pin.patient} is in; retract the transfer to keep the patient there"
        is_riding = casualty.stage is Stage.LOADED and not Sharing(self._facts, ()).is_stranded(casualty)
        if is_riding and pin.vehicle not in (None, casualty.vehicle):
            yield "vehicle", f"{pin.patient} is already in {casualty.vehicle}"
        yield from (("vehicle", cause) for cause in against_vehicle(pin, casualty, self._facts, self._ontology))

    def _completed(self, report: r.LogReport) -> r.LogReport:
        match report:
            case r.Tagging():
                tagging: r.Tagging = self._in_terms("patients", report.model_copy(update={"rules": 2}))
                return tagging
            case r.HospitalEntry() if self._repeats_assumed_beds(report):
                return self._completed(report.model_copy(update={"details_only": True}))
            case r.HospitalEntry() | r.VehicleEntry() | r.ResponderEntry():
                return report.model_copy(update={"record": self._in_terms(f"{report.kind}s", report.record)})
            case r.Diversion(diverting=True, takes_nobody=None) if self._takes_nobody(report.hospital):
                return report.model_copy(update={"takes_nobody": True})
            case r.Reserve():
                return report.model_copy(update={"type": self._ontology.find(report.type)})
        return report

    def _takes_nobody(self, hospital: str) -> bool:
        return Sharing(self._facts, ()).takes_nobody(hospital)

    def _repeats_assumed_beds(self, entry: r.HospitalEntry) -> bool:
        """A client that says nothing of the beds' origin, and sends back what it was shown, has not counted them."""
        if not entry.model_fields_set.isdisjoint(("beds_assumed", "details_only")):
            return False
        own, name = Sharing(self._facts, ()), entry.record.id
        return name in own.assumed_beds and wards_of(entry.record.beds) == wards_of(own.free_beds(name))

    def _in_terms(self, section: str, record: Record) -> Any:
        findings, draft = Findings(), Draft(section, "report", record.model_dump(exclude_none=True))
        resolve_terms(section, [draft], self._ontology, findings)
        findings.stop_if_wrong()
        typed = validated(type(record), draft.fields, draft.where, findings)
        findings.stop_if_wrong()
        return typed

    def _as_ordered(self, report: r.StageReport, at: datetime) -> r.StageReport:
        """It is written down now, because the order may have changed by the time of a replay."""
        casualty, own = self._facts.casualties.get(report.patient), self._author.speaks_for
        order = casualty.order.report if casualty and casualty.order else None
        if report.stage == "loaded":
            vehicle = report.vehicle or (own if own in self._facts.vehicles else order and order.vehicle)
            if not vehicle:
                raise refusal(report.kind, f"{report.patient} has no vehicle; name the one", "vehicle")
            return report.model_copy(update={"vehicle": vehicle, "rules": 2})
        if report.stage not in IN_HOSPITAL:
            return report
        crew = report.vehicle or (own if own in self._facts.vehicles else None)
        stay = (
            _earlier_stay_meant(casualty, crew, at) if casualty and self._author.role is not r.Role.HOSPITAL else None
        )
        if stay and report.hospital in (None, stay.hospital):
            return report.model_copy(update={"hospital": stay.hospital, "vehicle": crew})
        is_hospital = self._author.role is r.Role.HOSPITAL
        hospital = report.hospital or (own if is_hospital else casualty and casualty.destination)
        if not hospital:
            raise refusal(report.kind, f"{report.patient} has no hospital; name the one", "hospital")
        confirmed = bool(report.confirmed) if is_hospital else report.confirmed
        return report.model_copy(update={"hospital": hospital, "confirmed": confirmed})


def _earlier_stay_meant(casualty: Casualty, crew: str | None, at: datetime) -> Stay | None:
    """An arrival is a late tap for the last ride, unless the patient has been loaded again and this is that crew."""
    if not casualty.earlier_stays:
        return None
    stay = casualty.earlier_stays[-1]
    is_of_first_crew = crew is not None and crew == stay.vehicle != casualty.vehicle
    return stay if stay.left is None or at < stay.left or is_of_first_crew else None
