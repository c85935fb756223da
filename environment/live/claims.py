"""What several people have said of one thing. Only one who knew of a statement can replace it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from larrey.environment.live.events import Event
from larrey.environment.live.reports import Role, Tagging


class Statement(NamedTuple):
    event: Event[Tagging]
    #: None if the event says that there is none.
    value: Any


def knew(later: Event[Tagging], earlier: Event[Tagging]) -> bool:
    """Whether the sender of one report knew of the other. One device may have put two tags on one person unawares."""
    report = later.report
    if report.rules is None:
        return earlier.report.rules is None
    if report.seen is not None and earlier.id in report.seen:
        return True
    if report.whole and earlier.report.whole and earlier.author.role in (Role.COMMANDER, None) and _is_desk(later):
        # A commander's list, or patient in scenario form, is a new version of the last, or of the scenario's.
        return report.patient == earlier.report.patient
    # Two consoles or boards may share a token, and name no device.
    is_one_device = later.source == earlier.source and (report.seen is None or bool(later.device))
    return is_one_device and report.patient == earlier.report.patient


def is_from_the_desk(later: Event[Tagging], earlier: Event[Tagging]) -> bool:
    """A commander's client that names no device, nor what it has seen, is taken to show what the server holds."""
    return _is_desk(later) and not later.report.whole and earlier.seq < later.seq


def _is_desk(event: Event[Tagging]) -> bool:
    return event.author.role is Role.COMMANDER and not event.device and event.report.seen is None


class Claims:
    """A multi-value register: the claims that nobody has knowingly replaced, in order of time."""

    def __init__(self) -> None:
        self._standing: list[Statement] = []
        #: Clocks differ, so a report may land before one that its sender had seen.
        self._seen: set[str] = set()

    def __iter__(self) -> Iterator[Statement]:
        return iter(self._standing)

    def add(self, event: Event[Tagging], value: Any, also_known: frozenset[str] = frozenset()) -> None:
        """`also_known` has the ids of reports that the sender is taken to have known, though it does not say so."""
        self._standing = [each for each in self if not (each.event.id in also_known or knew(event, each.event))]
        if event.id not in self._seen or not self._standing:
            self._standing.append(Statement(event, value))
        self._seen.update(event.report.seen or ())

    @property
    def values(self) -> list[Any]:
        """Each once, the latest last, and none that is blank."""
        values = [each.value for each in self if each.value not in (None, "", (), {})]
        return [value for place, value in enumerate(values) if value not in values[place + 1 :]]
