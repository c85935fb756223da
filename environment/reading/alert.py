"""Reads a message in the Common Alerting Protocol 1.2: as a scenario, and as what it says of earlier messages."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from larrey.environment.geometry import metres_between
from larrey.environment.live import events
from larrey.environment.live.reports import AlertMessage, MessageId
from larrey.environment.reading.coordinates import centre
from larrey.environment.reading.drafts import Findings
from larrey.environment.reading.formats.markup import is_xml, parse_xml, text_at
from larrey.environment.reading.source import Source
from larrey.ontology.errors import refusal

_DRILLS = {"exercise": "an exercise", "system": "a system message", "test": "a test", "draft": "a draft"}
_OPENING_NOTHING = {"ack": "acknowledges", "error": "rejects"}
#: An area that reaches farther from its centre than this is no scene.
_WIDE_KM = 1
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Alert:
    #: `name`, `start` and `sites`, in scenario form.
    scenario: dict[str, Any]
    message: AlertMessage
    is_drill: bool
    notes: list[str]


def read_alert(path: Path, name: str | None = None) -> Alert:
    source, notes = Source(path, name), list[str]()
    alert = alert_in(source.text(notes), source.name)
    refuse_cancellation(alert, source.name)
    return replace(alert, notes=notes + alert.notes)


def refuse_cancellation(alert: Alert, source: str) -> None:
    """For where there is no incident that it could cancel."""
    if alert.message.type == "cancel":
        raise refusal(source, "it withdraws an earlier alert, and opens no incident", "msgType")


def alert_in(text: str, source: str, moment: datetime | None = None) -> Alert:
    """The alert may be wrapped, as in a feed or an EDXL envelope. It is read at that moment, or now."""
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
    elif kind not in ("alert", "update", "cancel", ""):
        findings.object_to(source, "msgType", f"should be Alert, Update or Cancel, but is '{kind}'")
    if status in _DRILLS:
        findings.note(f"{source} is marked as {_DRILLS[status]}, and not as a real event.")

    is_live = kind != "cancel"
    headline = (text_at(alert, "info/headline") or text_at(alert, "info/event"))[:_LONGEST_NAME]
    start, sites = (_start(alert, source, findings), list(_sites(alert, source, findings))) if is_live else (None, [])
    findings.stop_if_wrong()
    message = AlertMessage.model_validate(
        {
            "message": _message_id(*(text_at(alert, path) for path in ("sender", "identifier", "sent"))),
            "type": kind or "alert",
            "references": () if kind in ("alert", "") else list(_references(alert, source, findings)),
            "incidents": [
                quoted or bare for quoted, bare in re.findall(r'"([^"]+)"|(\S+)', text_at(alert, "incidents"))
            ],
            "headline": headline or None,
            "expires": _expiry(alert, source, findings) if is_live else None,
            "all_clear": any(text_at(each, ".") == "AllClear" for each in alert.iter("responseType")),
            "sites": sites,
        }
    )
    if message.all_clear:
        findings.note(f"{source} gives the all-clear.")
    if message.expires and message.expires <= (moment or events.now()):
        findings.note(f"{source} expired at {message.expires.isoformat()}, so what it says may no longer hold.")
    if is_live and not sites:
        area = text_at(alert, "info/area/areaDesc")
        findings.note(
            f"{source} has no circle or polygon, so it gives no site." + (f" Its area: {area}." if area else "")
        )
    scenario = {"name": headline or message.message.identifier or "Alert", "start": start, "sites": sites}
    return Alert(scenario, message, status in _DRILLS, findings.notes)


def _time(text: str) -> datetime | None:
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        return None
    # The years 1 and 9999 stand for "never", and may not exist in another zone.
    return time.replace(tzinfo=time.tzinfo or UTC) if 1 < time.year < 9999 else None


def _message_id(sender: str, identifier: str, sent: str) -> MessageId:
    return MessageId(sender=sender.strip(), identifier=identifier.strip(), sent=_time(sent))


def _references(alert: Element, source: str, findings: Findings) -> Iterator[MessageId]:
    """Each is `sender,identifier,sent`. Some senders break a line after a comma, or give the identifier alone."""
    for each in text_at(alert, "references").replace(", ", ",").split():
        parts = each.strip(",").split(",")
        if len(parts) == 1:
            parts = [text_at(alert, "sender"), *parts]
        if len(parts) == 2 or not len(parts) % 3:
            yield from (_message_id(*[*parts[at : at + 3], ""][:3]) for at in range(0, len(parts), 3))
        else:
            findings.note(f"{source}: the reference '{each[:80]}' is not sender,identifier,sent, and was passed over.")


def _expiry(alert: Element, source: str, findings: Findings) -> datetime | None:
    """When the last of its `info` blocks expires, if all do."""
    stated = [text_at(each, "expires") for each in alert.iterfind("info")]
    times = [time for each in stated if (time := _time(each))]
    if unread := [each for each in stated if each and not _time(each)]:
        findings.note(f"{source}: expires is '{unread[0][:60]}', which was taken as never.")
    return max(times) if times and len(times) == len(stated) else None


def _start(alert: Element, source: str, findings: Findings) -> str | None:
    path = next((path for path in ("info/onset", "info/effective") if text_at(alert, path)), "sent")
    if (start := _time(written := text_at(alert, path))) is None:
        findings.object_to(source, path, f"should be a time such as 2026-05-04T08:30:00+02:00, but is '{written}'")
        return None
    if datetime.fromisoformat(written).tzinfo is None:
        findings.note(f"{source}: its time has no offset, and was taken as UTC.")
    return start.isoformat()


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
