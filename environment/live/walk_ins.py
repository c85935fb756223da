"""One who turns up at a hospital unannounced. The desk has not seen what else was said under that tag."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from larrey.environment.live.events import Event
from larrey.environment.live.reports import Role, StageReport, Tagging


def with_admissions(events: list[Event[Any]]) -> Iterator[Event[Any]]:
    """One patient's events, with the arrival that each `walk_in` stands for.

    A client may also send the arrival of someone who is not on the way, and then the tag.
    """
    is_on_the_way, admitting = False, None
    for event in events:
        report = event.report
        if isinstance(report, StageReport):
            is_unannounced = report.stage == "arrived" and not is_on_the_way and event.author.role is Role.HOSPITAL
            is_on_the_way, admitting = report.stage == "loaded", event.source if is_unannounced else None
        elif isinstance(report, Tagging):
            if report.walk_in:
                arrival = StageReport(patient=report.patient, stage="arrived", hospital=report.walk_in, confirmed=False)
                yield replace(event, id=f"{event.id} arrival", report=arrival)
            if report.rules and report.seen is None and (report.walk_in or event.source == admitting):
                event = replace(event, report=report.model_copy(update={"seen": ()}))
            admitting = None
        yield event
