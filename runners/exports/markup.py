"""Builds XML in which users' text stays text."""

import re
from collections.abc import Mapping
from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

_FORBIDDEN = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def add(parent: Element, path: str, text: object = None, attributes: Mapping[str, object] = {}) -> Element:
    """Adds an element for each step of the path, and returns the last, which gets the text and the attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = None if text is None else str(text)
    parent.attrib = {name: str(value) for name, value in attributes.items()}
    return parent


def document(root: Element) -> bytes:
    """XML cannot hold most control characters, even escaped."""
    indent(root)
    return _FORBIDDEN.sub("\ufffd", f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n').encode()


def degrees(value: float) -> str:
    """Without an exponent, which a schema's decimal does not allow."""
    return format(Decimal(repr(float(value))), "f")
