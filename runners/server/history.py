"""An incident's past. Its tracks lie partly in the checkpoints, so that memory does not grow with them."""

import asyncio
from datetime import datetime

import numpy as np

from larrey.environment.geometry import Point
from larrey.environment.live.state import State
from larrey.environment.storage.checkpoints import numbers_of
from larrey.environment.storage.journal import Journal


async def ways(journal: Journal, state: State, begin: datetime, end: datetime) -> dict[str, list[Point]]:
    """Where each responder and vehicle is believed to have been in that time."""
    believes, up_to = state.facts().area.believes, journal.saved
    unsaved = {unit: list(track.unsaved) for unit, track in state.tracks.items()}

    def joined() -> dict[str, list[Point]]:
        saved, lines = journal.checkpoints.ways(state.id, up_to, begin, end) if up_to else {}, {}
        for unit, fixes in unsaved.items():
            rows = np.reshape([numbers_of(fix) for fix in fixes if begin <= fix.at <= end], (-1, 3))
            rows = np.concatenate([saved[unit], rows]) if unit in saved else rows
            points = ((lat, lon) for _, lat, lon in rows[rows[:, 0].argsort(kind="stable")].tolist())
            lines[unit] = list(filter(believes, points))
        return lines

    return await asyncio.to_thread(joined)


async def state_at(journal: Journal, state: State, moment: datetime) -> State:
    earlier, tracks = state.until(moment), dict(state.tracks)
    units = {unit for unit, track in tracks.items() if track.began <= moment < track.last.at}
    if units and journal.saved:
        believes = earlier.facts().area.believes
        saved = await asyncio.to_thread(journal.checkpoints.last_fixes, state.id, units, moment, believes)
        whole = {unit: track for unit in units if (track := tracks[unit].until(moment, saved.get(unit, [])))}
        earlier.restore(earlier.seq, whole, {})
    return earlier
