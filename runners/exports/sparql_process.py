"""Run as a program: answers the query on stdin from the triples that come with it."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any

from rdflib import Graph, Literal
from rdflib.plugins.sparql.algebra import translateQuery
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import Query

from larrey.environment.reading.confinement import answer

MOST_CHARACTERS, MOST_ROWS, MOST_MEMORY = 20_000, 100_000, 1_000_000_000
_REACHING_OUT = {"ServiceGraphPattern": "SERVICE", "DatasetClause": "FROM", "GraphGraphPattern": "GRAPH"}

Value = str | float | bool | None


def answered(text: str, triples: str, prefixes: Mapping[str, str]) -> tuple[list[str], list[list[Value]]]:
    """The columns and the rows. Raises ValueError with the cause."""
    prepared, graph = _prepared(text, prefixes), Graph().parse(data=triples, format="nt")
    try:
        result = graph.query(prepared)
        found: list[Any] = list(islice(result, MOST_ROWS + 1))
    except MemoryError:
        raise
    # The library raises bare Exception, and whatever Python does for a bad pattern or a sum of words.
    except Exception as error:
        raise ValueError(f"it cannot be answered ({error})") from error
    if len(found) > MOST_ROWS:
        raise ValueError(f"it has more than {MOST_ROWS:,} rows, which is the limit; add LIMIT")
    if result.type == "ASK":
        return ["answer"], [found]
    columns = map(str, result.vars or ()) if result.type == "SELECT" else ("subject", "predicate", "object")
    return list(columns), [[_value(term, prefixes[""]) for term in row] for row in found]


def _prepared(text: str, prefixes: Mapping[str, str]) -> Query:
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"it is longer than {MOST_CHARACTERS:,} characters, which is the limit")
    try:
        tree = parseQuery(text)
        if not (reaching := next((_REACHING_OUT[name] for name in _names(tree) if name in _REACHING_OUT), None)):
            return translateQuery(tree, initNs=prefixes)
    except Exception as error:
        raise ValueError(f"not a SPARQL SELECT, ASK, CONSTRUCT or DESCRIBE ({error})") from error
    raise ValueError(f"{reaching} is refused, since a query sees only the incident")


def _names(node: Any) -> Iterator[str]:
    """Of all parts of the parsed query, which no spelling or escape can hide."""
    if isinstance(node, CompValue):
        yield node.name
    if isinstance(node, Iterable) and not isinstance(node, str):
        # Not `Mapping`: the parser's lists claim to be one, and then have no values.
        for part in node.values() if isinstance(node, dict) else node:
            yield from _names(part)


def _value(term: Any, own_terms: str) -> Value:
    if not isinstance(term, Literal):
        return None if term is None else str(term).replace(own_terms, ":")
    value = term.toPython()
    if isinstance(value, Decimal | float):
        return float(value) if math.isfinite(value) else str(term)
    return value if isinstance(value, int) else str(term)


if __name__ == "__main__":
    answer(lambda question: answered(**json.loads(question)), MOST_MEMORY)
