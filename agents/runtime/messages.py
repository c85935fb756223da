"""FIPA-style messages, and their form on the wire: one line of ASCII JSON."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any, ClassVar, NamedTuple

from pydantic import TypeAdapter


class Performative(StrEnum):
    ACCEPT_PROPOSAL = "accept-proposal"
    AGREE = "agree"
    CANCEL = "cancel"
    CFP = "cfp"
    CONFIRM = "confirm"
    INFORM = "inform"
    PROPOSE = "propose"
    QUERY_REF = "query-ref"
    REFUSE = "refuse"
    REJECT_PROPOSAL = "reject-proposal"
    REQUEST = "request"
    SUBSCRIBE = "subscribe"


class Topic(NamedTuple):
    """What a message is counted under. A reply shares the topic of what it answers."""

    stage: str
    resource: str | None = None
    sweep: int | None = None


class Content:
    """The base of every message's content: a frozen dataclass that names its performative.

    On the wire it goes by its `wire_prefix` and class name, which together must be unique among Larrey's own.
    An outside content whose name is taken gets its module as the prefix.
    """

    __slots__ = ()
    performative: ClassVar[Performative]
    wire_prefix: ClassVar[str] = ""
    _by_name: ClassVar[dict[str, type["Content"]]] = {}

    def __init_subclass__(cls) -> None:
        known = Content._by_name.get(name := cls.wire_prefix + cls.__name__, cls)
        if known.__module__ != cls.__module__:
            outside = next((each for each in (cls, known) if not each.__module__.startswith("larrey.")), None)
            if outside is None:
                raise TypeError(f"{known.__module__} already has a content named {name}")
            outside.wire_prefix = f"{outside.__module__}."
        Content._by_name |= {each.wire_prefix + each.__name__: each for each in (known, cls)}


class Message(NamedTuple):
    sender: str
    receiver: str
    topic: Topic
    content: Content


def address(role: str, agent_id: str) -> str:
    return f"{role}/{agent_id}"


def role_of(agent_address: str) -> str:
    return agent_address.partition("/")[0]


def id_of(agent_address: str) -> str:
    return agent_address.partition("/")[2]


@dataclass(frozen=True, slots=True)
class _Envelope:
    performative: Performative
    sender: str
    receiver: str
    stage: str
    resource: str | None
    sweep: int | None
    type: str


_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def encode(message: Message) -> str:
    """ASCII only, because XMPP servers drop a connection over a control character and rewrite line ends."""
    sender, receiver, topic, content = message
    envelope = _Envelope(content.performative, sender, receiver, *topic, content.wire_prefix + type(content).__name__)
    head = _adapter(_Envelope).serializer.to_json(envelope, ensure_ascii=True, exclude_none=True)
    body = _adapter(type(content)).serializer.to_json(content, ensure_ascii=True)
    return (head[:-1] + b',"content":' + body + b"}").decode("ascii")


def decode(wire: str) -> Message:
    return from_fields(json.loads(wire))


def from_fields(fields: Mapping[str, Any]) -> Message:
    content = _adapter(Content._by_name[fields["type"]]).validate_python(fields["content"])
    topic = Topic(fields["stage"], fields.get("resource"), fields.get("sweep"))
    return Message(fields["sender"], fields["receiver"], topic, content)
