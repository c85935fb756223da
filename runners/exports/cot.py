"""Cursor-on-Target events, which TAK draws on its map."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element

from larrey.environment.geometry import Point
from larrey.ontology.chart import Stage
from larrey.ontology.triage import Triage
from larrey.runners.exports.contents import COLOURS, Contents, contents_of
from larrey.runners.exports.layers import Cell, layers, spelled
from larrey.runners.exports.markup import add, degrees, document
from larrey.runners.exports.privacy import impersonal
from larrey.runners.exports.snapshot import Snapshot

#: A feed is sent again and again, so what it no longer has should soon fade. A file is opened later.
FRESH_IN_A_FEED, FRESH_IN_A_FILE = timedelta(minutes=10), timedelta(hours=24)
_SPOT, _HELICOPTER, _DELETE = "b-m-p-s-m", "a-f-A-C-H", "t-x-d-d"
_TYPES = {
    "patients": _SPOT,
    "sites": _SPOT,
    "hospitals": "a-f-G-I-X-H",
    "depots": "a-f-G-I",
    "vehicles": "a-f-G-E-V-m",
    "responders": "a-f-G-U",
}
#: What the format writes for a height or an error that is not known.
_UNKNOWN = "9999999.0"


class Marker(NamedTuple):
    uid: str
    type: str
    #: A complete document.
    event: bytes


def markers(snapshot: Snapshot, personal: bool, fresh_for: timedelta = FRESH_IN_A_FEED) -> list[Marker]:
    contents = contents_of(snapshot)
    found = _events(contents if personal else impersonal(contents), fresh_for)
    return [Marker(each.attrib["uid"], each.attrib["type"], document(each)) for each in found]


def withdrawal(marker: Marker, moment: datetime) -> bytes:
    """TAK's task that deletes a marker. Without `__forcedelete`, the marker would only be shown as stale."""
    event = _event(marker.uid, _DELETE, (0, 0), moment, FRESH_IN_A_FEED)
    detail = add(event, "detail")
    add(detail, "link", None, {"uid": marker.uid, "relation": "none", "type": marker.type})
    add(detail, "__forcedelete")
    return document(event)


def as_cot(contents: Contents) -> bytes:
    root = Element("events")
    root.extend(list(_events(contents, FRESH_IN_A_FILE)))
    return document(root)


def _events(contents: Contents, fresh_for: timedelta) -> Iterator[Element]:
    """A vehicle that is out of service has a marker only while patients are in it."""
    idle = contents.out_of_service - {case.assignment.vehicle for case in contents.cases if case.stage is Stage.LOADED}
    for layer, items in layers(contents).items():
        for item in items:
            is_gone = item.fields.get("stage") == Stage.LEFT or (layer == "vehicles" and item.fields["id"] in idle)
            if item.point and not is_gone:
                flies = layer == "vehicles" and contents.ontology.is_a(str(item.fields["type"]), "Aircraft")
                # The same thing keeps its uid, so that TAK moves its marker and adds no other.
                uid = uuid5(NAMESPACE_URL, f"{contents.key}:{layer}:{item.fields['id']}")
                event = _event(
                    str(uid), _HELICOPTER if flies else _TYPES[layer], item.point, contents.moment, fresh_for
                )
                if contents.is_drill:
                    event.set("opex", "e")
                _add_detail(event, item.title, item.fields)
                yield event


def _event(uid: str, kind: str, point: Point, moment: datetime, fresh_for: timedelta) -> Element:
    now, stale = _time(moment), _time(moment + fresh_for)
    event = Element("event", version="2.0", uid=uid, type=kind, time=now, start=now, stale=stale, how="h-e")
    position = {"lat": degrees(point[0]), "lon": degrees(point[1])}
    add(event, "point", None, position | dict.fromkeys(("hae", "ce", "le"), _UNKNOWN))
    return event


def _add_detail(event: Element, title: str, fields: Mapping[str, Cell]) -> None:
    detail = add(event, "detail")
    add(detail, "contact", None, {"callsign": title})
    add(detail, "remarks", "\n".join(f"{key}: {spelled(cell)}" for key, cell in fields.items()))
    if event.get("type") == _SPOT:
        colour = COLOURS[Triage(str(fields["triage"]))] if "triage" in fields else "ffffff"
        argb = int(f"ff{colour}", 16) - 2**32
        add(detail, "color", None, {"argb": argb})
        add(detail, "usericon", None, {"iconsetpath": f"COT_MAPPING_SPOTMAP/{_SPOT}/{argb}"})


def _time(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
