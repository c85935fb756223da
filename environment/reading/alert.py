"""Opens an incident from an alert in the Common Alerting Protocol 1.2."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from larrey.environment.geometry import metres_between
from larrey.environment.reading.coordinates import centre
from larrey.environment.reading.drafts import Findings
from larrey.environment.reading.formats.markup import is_xml, parse_xml, text_at
from larrey.environment.reading.source import Source
from larrey.ontology.errors import refusal

_DRILLS = {"exercise": "an exercise", "system": "a system message", "test": "a test", "draft": "a draft"}
_OPENING_NOTHING = {"cancel": "withdraws", "ack": "acknowledges", "error": "rejects"}
#: An area that reaches farther from its centre than this is no scene.
_WIDE_KM = 1


@dataclass(frozen=True)
class Alert:
    #: `name`, `start` and `sites`, in scenario form.
    scenario: dict[str, Any]
    is_drill: bool
    notes: list[str]


def read_alert(path: Path, name: str | None = None) -> Alert:
    source, notes = Source(path, name), list[str]()
    alert = alert_in(source.text(notes), source.name)
    return Alert(alert.scenario, alert.is_drill, notes + alert.notes)


def alert_in(text: str, source: str) -> Alert:
    """The alert may be wrapped, as in a feed or an EDXL envelope."""
    try:
        alerts = list(parse_xml(text).iter("alert")) if is_xml(text) else []
    except ValueError as error:
        raise refusal(source, str(error)) from error
    if len(alerts) != 1:
        raise refusal(source, f"it holds {len(alerts)} CAP alerts; give one" if alerts else "not a CAP alert")
    [alert], findings = alerts, Findings()
    status, kind = text_at(alert, "status").lower(), text_at(alert, "msgType").lower()
    if status != "actual" and status not in _DRILLS:
        findings.object_to(source, "status", f"should be Actual, Exercise, System, Test or Draft, but is '{status}'")
    if kind in _OPENING_NOTHING:
        findings.object_to(source, "msgType", f"it {_OPENING_NOTHING[kind]} an earlier alert, and opens no incident")
    if status in _DRILLS:
        findings.note(f"{source} is marked as {_DRILLS[status]}, and not as a real event.")
    if any(text_at(each, ".") == "AllClear" for each in alert.iter("responseType")):
        findings.note(f"{source} gives the all-clear.")

    names = (text_at(alert, path) for path in ("info/headline", "info/event", "identifier"))
    scenario = {
        "name": next(filter(None, names), "Alert"),
        "start": _start(alert, source, findings),
        "sites": list(_sites(alert, source, findings)),
    }
    findings.stop_if_wrong()
    if not scenario["sites"]:
        area = text_at(alert, "info/area/areaDesc")
        findings.note(
            f"{source} has no circle or polygon, so it gives no site." + (f" Its area: {area}." if area else "")
        )
    return Alert(scenario, status in _DRILLS, findings.notes)


def _start(alert: Element, source: str, findings: Findings) -> str | None:
    path = next((path for path in ("info/onset", "info/effective") if text_at(alert, path)), "sent")
    try:
        start = datetime.fromisoformat(text_at(alert, path))
    except ValueError:
        cause = f"should be a time such as 2026-05-04T08:30:00+02:00, but is '{text_at(alert, path)}'"
        findings.object_to(source, path, cause)
        return None
    if start.tzinfo is None:
        findings.note(f"{source}: its time has no offset, and was taken as UTC.")
    return start.replace(tzinfo=start.tzinfo or UTC).isoformat()


def _sites(alert: Element, source: str, findings: Findings) -> Iterator[dict[str, Any]]:
    """One for each circle and polygon. An alert repeats them in each of its languages."""
    seen = set()
    for area in alert.iter("area"):
        name = text_at(area, "areaDesc")
        for shape in (each for each in area if each.tag in ("circle", "polygon") and text_at(each, ".")):
            try:
                lat, lon, km = _extent(shape)
            except ValueError:
                form = "lat,lon and a radius in km" if shape.tag == "circle" else "pairs of lat,lon"
                findings.object_to(source, shape.tag, f"should be {form}, but is '{text_at(shape, '.')[:60]}'")
                continue
            if (lat, lon) not in seen:
                seen.add((lat, lon))
                identifier = f"area-{len(seen)}"
                if km > _WIDE_KM:
                    findings.note(f"{source}: {identifier} is the centre of an area that reaches {km:.0f} km from it.")
                yield {"id": identifier, **({"name": name} if name else {}), "lat": lat, "lon": lon}


def _extent(shape: Element) -> tuple[float, float, float]:
    """Its centre, and how far it reaches from there."""
    words = text_at(shape, ".").replace(", ", ",").split()
    radius = float(words.pop()) if shape.tag == "circle" else 0
    points = [(float(lat), float(lon)) for lat, lon in (word.split(",") for word in words)]
    if not (0 <= radius < 20_000 and all(abs(lat) <= 90 and abs(lon) <= 180 for lat, lon in points)):
        raise ValueError("out of range")
    lon, lat = centre([(lon, lat) for lat, lon in points])
    return round(lat, 6), round(lon, 6), radius + max(metres_between((lat, lon), each) for each in points) / 1000
