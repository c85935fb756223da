"""Locates an active tag from the strength of its signal at three or more readers.

A reader at d metres hears  dbm_at_1m - 10 * exponent * log10(d),  with normal noise in decibels. The likelihood of
each point of a grid follows. The position is the mean over the grid, and the radius holds 95% of the weight, so
readers in a row, which cannot tell one side from the other, give a large radius and not a wrong point.
"""

import math
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from larrey.environment.geometry import METRES_PER_DEGREE
from larrey.environment.live.casualty import Fix
from larrey.environment.live.reports import Reader

LEAST_READERS = 3
#: Readings count together if they are no older than this beside the newest.
_WINDOW = timedelta(seconds=30)
_CONFIDENCE = 0.95
_ANGLES, _RINGS, _SIGMAS = 120, 30, 3.5


class SignalReading(NamedTuple):
    at: datetime
    dbm: float


def locate(readings: Mapping[str, SignalReading], readers: Mapping[str, Reader]) -> Fix | None:
    newest = max(reading.at for reading in readings.values())
    heard = [
        (readers[name], each.dbm) for name, each in readings.items() if name in readers and newest - each.at <= _WINDOW
    ]
    if len(heard) < LEAST_READERS:
        return None

    def decades(reader: Reader, dbm: float) -> float:
        return min(5, (reader.dbm_at_1m - dbm) / (10 * reader.exponent))

    nearest, loudest = min(heard, key=lambda pair: decades(*pair))
    metres_east = METRES_PER_DEGREE * max(math.cos(math.radians(nearest.lat)), 1e-6)
    # Rings about the nearest reader, at all the distances that its reading allows. A cell's area grows as r squared.
    spread = _SIGMAS * nearest.noise_db / (10 * nearest.exponent)
    radii = 10 ** (decades(nearest, loudest) + np.linspace(-spread, spread, _RINGS))
    grid = np.outer(radii, np.exp(2j * np.pi * np.arange(_ANGLES) / _ANGLES)).ravel()
    log_weights = 2 * np.log(np.abs(grid))
    for reader, dbm in heard:
        east = ((reader.lon - nearest.lon + 180) % 360 - 180) * metres_east
        metres = np.abs(grid - complex(east, (reader.lat - nearest.lat) * METRES_PER_DEGREE))
        expected = reader.dbm_at_1m - 10 * reader.exponent * np.log10(np.maximum(metres, 1))
        log_weights -= ((dbm - expected) / reader.noise_db) ** 2 / 2
    weights = np.exp(log_weights - log_weights.max())
    centre = complex(np.average(grid, weights=weights))
    radius = np.quantile(np.abs(grid - centre), _CONFIDENCE, weights=weights, method="inverted_cdf")
    lat = min(90, max(-90, nearest.lat + centre.imag / METRES_PER_DEGREE))
    lon = (nearest.lon + centre.real / metres_east + 180) % 360 - 180
    return Fix(newest, (round(lat, 7), round(lon, 7)), max(1, round(float(radius), 1)))
