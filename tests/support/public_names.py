"""Lists Larrey's public names, one a line. At each release, store them for `tests/test_releases.py`:

python tests/support/public_names.py > tests/releases/VERSION.txt
"""

import dataclasses
import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from typing import get_args, get_type_hints
from unittest.mock import patch

import typer
from pydantic import BaseModel, TypeAdapter

from larrey import agents
from larrey.agents import kit
from larrey.agents.hosts import epoch_wire, wire
from larrey.environment.live.reports import KINDS
from larrey.environment.reading.triage_list import triage_table
from larrey.environment.scenario import Scenario
from larrey.environment.storage.tokens import Issued
from larrey.runners import api, cli
from larrey.runners.server import app
from larrey.runners.simulation.runs import _POLICIES
from larrey.runners.study.sweep import run_case


def public_names() -> set[str]:
    return {
        *python_names("api", api),
        *python_names("kit", kit),
        *command_names(),
        *json_names(),
        *route_names(),
        *wire_names(),
        *(f"report {kind} {key}" for kind, report in KINDS.items() for key in keys_of(report)),
        *(f"scenario {key}" for key in keys_of(Scenario)),
    }


def python_names(title: str, module) -> Iterator[str]:
    for name in module.__all__:
        value = getattr(module, name)
        yield f"{title} {name}"
        if inspect.isfunction(value):
            yield from parameters(f"{title} {name}", value)
        elif name != "World":  # whose inside is not public
            yield from members(f"{title} {name}", value)


def parameters(name: str, function) -> Iterator[str]:
    return (f"{name}({each})" for each in inspect.signature(function).parameters if each not in ("self", "cls"))


def members(name: str, kind: type) -> Iterator[str]:
    """Those that Larrey defines, and not those of a library's base class."""
    own = [each for each in kind.__mro__ if each.__module__.startswith("larrey.")]
    fields = [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in {*fields, *(member for each in own for member in (*vars(each), *inspect.get_annotations(each)))}:
        if not member.startswith(("_", "model_")):
            yield f"{name}.{member}"
            if inspect.isfunction(method := getattr(kind, member, None)):
                yield from parameters(f"{name}.{member}", method)


def command_names() -> Iterator[str]:
    for name, command in typer.main.get_command(cli.app).commands.items():
        yield f"command {name}"
        for each in command.params:
            flags = [flag for flag in (*each.opts, *each.secondary_opts) if flag.startswith("-")]
            yield from (f"command {name} {flag}" for flag in flags)
            for choice in each.type_descriptor.choices or ():
                yield " ".join(["command", name, *flags[:1], choice])
    # This flag also takes a file, so it lists no choices.
    yield from (f"command simulate --policy {each}" for each in _POLICIES)


def json_names() -> Iterator[str]:
    """Of the commands that print a model."""
    models = {
        "plan": api.Plan,
        "allocate": api.Allocation,
        "prepare": api.Readiness,
        "schedule": api.Schedule,
        "simulate": api.Simulation,
        "sites": get_type_hints(api.sites)["return"],
        "study": get_type_hints(run_case)["return"],
        "token": Issued,
        "evacuate": api.Evacuation,
    }
    yield from (f"json {command} {key}" for command, model in models.items() for key in keys_of(model))
    [row] = get_args(get_args(get_type_hints(triage_table)["return"])[0])
    yield from (f"json triage {key}" for key in row._fields)


def route_names() -> Iterator[str]:
    with patch.object(app, "Gate", lambda compressing, _: compressing.app):
        document = app.application(None).openapi()
    schemas = document["components"]["schemas"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            yield (route := f"route {method.upper()} {path}")
            yield from (f"{route} ?{each['name']}" for each in operation.get("parameters", ()) if each["in"] == "query")
            bodies = [each for status, each in operation["responses"].items() if status.startswith("2")]
            for body in bodies:
                schema = body.get("content", {}).get("application/json", {}).get("schema", {})
                yield from (f"{route} {key}" for key in keys_in(schema, schemas))


def wire_names() -> Iterator[str]:
    """The types of the agents' messages, and the stanzas between a host and the server with their fields."""
    for module in pkgutil.walk_packages(agents.__path__, "larrey.agents."):
        if ".solvers" not in module.name:
            import_module(module.name)
    for name, content in kit.Content._by_name.items():
        if content.__module__.startswith("larrey.") and dataclasses.is_dataclass(content):
            yield f"message {name}"
    for stanza in (*vars(wire).values(), *vars(epoch_wire).values()):
        if inspect.isclass(stanza) and issubclass(stanza, wire.Wired) and "type" in stanza.model_fields:
            yield from (f"stanza {stanza.model_fields['type'].default} {key}" for key in keys_of(stanza))


def keys_of(model: type[BaseModel]) -> Iterator[str]:
    schema = TypeAdapter(model).json_schema(mode="serialization")
    return keys_in(schema, schema.get("$defs", {}))


def keys_in(schema: dict, definitions: dict, inside: tuple[str, ...] = ()) -> Iterator[str]:
    """Every key of a JSON schema, at any depth, as a path with dots."""
    if (reference := schema.get("$ref")) and reference not in inside:
        yield from keys_in(definitions[reference.rpartition("/")[2]], definitions, (*inside, reference))
    for key, value in schema.get("properties", {}).items():
        yield key
        yield from (f"{key}.{each}" for each in keys_in(value, definitions, inside))
    alternatives = [each for word in ("anyOf", "oneOf", "prefixItems") for each in schema.get(word, ())]
    for each in (*alternatives, schema.get("items"), schema.get("additionalProperties")):
        if isinstance(each, dict):
            yield from keys_in(each, definitions, inside)


if __name__ == "__main__":
    print(*sorted(public_names()), sep="\n")
