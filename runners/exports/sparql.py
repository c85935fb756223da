"""Answers SPARQL about an incident, from its own graph and nothing else."""

import math
import threading
import time
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from rdflib import Graph, Literal
from rdflib.plugins.sparql.algebra import translateQuery
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import Query

from larrey.ontology.errors import InputError, refusal
from larrey.runners.exports.contents import contents_of
from larrey.runners.exports.privacy import impersonal
from larrey.runners.exports.rdf import PREFIXES, TERMS, graph_of
from larrey.runners.exports.snapshot import Snapshot

MOST_CHARACTERS, MOST_ROWS, MOST_SECONDS = 20_000, 100_000, 20
_REACHING_OUT = {"ServiceGraphPattern": "SERVICE", "DatasetClause": "FROM", "GraphGraphPattern": "GRAPH"}
#: The parser is shared, and not safe for threads.
_PARSING = threading.Lock()

Value = str | float | bool | None


class Answer(NamedTuple):
    columns: list[str]
    #: Ready for JSON, with None for what is unbound.
    rows: list[list[Value]]


class _TimedGraph(Graph):
    """The library has no time limit, but a query that runs long does so by looking up triples."""

    deadline = 0.0

    def triples(self, triple: Any) -> Any:
        for each in super().triples(triple):
            if time.monotonic() > self.deadline:
                raise refusal("query", f"it was stopped after {MOST_SECONDS} s, which is the limit")
            yield each


def query(snapshot: Snapshot, text: str, personal: bool = True) -> Answer:
    """SELECT, ASK, CONSTRUCT or DESCRIBE. Raises `InputError`."""
    prepared = checked_query(text)
    contents = contents_of(snapshot)
    whole = graph_of(contents if personal else impersonal(contents))
    graph = _TimedGraph(whole.store, whole.identifier)
    graph.deadline = time.monotonic() + MOST_SECONDS
    try:
        result = graph.query(prepared)
        found: list[Any] = list(islice(result, MOST_ROWS + 1))
    except InputError:
        raise
    # The library raises bare Exception, and whatever Python does for a bad pattern or a sum of words.
    except Exception as error:
        raise refusal("query", f"it cannot be answered ({error})") from error
    if len(found) > MOST_ROWS:
        raise refusal("query", f"it has more than {MOST_ROWS:,} rows, which is the limit; add LIMIT")
    if result.type == "ASK":
        return Answer(["answer"], [found])
    columns = (
        [str(name) for name in result.vars or ()] if result.type == "SELECT" else ["subject", "predicate", "object"]
    )
    return Answer(columns, [[_value(term) for term in row] for row in found])


def checked_query(text: str) -> Query:
    if len(text) > MOST_CHARACTERS:
        raise refusal("query", f"it is longer than {MOST_CHARACTERS:,} characters, which is the limit")
    try:
        with _PARSING:
            tree = parseQuery(text)
            reaching = next((_REACHING_OUT[name] for name in _names(tree) if name in _REACHING_OUT), None)
            prepared = None if reaching else translateQuery(tree, initNs=PREFIXES)
    except Exception as error:
        raise refusal("query", f"not a SPARQL SELECT, ASK, CONSTRUCT or DESCRIBE ({error})") from error
    if prepared is None:
        raise refusal("query", f"{reaching} is refused, since a query sees only the incident")
    return prepared


def _names(node: Any) -> Iterator[str]:
    """Of all parts of the parsed query, which no spelling or escape can hide."""
    if isinstance(node, CompValue):
        yield node.name
    if not isinstance(node, str) and hasattr(node, "__iter__"):
        for part in node.values() if isinstance(node, Mapping) else node:
            yield from _names(part)


def _value(term: Any) -> Value:
    if not isinstance(term, Literal):
        return None if term is None else str(term).replace(TERMS, ":")
    value = term.toPython()
    if isinstance(value, Decimal | float):
        return float(value) if math.isfinite(value) else str(term)
    return value if isinstance(value, int) else str(term)
