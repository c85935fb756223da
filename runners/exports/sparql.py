"""Answers SPARQL about an incident, from its own graph and nothing else.

A few lines of SPARQL can take any time and memory, so the query runs in a process of its own.
"""

import json
from typing import NamedTuple

from larrey.environment.reading.confinement import ask
from larrey.ontology.errors import refusal
from larrey.runners.exports.contents import contents_of
from larrey.runners.exports.privacy import impersonal
from larrey.runners.exports.rdf import PREFIXES, graph_of
from larrey.runners.exports.snapshot import Snapshot
from larrey.runners.exports.sparql_process import MOST_MEMORY, Value

MOST_SECONDS = 20


class Answer(NamedTuple):
    columns: list[str]
    #: Ready for JSON, with None for what is unbound.
    rows: list[list[Value]]


def query(snapshot: Snapshot, text: str, personal: bool = True) -> Answer:
    """SELECT, ASK, CONSTRUCT or DESCRIBE. Raises `InputError`."""
    contents = contents_of(snapshot)
    triples = graph_of(contents if personal else impersonal(contents)).serialize(format="nt")
    question = {"text": text, "triples": triples, "prefixes": {key: str(each) for key, each in PREFIXES.items()}}
    try:
        return Answer(*ask(f"{__name__}_process", json.dumps(question).encode(), MOST_SECONDS))
    except TimeoutError:
        raise refusal("query", f"it was stopped after {MOST_SECONDS} s, which is the limit") from None
    except MemoryError:
        raise refusal("query", f"it needs more than {MOST_MEMORY / 1e9:g} GB, which is the limit") from None
    except ValueError as error:
        raise refusal("query", str(error)) from error
