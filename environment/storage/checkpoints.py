"""What a start needs of the positions and signals up to some place in the log, so that it need not replay them.

Each incident has one checkpoint, with the ends of its tracks and its last readings. Whenever that is replaced, a
stretch is added, with the tracks since the last time and the numbers of all other events in between. All of it follows
from the log.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa

from larrey.environment.geometry import Floats, Point
from larrey.environment.live.casualty import Fix
from larrey.environment.live.locating import SignalReading
from larrey.environment.live.state import State
from larrey.environment.live.tracks import Track
from larrey.environment.storage.database import Database
from larrey.environment.storage.tables import CHECKPOINTS, STRETCHES

#: A fix is stored as three of these: seconds since 1970, latitude and longitude.
_NUMBER = "<f8"


class Checkpoint(NamedTuple):
    incident: str
    #: The incident's last event that it covers, and the server's clock by then.
    seq: int
    received: datetime
    tracks: dict[str, Track]
    readings: Mapping[str, dict[str, SignalReading]]


class Checkpoints:
    def __init__(self, database: Database) -> None:
        self._database = database

    def save(self, checkpoints: Sequence[Checkpoint], reports: Mapping[str, Sequence[int]], after: int) -> None:
        """`reports` are, by incident, the numbers of the events since `after` that are not telemetry."""
        rows = [_row(each) for each in checkpoints]
        stretches = [_stretch(each, reports[each.incident]) for each in checkpoints]
        with self._database.writing() as connection:
            # The last may have been stored although it seemed to fail. This one covers its events again.
            connection.execute(STRETCHES.delete().where(STRETCHES.c.seq > after))
            connection.execute(CHECKPOINTS.delete().where(CHECKPOINTS.c.incident.in_(list(reports))))
            connection.execute(CHECKPOINTS.insert(), rows)
            connection.execute(STRETCHES.insert(), stretches)

    def latest(self) -> list[Checkpoint]:
        with self._database.reading() as connection:
            return [_checkpoint(*row) for row in connection.execute(CHECKPOINTS.select())]

    def reports(self, after: int) -> tuple[list[int], int]:
        """The numbers of the events that are not telemetry, and up to which place in the log that list is whole."""
        query = sa.select(STRETCHES.c.seq, STRETCHES.c.reports).where(STRETCHES.c.seq > after)
        with self._database.reading() as connection:
            rows = connection.execute(query).all()
        numbers = sorted(number for _, listed in rows for number in json.loads(listed) if number > after)
        return numbers, max((seq for seq, _ in rows), default=after)

    def ways(self, incident: str, up_to: int, begin: datetime, end: datetime) -> dict[str, Floats]:
        """Each unit's fixes in that time, as rows of seconds, latitude and longitude."""
        parts = defaultdict(list)
        during = STRETCHES.c.seq <= up_to, STRETCHES.c.latest >= begin, STRETCHES.c.earliest <= end
        for _, tracks in self._stretches(incident, STRETCHES.c.seq, *during):
            for unit, rows in tracks:
                parts[unit].append(rows)
        whole = {unit: np.concatenate(some) for unit, some in parts.items()}
        return {
            unit: rows[(begin.timestamp() <= rows[:, 0]) & (rows[:, 0] <= end.timestamp())]
            for unit, rows in whole.items()
        }

    def last_fixes(
        self, incident: str, units: set[str], moment: datetime, believes: Callable[[Point], bool]
    ) -> dict[str, list[Fix]]:
        """For each unit, fixes up to that moment among which are its last one and its last that is believed."""
        found: defaultdict[str, list[Fix]] = defaultdict(list)
        believed: dict[str, datetime] = {}
        for latest, tracks in self._stretches(incident, STRETCHES.c.latest.desc(), STRETCHES.c.earliest <= moment):
            if not (units := {each for each in units if each not in believed or believed[each] < latest}):
                break
            for unit, rows in (each for each in tracks if each[0] in units):
                for number, fix in enumerate(map(_fix, rows[rows[:, 0] <= moment.timestamp()][::-1].tolist())):
                    if believes(fix.point):
                        found[unit].append(fix)
                        believed[unit] = max(fix.at, believed.get(unit, fix.at))
                        break
                    if not number:
                        found[unit].append(fix)
        return found

    def _stretches(
        self, incident: str, order: sa.ColumnElement[Any], *conditions: sa.ColumnElement[bool]
    ) -> Iterator[tuple[datetime, list[tuple[str, Floats]]]]:
        """One at a time, since sorting them whole would read them all."""
        listing = sa.select(STRETCHES.c.seq, STRETCHES.c.latest).where(STRETCHES.c.incident == incident, *conditions)
        with self._database.reading() as connection:
            for seq, latest in connection.execute(listing.order_by(order)).all():
                one = sa.select(STRETCHES.c.units, STRETCHES.c.fixes).where(STRETCHES.c.seq == seq)
                units, fixes = connection.execute(one).one()
                counts, rows = json.loads(units), np.frombuffer(fixes, _NUMBER).reshape(-1, 3)
                yield latest, list(zip(counts, np.split(rows, np.cumsum([*counts.values()])[:-1]), strict=True))


