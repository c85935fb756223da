"""Finds a protocol by its name, or in a researcher's own file."""

import importlib.util
import sys
from functools import cache
from pathlib import Path

from larrey.agents.protocols.classic import CLASSIC
from larrey.agents.protocols.market import MARKET
from larrey.agents.protocols.protocol import Protocol
from larrey.ontology.errors import read_bytes, refusal


def find_protocol(name: str, seconds: float | None = None) -> Protocol:
    """`seconds` limits the solver, if the protocol has one."""
    if name == "exact":
        from larrey.agents.protocols.exact import exact

        return exact(seconds)
    if name.endswith(".py"):
        return _from_file(Path(name).resolve())
    for protocol in (MARKET, CLASSIC):
        if protocol.name == name:
            return protocol
    raise refusal("protocol", f"'{name}' is not market, classic, exact or a Python file")


@cache
def _from_file(path: Path) -> Protocol:
    read_bytes(path)
    specification = importlib.util.spec_from_file_location(f"larrey_protocol_{path.stem}", path)
    assert specification is not None
    assert specification.loader is not None
    module = sys.modules[specification.name] = importlib.util.module_from_spec(specification)
    try:
        specification.loader.exec_module(module)
    except (SyntaxError, ImportError) as error:
        raise refusal(path, f"cannot be imported ({error})") from error
    protocol = getattr(module, "PROTOCOL", None)
    if not isinstance(protocol, Protocol):
        raise refusal(path, "defines no PROTOCOL = larrey.agents.kit.Protocol(...)")
    return protocol
