import math
import random
from datetime import UTC, datetime, timedelta
from statistics import median

from larrey.environment.geometry import metres_between
from larrey.environment.live.locating import SignalReading, locate
from larrey.environment.live.reports import Reader

NOW = datetime(2030, 1, 1, tzinfo=UTC)
#: A square of about 100 m.
CORNERS = [(50, 10), (50.0009, 10), (50, 10.0014), (50.0009, 10.0014)]


def readers_at(points):
    return {str(n): Reader(id=str(n), lat=lat, lon=lon) for n, (lat, lon) in enumerate(points)}


def heard(point, readers, noise=lambda: 0):
    return {
        name: SignalReading(NOW, -45 - 25 * math.log10(max(1, metres_between(point, (each.lat, each.lon)))) + noise())
        for name, each in readers.items()
    }


def test_the_radius_holds_the_tag_about_19_times_in_20():
    chance, readers, errors, inside = random.Random(0), readers_at(CORNERS), [], 0
    for _ in range(400):
        point = chance.uniform(50, 50.0009), chance.uniform(10, 10.0014)
        fix = locate(heard(point, readers, lambda: chance.gauss(0, 4)), readers)
        errors.append(metres_between(fix.point, point))
        inside += errors[-1] <= fix.radius
    assert 0.92 <= inside / 400 <= 0.995
    assert median(errors) < 25


def test_readers_in_a_row_give_a_radius_that_covers_both_sides():
    readers, point = readers_at([(50, 10), (50, 10.0007), (50, 10.0014)]), (50.0005, 10.0007)
    fix = locate(heard(point, readers), readers)
    assert fix.radius >= metres_between(fix.point, point)


def test_it_takes_three_readers_that_heard_the_tag_lately():
    readers = readers_at(CORNERS[:3])
    readings = heard((50.0003, 10.0003), readers)
    assert locate(readings, readers)
    assert locate(readings | {"0": readings["0"]._replace(at=NOW - timedelta(minutes=5))}, readers) is None
