"""Reads a file in JSON or YAML into plain values."""

import json
from collections import Counter
from collections.abc import Hashable
from pathlib import Path
from typing import Any, ClassVar

import yaml

from larrey.environment.reading.text import read_text
from larrey.ontology.errors import refusal

MOST_YAML_VALUES = 5_000_000
_NO_SCENARIO = "not a scenario: expected keys such as patients and hospitals; a table goes in --patients"
_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for the records to type, so that the id 007 is not 7 and `no` is not false."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in resolvers if tag in _KEPT_TAGS]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_document(self, node: yaml.Node) -> Any:
        if _expanded_size(node, {}) > MOST_YAML_VALUES:
            raise ValueError(f"its aliases expand to more than {MOST_YAML_VALUES:,} values")
        return super().construct_document(node)


def _expanded_size(node: yaml.Node, sizes: dict[int, int]) -> int:
    """How many values a node stands for. Refuses a key given twice on the way, which YAML would overwrite."""
    if isinstance(node, yaml.ScalarNode):
        return 1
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


def parse_yaml(text: str) -> Any:
    return yaml.load(text, _TextLoader)


def read_document(path: Path, notes: list[str], complaint: str = _NO_SCENARIO) -> dict[str, Any]:
    """`complaint` is the cause given for a file that holds no mapping."""
    text = read_text(path, notes)
    try:
        document = _parse(text, path.suffix.lower())
    except json.JSONDecodeError as error:
        raise refusal(f"{path}, line {error.lineno}", f"not valid JSON: {error.msg}") from error
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise refusal(f"{path}{line}", f"not valid YAML: {error.problem}") from error
    except RecursionError as error:
        raise refusal(path, "the file is nested too deeply") from error
    except (yaml.YAMLError, ValueError) as error:
        raise refusal(path, str(error)) from error
    if not isinstance(document, dict):
        raise refusal(path, complaint)
    return document


def _parse(text: str, suffix: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_json_object)
    except json.JSONDecodeError:
        if suffix in {".json", ".geojson"}:
            raise
    return parse_yaml(text)
