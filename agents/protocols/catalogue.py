"""Finds a protocol by its name, or in a researcher's own file."""

import importlib.util
import sys
from functools import cache
from pathlib import Path
from typing import Literal, TypeAlias

from larrey.agents.protocols.classic import CLASSIC
from larrey.agents.protocols.market import MARKET
from larrey.agents.protocols.protocol import EvacuationProtocol, Protocol
from larrey.ontology.errors import read_bytes, refusal

AnyEvacuationProtocol: TypeAlias = Literal["peer", "exact"] | EvacuationProtocol


def find_protocol(name: str, seconds: float | None = None) -> Protocol:
    """`seconds` limits the solver, if the protocol has one."""
    if name == "exact":
        from larrey.agents.protocols.exact import exact

        return exact(seconds)
    if name.endswith(".py"):
        if isinstance(found := _from_file(Path(name).resolve()), EvacuationProtocol):
            raise refusal(name, "is a protocol for the evacuation model, so it does not go with the papers' model")
        return found
    for protocol in (MARKET, CLASSIC):
        if protocol.name == name:
            return protocol
    raise refusal("protocol", f"'{name}' is not market, classic, exact or a Python file")


def find_evacuation_protocol(name: str) -> AnyEvacuationProtocol:
    if name.endswith(".py"):
        if isinstance(found := _from_file(Path(name).resolve()), Protocol):
            raise refusal(name, "is a protocol for the papers' model, and not an EvacuationProtocol")
        return found
    if name not in ("peer", "exact"):
        raise refusal("protocol", f"'{name}' is not peer, exact or a Python file")
    return "peer" if name == "peer" else "exact"


def is_for_evacuation(name: str) -> bool:
    """`exact` solves both models, and counts as for the papers'."""
    return isinstance(_from_file(Path(name).resolve()), EvacuationProtocol) if name.endswith(".py") else name == "peer"


def name_of(protocol: AnyEvacuationProtocol) -> str:
    return protocol if isinstance(protocol, str) else protocol.name


@cache
def _from_file(path: Path) -> Protocol | EvacuationProtocol:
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
    if not isinstance(protocol, Protocol | EvacuationProtocol):
        raise refusal(path, "defines no PROTOCOL = larrey.agents.kit.Protocol(...) or EvacuationProtocol(...)")
    return protocol
