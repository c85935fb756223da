"""KML 2.2 for Google Earth: a folder for each layer, and times for its slider."""

import html
from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element

from larrey.environment.geometry import Point
from larrey.runners.exports.contents import COLOURS, Contents
from larrey.runners.exports.layers import Cell, layers, route_fields, spelled
from larrey.runners.exports.markup import add, degrees, document

_SHAPES = "https://maps.google.com/mapfiles/kml/shapes"
_ICONS = {
    "sites": "caution",
    "hospitals": "hospitals",
    "depots": "homegardenbusiness",
    "vehicles": "truck",
    "responders": "man",
}


def as_kml(contents: Contents) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    whole = add(root, "Document")
    add(whole, "name", contents.name + (" (drill)" if contents.is_drill else ""))
    _add_styles(whole)
    for layer, items in layers(contents).items():
        if located := [(item, item.point) for item in items if item.point]:
            folder = _folder(whole, layer)
            for item, point in located:
                found = item.fields.get("found", 0) if layer == "patients" else None
                span = {"begin": contents.time(found).isoformat()} if isinstance(found, int | float) else {}
                placemark = _placemark(folder, item.title, span, str(item.fields.get("triage", layer)), item.fields)
                add(placemark, "Point/coordinates", _coordinates([point]))
    if contents.routes:
        _add_routes(_folder(whole, "routes"), contents)
    return document(root)


def _add_styles(whole: Element) -> None:
    for triage, colour in COLOURS.items():
        style = add(whole, "Style", None, {"id": _style_id(triage)})
        backwards = f"ff{colour[4:]}{colour[2:4]}{colour[:2]}"
        icon, line = add(style, "IconStyle"), add(style, "LineStyle")
        add(icon, "color", backwards)
        add(icon, "Icon/href", f"{_SHAPES}/placemark_circle.png")
        add(line, "color", backwards)
        add(line, "width", 3)
    for layer, shape in _ICONS.items():
        add(add(whole, "Style", None, {"id": layer}), "IconStyle/Icon/href", f"{_SHAPES}/{shape}.png")


def _add_routes(folder: Element, contents: Contents) -> None:
    for route in contents.routes:
        trip = route.assignment
        minutes = {"begin": route.start} | ({} if trip.eta is None else {"end": max(route.start, trip.eta)})
        span = {end: contents.time(minute).isoformat() for end, minute in minutes.items()}
        title = f"{trip.vehicle}: {trip.patient} to {contents.names.get(trip.hospital, trip.hospital)}"
        line = add(_placemark(folder, title, span, trip.triage, route_fields(route, contents)), "LineString")
        add(line, "tessellate", 1)
        add(line, "coordinates", _coordinates(route.line()))


def _folder(whole: Element, layer: str) -> Element:
    folder = add(whole, "Folder")
    add(folder, "name", layer.capitalize())
    return folder


def _placemark(folder: Element, title: str, span: Mapping[str, str], style: str, fields: Mapping[str, Cell]) -> Element:
    placemark = add(folder, "Placemark")
    add(placemark, "name", title)
    # A balloon is HTML, so its text is escaped once more.
    add(placemark, "description", "<br>".join(html.escape(f"{key}: {spelled(cell)}") for key, cell in fields.items()))
    if span:
        times = add(placemark, "TimeSpan")
        for end, time in span.items():
            add(times, end, time)
    add(placemark, "styleUrl", f"#{_style_id(style)}")
    data = add(placemark, "ExtendedData")
    for key, cell in fields.items():
        add(add(data, "Data", None, {"name": key}), "value", spelled(cell))
    return placemark


def _style_id(name: str) -> str:
    return name.replace(" ", "-")


def _coordinates(points: Iterable[Point]) -> str:
    return " ".join(f"{degrees(lon)},{degrees(lat)}" for lat, lon in points)
