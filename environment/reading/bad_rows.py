"""Finds the few bad rows in a list of hospitals, depots or vehicles, which must not stop the rest.

Many bad rows mean that the table is misread. Then none is excused, and the table is refused for them.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from statistics import median_low

from larrey.environment.geometry import Point, metres_between
from larrey.environment.reading.consistency import FAR_M, NEAR_M, swap_suspicion
from larrey.environment.reading.drafts import Draft, Findings
from larrey.ontology.errors import Problem, some

POSITION_FIELDS = {"lat", "lon", "position", "lat, lon"}
#: Of so many rows, one may have any other cell that cannot be read. A shorter list is easily corrected.
_ROWS_FOR_AN_ODD_CELL = 20
#: A list that lies within this distance of its middle is no country's, so it has no territory overseas.
_LOCAL_M = 50_000
_POLAR_DEGREES = 65
_SWAPPED = "as if latitude and longitude were swapped"


def are_few(bad: int, rows: int) -> bool:
    return 2 * bad <= rows


def bad_rows(drafts: Sequence[Draft], findings: Findings) -> dict[Draft, str]:
    """Why each is to be left out."""
    points = {draft: (draft.fields.get("lat"), draft.fields.get("lon")) for draft in drafts}
    whole = {
        draft: (lat, lon)
        for draft, (lat, lon) in points.items()
        if lat is not None and lon is not None and (lat or lon)
    }
    sound = {draft: (lat, lon) for draft, (lat, lon) in whole.items() if abs(lat) <= 90 and abs(lon) <= 180}
    misplaced = {draft: "with half a position" for draft, point in points.items() if point.count(None) == 1}
    objected = {draft: why_left_out(draft.objections[0]) for draft in drafts if draft.objections}
    misplaced |= {draft: why for draft, why in objected.items() if draft.faulty & POSITION_FIELDS}
    # Where the two columns are swapped throughout, the rows that are in range lie near a pole, and are as wrong.
    if sound and abs(_middle(sound)[0]) < _POLAR_DEGREES:
        misplaced |= {draft: "with a position out of range" for draft in whole if draft not in sound}
    misplaced |= _far_off(sound, findings)
    odd = {draft: why for draft, why in objected.items() if draft not in misplaced}
    excused = misplaced if are_few(len(misplaced), len(drafts)) else {}
    excused |= odd if len(odd) * _ROWS_FOR_AN_ODD_CELL <= len(drafts) else {}
    return {draft: excused[draft] for draft in drafts if draft in excused}


def why_left_out(fault: Problem) -> str:
    return f"with a fault in {fault.field} ({fault.cause})" if fault.field else f"with {fault.cause}"


def _middle(points: Mapping[Draft, Point]) -> Point:
    return median_low(lat for lat, _ in points.values()), median_low(lon for _, lon in points.values())


def _far_off(points: Mapping[Draft, Point], findings: Findings) -> dict[Draft, str]:
    """A row that is far from the others, but not by a slip, may be overseas. It stays, and is named."""
    if len(points) < 3:
        return {}
    middle = _middle(points)
    away = {draft: metres_between(middle, point) for draft, point in points.items()}
    far = [draft for draft in points if away[draft] > FAR_M]
    if not are_few(len(far), len(points)):
        return {}
    is_local = len(points) - len(far) > 2 and not any(_LOCAL_M < metres <= FAR_M for metres in away.values())
    squares = Counter((round(lat), round(lon)) for lat, lon in points.values())
    reasons, lonely = {}, []
    for draft in far:
        if slip := _slip(points[draft], middle, squares):
            reasons[draft] = f"far from the other rows, {slip}"
        elif is_local:
            reasons[draft] = "far from the other rows"
        elif _rows_around(points[draft], squares) == 1:
            lonely.append(draft)
    if lonely:
        named = some(draft.label for draft in lonely)
        findings.note(f"{lonely[0].source}: these lie far from all other rows, and were kept: {named}.")
    return reasons


def _slip(point: Point, middle: Point, squares: Counter[tuple[int, int]]) -> str | None:
    """The slip without which a position would lie amid the other rows."""
    (lat, lon), company = point, _rows_around(point, squares)
    if swap_suspicion(point, middle, ""):
        return _SWAPPED
    if company > max(3, squares.total() // 20):
        return None
    signs = dict.fromkeys([(lat, -lon), (-lat, lon), (-lat, -lon)], "as if a sign were wrong")
    for meant, slip in ({(lon, lat): _SWAPPED} | signs).items():
        is_amid = abs(meant[0]) <= 90 and (
            metres_between(middle, meant) < NEAR_M or _rows_around(meant, squares) > company
        )
        if is_amid and metres_between(point, meant) > FAR_M:
            return slip
    return None


def _rows_around(point: Point, squares: Counter[tuple[int, int]]) -> int:
    """Within about two degrees."""
    lat, lon = map(round, point)
    return sum(squares[lat + north, lon + east] for north, east in product(range(-2, 3), repeat=2))
