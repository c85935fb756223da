"""Parses XML within limits. Elements are known by their names alone, whatever their namespace."""

import io
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from larrey.environment.reading import cells
from larrey.environment.reading.limits import MOST_XML_DEPTH, MOST_XML_ELEMENTS


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def parse_xml(text: str) -> Element:
    """Raises ValueError with the cause."""
    depth = count = 0
    element: Element
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MOST_XML_DEPTH:
                raise ValueError(f"its XML is nested more than {MOST_XML_DEPTH} deep, which is the limit")
            if event == "end":
                element.tag = element.tag.rpartition("}")[2]
                element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
            elif (count := count + 1) > MOST_XML_ELEMENTS:
                raise ValueError(f"it has more than {MOST_XML_ELEMENTS:,} XML elements, which is the limit")
    except DefusedXmlException:
        raise ValueError("it declares XML entities, which are refused") from None
    except ParseError as error:
        raise ValueError(f"not valid XML: {error}") from None
    return element


def text_at(element: Element, path: str) -> str:
    return cells.tidy(element.findtext(path) or "")