def checkpoint_of(state: State, seq: int, received: datetime) -> Checkpoint:
    """It shares the readings and the lists of fixes with the state, which must not change until it is saved."""
    believes = state.facts().area.believes
    ends = {unit: track.end(believes) for unit, track in state.tracks.items()}
    return Checkpoint(state.id, seq, received, ends, state.readings)


def numbers_of(fix: Fix) -> tuple[float, float, float]:
    return fix.at.timestamp(), *fix.point


def _fix(numbers: Sequence[float]) -> Fix:
    return Fix(datetime.fromtimestamp(numbers[0], UTC), (numbers[1], numbers[2]))


def _row(checkpoint: Checkpoint) -> dict[str, Any]:
    tracks = {
        unit: [each.began.timestamp(), each.has_signed_off, numbers_of(each.last), [*map(numbers_of, each.fixes)]]
        for unit, each in checkpoint.tracks.items()
    }
    readings = {
        tag: {reader: (each.at.timestamp(), each.dbm) for reader, each in heard.items()}
        for tag, heard in checkpoint.readings.items()
    }
    return checkpoint._asdict() | {"tracks": json.dumps(tracks), "readings": json.dumps(readings)}


def _checkpoint(incident: str, seq: int, received: datetime, stored_tracks: str, stored_readings: str) -> Checkpoint:
    tracks = {
        unit: Track(_fix(last), has_signed_off, datetime.fromtimestamp(began, UTC), [*map(_fix, fixes)], [])
        for unit, (began, has_signed_off, last, fixes) in json.loads(stored_tracks).items()
    }
    readings = {
        tag: {reader: SignalReading(datetime.fromtimestamp(at, UTC), dbm) for reader, (at, dbm) in heard.items()}
        for tag, heard in json.loads(stored_readings).items()
    }
    return Checkpoint(incident, seq, received, tracks, readings)


def _stretch(checkpoint: Checkpoint, reports: Sequence[int]) -> dict[str, Any]:
    tracks = {unit: each.unsaved for unit, each in checkpoint.tracks.items() if each.unsaved}
    fixes = [fix for some in tracks.values() for fix in sorted(some, key=lambda fix: fix.at)]
    return {
        "seq": checkpoint.seq,
        "incident": checkpoint.incident,
        "earliest": min((fix.at for fix in fixes), default=None),
        "latest": max((fix.at for fix in fixes), default=None),
        "reports": json.dumps(reports),
        "units": json.dumps({unit: len(some) for unit, some in tracks.items()}),
        "fixes": np.array([*map(numbers_of, fixes)], _NUMBER).tobytes(),
    }
