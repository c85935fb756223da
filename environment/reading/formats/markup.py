"""Parses XML within limits. Elements are known by their names alone, whatever their namespace."""

import io
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from larrey.environment.reading import cells
from larrey.environment.reading.limits import (
    MOST_CHARACTERS,
    MOST_XML_ATTRIBUTES,
    MOST_XML_DEPTH,
    MOST_XML_ELEMENTS,
    check,
)


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def parse_xml(text: str) -> Element:
    """Raises ValueError with the cause."""
    check(text.count("="), MOST_XML_ATTRIBUTES, "XML attributes")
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
                # A CAP alert may carry a whole picture or recording, which is never read.
                element.text = "" if element.tag == "derefUri" else element.text
                check(len(element.text or ""), MOST_CHARACTERS, "characters", "an element")
            else:
                check(count := count + 1, MOST_XML_ELEMENTS, "XML elements")
    except DefusedXmlException:
        raise ValueError("it declares XML entities, which are refused") from None
    except ParseError as error:
        raise ValueError(f"not valid XML: {error}") from None
    return element


def text_at(element: Element, path: str) -> str:
    return cells.tidy(element.findtext(path) or "")
