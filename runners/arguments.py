"""Checks the arguments of the Python interface, and words what is wrong with them as the command line would."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, get_args

from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.transports.faulty import Faults, FaultyTransport
from larrey.agents.transports.memory import MemoryTransport
from larrey.agents.transports.transport import Transport
from larrey.agents.transports.xmpp import XmppTransport
from larrey.agents.transports.xmpp_server import Server
from larrey.environment.reading.drafts import Findings
from larrey.environment.reading.validation import RecordT, validated
from larrey.ontology.errors import refusal
from larrey.ontology.records import LARGEST
from larrey.runners.output import replacing

File: TypeAlias = str | os.PathLike[str]
_Choice = TypeVar("_Choice")


def chosen(option: str, name: str, choices: Mapping[str, _Choice]) -> _Choice:
    if name not in choices:
        raise refusal(option, f"'{name}' is not one of {', '.join(choices)}")
    return choices[name]


def one_of(option: str, name: str, literal: Any) -> Any:
    return chosen(option, name, {each: each for each in get_args(literal)})


def within(option: str, value: float, least: float, most: float = LARGEST) -> float:
    if not least <= value <= most:
        raise refusal(f"--{option}", f"should be from {least:,.0f} to {most:,.0f}, but is {value}")
    return value


def checked(kind: type[RecordT], fields: Mapping[str, Any], where: str) -> RecordT:
    findings = Findings()
    record = validated(kind, fields, where, findings)
    findings.stop_if_wrong()
    assert record is not None
    return record


def chosen_transport(
    name: str,
    seed: int,
    faults: Mapping[str, float | str] | None,
    server: str | None,
    certificate: File | None,
) -> Transport:
    if not chosen("transport", name, {XmppTransport.name: True, MemoryTransport.name: False}):
        if server:
            raise refusal("--xmpp-server", "cannot be used with the memory transport")
        for fault in faults or ():
            chosen("--fault", fault, Faults.model_fields)
        return FaultyTransport(checked(Faults, faults, "--fault"), seed) if faults else MemoryTransport(seed)
    if faults:
        raise refusal("--fault", "needs --transport memory")
    password = os.environ.get("LARREY_XMPP_PASSWORD")
    return XmppTransport(Server.parse(server, password, Path(certificate) if certificate else None) if server else None)


@contextmanager
def counter_for(trace: File | None, progress: Callable[[str, int], None] | None) -> Iterator[MessageCounter]:
    with replacing(Path(trace)) if trace else nullcontext() as file:
        yield MessageCounter(file, progress)
