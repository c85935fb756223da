"""Reads the placemarks of KML, as a grid for each folder."""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from larrey.environment.reading.coordinates import as_wkt
from larrey.environment.reading.formats.grid import Grid, keyed_rows
from larrey.environment.reading.formats.markup import text_at
from larrey.environment.reading.limits import MOST_CHARACTERS, check, check_table
from larrey.ontology.knowledge import squeezed

_LONGEST_KEY = 40


def kml_grids(root: Element) -> Iterator[Grid]:
    numbers = {placemark: number for number, placemark in enumerate(root.iter("Placemark"), start=1)}
    check_table(len(numbers), 1)
    for holder in root.iter():
        if placemarks := holder.findall("Placemark"):
            title = text_at(holder, "name") if holder.tag == "Folder" else ""
            records = ((f"placemark {numbers[each]}", _record(each, title)) for each in placemarks)
            yield Grid(keyed_rows(records), title, is_keyed=True)


def _record(placemark: Element, folder: str) -> dict[str, str]:
    data = {each.get("name", ""): each.findtext("value") or "" for each in placemark.iter("Data")}
    data |= {each.get("name", ""): each.text or "" for each in placemark.iter("SimpleData")}
    description = placemark.findtext("description") or ""
    record = data or dict(_described(description)) or {"description": description}
    name = text_at(placemark, "name")
    if name != record.get("id") and "name" not in map(squeezed, record):
        record = {"name": name} | record
    return record | {"geometry": _geometry(placemark)} | ({"folder": folder} if folder else {})


def _described(description: str) -> Iterator[tuple[str, str]]:
    """Map programs put a feature's fields into its description, as an HTML table or as lines of `key: value`."""
    text = re.sub(r"(?i)</t[dh]>\s*<t[dh][^<>]*>", ":", description)
    text = re.sub(r"<[^<>]*>", "", re.sub(r"(?i)<(br|/tr|/p|/li|/div)\b[^<>]*>", "\n", text))
    for line in html.unescape(text).splitlines():
        key, colon, value = line.partition(":")
        if colon and 0 < len(key.strip()) <= _LONGEST_KEY:
            yield key.strip(), value.lstrip(":")


def _geometry(placemark: Element) -> str:
    shapes = placemark.findall(".//Point/coordinates") or placemark.iter("coordinates")
    check(len(text := " ".join(each.text or "" for each in shapes)), MOST_CHARACTERS, "characters", "a shape")
    written = " ".join(text.split())
    with suppress(ValueError):
        return as_wkt([[float(each) for each in corner.split(",")] for corner in re.sub(" ?, ?", ",", written).split()])
    # What cannot be read is kept, to be objected to with its row.
    return written and f"<coordinates>{written}"
