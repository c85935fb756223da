"""The one clock of the tests, so that none depends on when or where it is run. As a script, `larrey` on that clock.

It runs at the usual speed. Larrey reads it in this process and in those that are started from here, and so do pages.
"""

import os
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

#: Traffic flows freely, and for hours there is neither a midnight nor a change of the clocks.
START = datetime(2026, 5, 4, 1, tzinfo=UTC)
LARREY = [sys.executable, __file__]

_LEAD = "LARREY_TEST_CLOCK_LEAD"


def lead():
    """How far it is ahead of the machine's."""
    return timedelta(seconds=float(os.environ.get(_LEAD, 0)))


def now():
    return datetime.now(UTC) + lead()


def ago(**span):
    return (now() - timedelta(**span)).isoformat()


class _Datetime(datetime):
    @classmethod
    def now(cls, tz=None):
        return now().astimezone(tz)


def follow():
    """Makes Larrey in this process read it."""
    from larrey.environment.live import events

    events.datetime = _Datetime


def _set_to(moment):
    return {_LEAD: str((moment - datetime.now(UTC)).total_seconds())}


def start():
    os.environ |= _set_to(START) | {"TZ": "UTC"}
    time.tzset()
    follow()


@contextmanager
def set_to(moment):
    """For a test that starts its own server at another time."""
    with patch.dict(os.environ, _set_to(moment)):
        yield


def larrey():
    from larrey.runners.cli import main

    follow()
    sys.argv[0] = "larrey"
    main()


if __name__ == "__main__":
    larrey()
