"""Reads a file in JSON or YAML into plain values."""

import json
import re
from collections import Counter
from collections.abc import Hashable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, ClassVar

import yaml

from larrey.environment.reading.limits import (
    MOST_JSON_OBJECTS,
    MOST_ROWS,
    MOST_VALUES,
    MOST_YAML_BYTES,
    MOST_YAML_MARKS,
    OUT_OF_MEMORY,
    check,
)
from larrey.environment.reading.source import Source
from larrey.ontology.errors import refusal

NO_SCENARIO = "not a scenario: expected keys such as patients and hospitals; a table goes in --patients"
_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")
_CHARACTERS_IN_A_VALUE = 20
#: Python converts no more. A shorter number that is absurd is refused with its row and field.
_MOST_DIGITS = 4_000
_JSON_STRING = r'"(?:[^"\\\n]++|\\.)*+"?'
_JSON_COMMENT = re.compile(rf"({_JSON_STRING})|//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_JSON_LAST_COMMA = re.compile(rf"({_JSON_STRING})|,(?=\s*[\]}}])")


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for the records to type, so that the id 007 is not 7 and `no` is not false."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in resolvers if tag in _KEPT_TAGS]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_document(self, node: yaml.Node) -> Any:
        if _expanded_size(node, {}) > MOST_VALUES:
            raise ValueError(f"its aliases expand to more than {MOST_VALUES:,} values")
        return super().construct_document(node)


def _expanded_size(node: yaml.Node, sizes: dict[int, int]) -> int:
    """How many values a node stands for. Refuses a key given twice on the way, which YAML would overwrite."""
    if isinstance(node, yaml.ScalarNode):
        return 1 + len(node.value) // _CHARACTERS_IN_A_VALUE
    if id(node) not in sizes:
        children = node.value
        if isinstance(node, yaml.MappingNode):
            children = [value for _, value in node.value]
            keys = [key.value for key, _ in node.value if isinstance(key, yaml.ScalarNode)]
            _refuse_repeats(keys, f"from line {node.start_mark.line + 1} on, ")
        sizes[id(node)] = 1 + sum(_expanded_size(child, sizes) for child in children)
    return sizes[id(node)]


def _refuse_repeats(keys: list[Hashable], place: str = "") -> None:
    if len(set(keys)) < len(keys):
        raise ValueError(f"{place}the key '{Counter(keys).most_common(1)[0][0]}' is given twice")


def _json_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    _refuse_repeats([key for key, _ in pairs])
    return dict(pairs)


def _json_integer(digits: str) -> int:
    check(len(digits), _MOST_DIGITS, "digits", "a number")
    return int(digits)


def read_document(path: Path, notes: list[str], complaint: str = NO_SCENARIO) -> dict[str, Any]:
    """`complaint` is the cause given for a file that holds no mapping."""
    source = Source(path)
    return mapping_in(source, source.text(notes), complaint)


def mapping_in(source: Source, text: str, complaint: str = NO_SCENARIO) -> dict[str, Any]:
    if not isinstance(document := parsed(source, text), dict):
        raise refusal(source.name, complaint)
    return document


def parsed(source: Source, text: str) -> Any:
    try:
        return _parse(text, source.suffix)
    except json.JSONDecodeError as error:
        raise refusal(f"{source.name}, line {error.lineno}", f"not valid JSON: {error.msg}") from error
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise refusal(f"{source.name}{line}", f"not valid YAML: {error.problem}") from error
    except RecursionError as error:
        raise refusal(source.name, "the file is nested too deeply") from error
    except MemoryError:
        raise refusal(source.name, OUT_OF_MEMORY) from None
    except (yaml.YAMLError, ValueError) as error:
        raise refusal(source.name, str(error)) from error


def _parse(text: str, suffix: str) -> Any:
    check(text.count("{"), MOST_JSON_OBJECTS, "objects")
    check(sum(map(text.count, ",[{")), MOST_VALUES, "values")
    try:
        return _parse_json(text)
    except json.JSONDecodeError:
        if suffix in {".json", ".geojson"}:
            raise
    if len(text) > MOST_YAML_BYTES:
        raise ValueError(f"it is not valid JSON, and the limit for YAML is {MOST_YAML_BYTES // 10**6} MB")
    check(sum(map(text.count, [*",:[{?", "- ", "-\n", "-\t"])), MOST_YAML_MARKS, "values in YAML")
    return _parse_yaml(text.replace("\u00a0", " "))


def _parse_json(text: str) -> Any:
    """Also with the comments and last commas that people type, and as one record a line."""
    loads = json.JSONDecoder(object_pairs_hook=_json_object, parse_int=_json_integer).decode
    with suppress(json.JSONDecodeError):
        return loads(text)
    for pattern in (_JSON_COMMENT, _JSON_LAST_COMMA) if len(text) <= MOST_YAML_BYTES else ():
        text = pattern.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)
    lines = (found[0] for found in re.finditer(r"\S.*", text))
    with suppress(json.JSONDecodeError):
        if len(records := [loads(line) for line in islice(lines, MOST_ROWS + 1)]) > 1:
            check(len(records), MOST_ROWS, "rows")
            return records
    return loads(text)


def _parse_yaml(text: str) -> Any:
    """YAML forbids indenting with tabs. They are accepted if every usual width that parses means the same."""
    try:
        return yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError:
        readings = []
        for width in (2, 4, 8) if "\t" in text else ():
            with suppress(yaml.MarkedYAMLError):
                readings.append(yaml.load(text.expandtabs(width), _TextLoader))
        if not readings or any(each != readings[0] for each in readings):
            raise
        return readings[0]
