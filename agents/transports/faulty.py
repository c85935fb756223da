"""A network that misbehaves as its seed says, and the link on which agents stay correct in spite of it.

The network drops, repeats, delays and so reorders packets, splits in two, and crashes agents. The link
numbers the messages between each pair of agents, and repeats each until it has a receipt. A receiver
takes them in order and once only, and gives a receipt only for what is in its journal. A crash
destroys the agent and whatever it had not yet taken; the journal and the unreceipted messages are kept,
as on a disk. So every protocol sees only delay, and it is quiet only when nothing lacks a receipt.
"""

import asyncio
import heapq
import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Annotated

from pydantic import Field

from larrey.agents.runtime.messages import Content, Message, Performative, Topic, encode
from larrey.agents.transports.transport import Recipients, Transport
from larrey.ontology.records import Record

_RECOVERY = Topic("recovery")
#: In ticks. An undisturbed packet takes one.
_LONGEST_DELAY, _FIRST_TIMEOUT, _LONGEST_TIMEOUT, _LONGEST_OUTAGE = 12, 6, 48, 60

_Rate = Annotated[float, Field(ge=0, le=0.9)]


class Faults(Record):
    """The chance of each fault, per packet; of a crash or partition, per message taken."""

    loss: _Rate = 0
    repeat: _Rate = 0
    delay: _Rate = 0
    partition: _Rate = 0
    crash: _Rate = 0


@dataclass(frozen=True, slots=True)
class Receipt(Content):
    performative = Performative.CONFIRM
    #: How many of the sender's messages have been taken.
    taken: int


@dataclass
class _Channel:
    sent: int = 0
    receipted: int = 0
    taken: int = 0
    early: dict[int, Message] = field(default_factory=dict)


class FaultyTransport(Transport):
    name = "memory"
    _recipients: Recipients

    def __init__(self, faults: Faults, seed: int) -> None:
        self._faults, self._random = faults, random.Random(seed)
        self.crashes_agents = faults.crash > 0
        self._now, self._order = 0, count()
        self._events: list[tuple[int, float, int, Callable[[], None]]] = []
        self._channels: defaultdict[tuple[str, str], _Channel] = defaultdict(_Channel)
        self._unreceipted = 0
        self._down: set[str] = set()
        self._split_until = 0
        self._sides: dict[str, bool] = {}

    async def carry(self, messages: list[Message], recipients: Recipients) -> None:
        self._recipients = recipients
        self._send(messages)
        while self._unreceipted or self._down:
            self._now, _, number, happen = heapq.heappop(self._events)
            happen()
            if number % 1000 == 0:
                # Lets Ctrl+C through.
                await asyncio.sleep(0)

    def _send(self, messages: list[Message]) -> None:
        for message in messages:
            channel = self._channels[message.sender, message.receiver]
            channel.sent += 1
            self._unreceipted += 1
            self._try(message, channel, channel.sent, _FIRST_TIMEOUT, is_repeat=False)

    def _try(self, message: Message, channel: _Channel, number: int, timeout: int, is_repeat: bool = True) -> None:
        if number <= channel.receipted:
            return
        if message.sender not in self._down:
            if is_repeat:
                self._count(message._replace(topic=_RECOVERY))
            self._transmit(message, partial(self._arrive, message, channel, number))
        self._after(timeout, partial(self._try, message, channel, number, min(2 * timeout, _LONGEST_TIMEOUT)))

    def _arrive(self, message: Message, channel: _Channel, number: int) -> None:
        if number > channel.taken:
            channel.early[number] = message
        while due := channel.early.pop(channel.taken + 1, None):
            channel.taken += 1
            self._send(self._recipients.deliver(due, encode(due)))
            if self._happens(self._faults.partition) and self._now >= self._split_until:
                self._sides, self._split_until = {}, self._now + self._random.randint(1, _LONGEST_OUTAGE)
            if self._happens(self._faults.crash):
                return self._crash(message.receiver)
        receipt = Message(message.receiver, message.sender, _RECOVERY, Receipt(channel.taken))
        self._count(receipt)
        return self._transmit(receipt, partial(self._receipted, channel, channel.taken))

    def _receipted(self, channel: _Channel, taken: int) -> None:
        self._unreceipted -= max(0, taken - channel.receipted)
        channel.receipted = max(channel.receipted, taken)

    def _crash(self, address: str) -> None:
        """At the worst moment: after it has acted on a message, and before the receipt."""

        def restart() -> None:
            self._recipients.restart(address)
            self._down.remove(address)

        self._down.add(address)
        for (_, receiver), channel in self._channels.items():
            if receiver == address:
                channel.early.clear()
        self._after(self._random.randint(1, _LONGEST_OUTAGE), restart)

    def _transmit(self, packet: Message, arrive: Callable[[], None]) -> None:
        def arrive_if_reachable() -> None:
            is_split = self._now < self._split_until and self._side(packet.sender) != self._side(packet.receiver)
            if not is_split and packet.receiver not in self._down:
                arrive()

        for _ in range(1 + self._happens(self._faults.repeat)):
            if not self._happens(self._faults.loss):
                is_delayed = self._happens(self._faults.delay)
                self._after(self._random.randint(2, _LONGEST_DELAY) if is_delayed else 1, arrive_if_reachable)

    def _side(self, address: str) -> bool:
        return self._sides.setdefault(address, self._happens(0.5))

    def _count(self, message: Message) -> None:
        self._recipients.count(message, encode(message))

    def _happens(self, rate: float) -> bool:
        return self._random.random() < rate

    def _after(self, ticks: int, happen: Callable[[], None]) -> None:
        heapq.heappush(self._events, (self._now + ticks, self._random.random(), next(self._order), happen))
