"""A report as the log holds it: who made it and when, by the server's clock."""

from collections import OrderedDict
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Generic, NamedTuple, TypeVar

from larrey.environment.live.reports import LogReport, Role

ReportT = TypeVar("ReportT", bound=LogReport, covariant=True)

#: A device's clock is taken to have been set anew only if it differs by more than a slow network would explain.
_JITTER = timedelta(seconds=5)
_DEVICES_REMEMBERED = 10_000
_LONGEST_BEFORE_START = timedelta(days=1)


def now() -> datetime:
    return datetime.now(UTC)


class Author(NamedTuple):
    #: The id of a token, or the name of a host.
    id: str
    name: str
    #: None for Larrey itself.
    role: Role | None = None
    #: The one hospital, vehicle or responder for which it speaks.
    speaks_for: str | None = None


LARREY = Author("larrey", "Larrey")


@dataclass(frozen=True, slots=True)
class Event(Generic[ReportT]):
    incident: str
    #: The sender's own, by which a repeat is known.
    id: str
    report: ReportT
    author: Author
    at: datetime
    received: datetime
    device: str = ""
    #: Its place in the log, once it is there.
    seq: int = 0

    @property
    def order(self) -> tuple[datetime, int]:
        return self.at, self.seq

    @property
    def source(self) -> tuple[str, str]:
        """A whole team may share one token."""
        return self.author.id, self.device


class Clocks:
    """Turns the times of devices into the server's. A device that says when it sent may be wrong by any amount."""

    def __init__(self) -> None:
        self._lags: OrderedDict[tuple[str, str], timedelta] = OrderedDict()

    def lag(self, source: tuple[str, str], sent: datetime | None, received: datetime) -> timedelta:
        """It is kept steady, so that a slow delivery cannot change the order of one device's reports."""
        if sent is None:
            return timedelta()
        lag, known = received - sent, self._lags.pop(source, None)
        self._lags[source] = known if known is not None and abs(lag - known) < _JITTER else lag
        if len(self._lags) > _DEVICES_REMEMBERED:
            self._lags.popitem(last=False)
        return self._lags[source]


def landing_time(stated: datetime | None, lag: timedelta, received: datetime, start: datetime) -> datetime:
    """Nothing lands in the future. A time long before the incident lands at its start, where it undoes nothing."""
    if stated is None:
        return received
    age = max(timedelta(), received - stated - lag)
    return received - age if age <= received - start + _LONGEST_BEFORE_START else start.astimezone(UTC)
