"""A hospital's word that someone has arrived whom nobody has loaded. It may be a tap on the wrong row.

The patient stays in the plan until a person confirms it, unless the ordered trip was due (some crews report nothing),
or the hospital was never told of the patient, and so had no row to tap and must have read the tag.
Anything that is reported from the scene afterwards takes back an arrival that is not confirmed.
"""

from datetime import datetime, timedelta
from typing import Any

from larrey.environment.live.casualty import IN_HOSPITAL
from larrey.environment.live.events import Event
from larrey.environment.live.reports import Order, Role, StageReport, Tagging, TaskDone, Transfer

#: A trip may be this much faster than it was planned.
_EARLY = timedelta(minutes=5)


def believed(events: list[Event[Any]], start: datetime | None) -> tuple[list[Event[Any]], Event[StageReport] | None]:
    """One patient's events without the arrivals that do not count, and the arrival that a person has yet to judge."""
    if not any(isinstance(each.report, StageReport) and each.report.confirmed is False for each in events):
        return events, None
    left_out, claim = set[str](), None
    is_tagged_on_scene = has_gone = is_contradicted = False
    vehicle, due, told = None, None, set[str | None]()
    reached = leaving = None
    for event in events:
        report = event.report
        stage = report.stage if isinstance(report, StageReport) else None
        told |= {report.hospital} if isinstance(report, Order) and report.issued else set()
        if isinstance(report, Transfer):
            left_out -= {claim.id} if claim and not is_contradicted else set()
            claim, has_gone, is_tagged_on_scene, leaving = None, False, True, reached
            vehicle, due, told = None, None, set()
        elif isinstance(report, Order) and report.issued and report.vehicle != vehicle:
            # Later orders put the arrival off for as long as no loading is reported.
            vehicle, due = report.vehicle, None
            if start and vehicle and report.eta is not None:
                due = start + timedelta(minutes=report.eta)
        elif stage in IN_HOSPITAL and (has_gone or report.hospital != leaving):
            reached = report.hospital
            is_taken_over = claim is not None and stage == "handed_over"
            if report.confirmed is False and is_tagged_on_scene and not (has_gone or is_taken_over):
                left_out |= {claim.id} if claim else set()
                counts = report.hospital not in told or (due and event.at >= due - _EARLY)
                left_out |= set() if counts else {event.id}
                claim, is_contradicted = event, False
            else:
                left_out -= {claim.id} if claim and not is_contradicted else set()
                claim, has_gone = None, True
        elif stage in IN_HOSPITAL:
            continue
        elif stage or _is_from_the_scene(event):
            is_tagged_on_scene |= event.author.role is not Role.HOSPITAL
            has_gone = stage != "found" and (has_gone or stage in ("loaded", "left"))
            if claim:
                left_out.add(claim.id)
                claim, is_contradicted = None if stage in ("found", "left") else claim, True
        elif isinstance(report, Tagging):
            is_tagged_on_scene |= event.author.role is Role.RESPONDER
    return [each for each in events if each.id not in left_out], claim


def _is_from_the_scene(event: Event[Any]) -> bool:
    report = event.report
    is_placed = isinstance(report, Tagging) and (report.site is not None or report.lat is not None)
    return isinstance(report, TaskDone) or (is_placed and event.author.role is not Role.HOSPITAL)
