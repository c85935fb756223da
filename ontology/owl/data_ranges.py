"""Reads literals and data ranges."""

import math
import re
from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from itertools import product

from rdflib import OWL, RDF, RDFS, XSD, Literal, URIRef
from rdflib.term import Node

from larrey.ontology.datatypes import PARENTS, Values, intersection, is_part_of, number
from larrey.ontology.owl.triples import Triples, local_name

_INTEGERS = {
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
    **{
        name: (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
        for name, bits in (("byte", 8), ("short", 16), ("int", 32), ("long", 64))
    },
    **{f"unsigned{name}": (0, 2**bits - 1) for name, bits in (("Byte", 8), ("Short", 16), ("Int", 32), ("Long", 64))},
}
_DATATYPES = {
    **{name: Values(name) for name in ("Literal", *PARENTS)},
    **{name: Values("integer", *bounds) for name, bounds in _INTEGERS.items()},
    # OWL keeps these apart from decimals, but nobody who writes 20.0 as a float means it not to be 20.
    **dict.fromkeys(("float", "double"), Values("real")),
}
_OUTSIDE_XSD = {RDFS.Literal, RDF.PlainLiteral, RDF.XMLLiteral, RDF.langString, OWL.real, OWL.rational}
#: Narrowest first.
_KINDS_OF_STRING = {
    "NCName": r"[^\W\d][\w.-]*",
    "Name": r"([^\W\d]|:)[\w.:-]*",
    "NMTOKEN": r"[\w.:-]+",
    "token": r"([^\t\n\r ]+( [^\t\n\r ]+)*)?",
    "normalizedString": r"[^\t\n\r]*",
    "string": r"(?s).*",
}


class UnsupportedError(Exception):
    """Something outside the part of OWL that Larrey follows."""


def is_built_in_datatype(node: Node) -> bool:
    return node in _OUTSIDE_XSD or (isinstance(node, URIRef) and node.startswith(str(XSD)))


def literal(node: Node | None, is_numeric: bool = False) -> Values:
    """With `is_numeric`, a number that lacks its datatype is still a number."""
    if not isinstance(node, Literal):
        raise UnsupportedError
    if node.language:
        return Values("PlainLiteral", text=f"{node}@{node.language.lower()}")
    kind = _built_in(node.datatype or XSD.string).datatype
    text = str(node).removesuffix("@") if kind == "PlainLiteral" else str(node)
    if is_part_of(kind, "real") or (is_numeric and re.fullmatch(r"\s*[-+]?\d+(\.\d+)?\s*", text)):
        return _number(text)
    if kind == "PlainLiteral" and text == str(node):
        return Values(kind, text=text)
    if is_part_of(kind, "PlainLiteral"):
        return Values(next(name for name, form in _KINDS_OF_STRING.items() if re.fullmatch(form, text)), text=text)
    if isinstance(node.value, datetime):
        return Values("dateTimeStamp" if node.value.tzinfo else "dateTime", text=node.value.isoformat())
    return Values(kind, text=text)


def data_range(
    triples: Triples, node: Node, defined: Mapping[str, list[Values]], in_years: bool = False
) -> list[Values]:
    """The sets whose union it is. With `in_years`, a range of integers counts completed years: 1 includes 1.5."""

    def parts(operator: Node) -> list[list[Values]] | None:
        head = triples.value(node, operator)
        return None if head is None else [data_range(triples, each, defined, in_years) for each in triples.items(head)]

    if isinstance(node, URIRef):
        return defined[local_name(node)] if local_name(node) in defined else [_built_in(node)]
    if (listed := triples.value(node, OWL.oneOf)) is not None:
        return [literal(each) for each in triples.items(listed)]
    if union := parts(OWL.unionOf):
        return [values for part in union for values in part]
    if all_parts := parts(OWL.intersectionOf):
        return [values for choice in product(*all_parts) if (values := intersection(*choice))]
    base = _built_in(triples.value(node, OWL.onDatatype))
    facets = [
        each for facet in triples.items(triples.value(node, OWL.withRestrictions)) for each in triples.read(facet, None)
    ]
    if not is_part_of(base.datatype, "real"):
        raise UnsupportedError
    values = intersection(base, *(_bound(facet, value) for _, facet, value in facets))
    if values and in_years and base.datatype == "integer":
        values = Values("real", values.low, math.nextafter(values.high + 1, -math.inf))
    return [values] if values else []


def _built_in(node: Node | None) -> Values:
    if node is None or not is_built_in_datatype(node) or local_name(node) not in _DATATYPES:
        raise UnsupportedError
    return _DATATYPES[local_name(node)]


def _number(text: str) -> Values:
    try:
        value = float(Fraction(text)) if "/" in text else float(text)
    except (ValueError, ArithmeticError):
        raise UnsupportedError from None
    if not math.isfinite(value):
        raise UnsupportedError
    is_recurring = "/" in text and pow(10, 64, Fraction(text).denominator)
    return Values("rational", value, value) if is_recurring else number(value)


def _bound(facet: Node, node: Node) -> Values:
    value = literal(node, is_numeric=True)
    bounds: dict[Node, Values] = {
        XSD.minInclusive: Values("real", low=value.low),
        XSD.minExclusive: Values("real", low=math.nextafter(value.low, math.inf)),
        XSD.maxInclusive: Values("real", high=value.low),
        XSD.maxExclusive: Values("real", high=math.nextafter(value.low, -math.inf)),
    }
    if value.text is not None or facet not in bounds:
        raise UnsupportedError
    return bounds[facet]
