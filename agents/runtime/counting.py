"""Counts every message, and writes the trace."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable
from typing import TextIO

from larrey.agents.runtime.messages import Message, Topic, role_of
from larrey.matchmaking.results import MessageCounts, TopicCount

_PROGRESS_EVERY = 250


class MessageCounter:
    def __init__(self, trace: TextIO | None = None, progress: Callable[[str, int], None] | None = None) -> None:
        self.total = 0
        self._trace, self._progress = trace, progress
        self._bytes = 0
        self._by_topic = Counter[Topic]()
        self._by_agent = Counter[str]()
        # Lamport clocks: the longest chain of messages that each agent has heard of.
        self._clocks = Counter[str]()
        self._rounds_under_way: defaultdict[tuple[str, str], deque[int]] = defaultdict(deque)
        self._rounds = self._last_quiet = 0

    def quiet(self) -> None:
        """Whatever is said from now on follows all that was said before."""
        self._last_quiet = self._rounds

    def forget_undelivered(self) -> None:
        """For agents that take over from others, who may have been cut off in mid-sentence."""
        self._rounds_under_way.clear()

    def sent(self, message: Message) -> None:
        clock = max(self._clocks[message.sender], self._last_quiet)
        self._rounds_under_way[message.sender, message.receiver].append(clock + 1)

    def delivered(self, message: Message, wire: str) -> None:
        channel = message.sender, message.receiver
        round_ = self._rounds_under_way[channel].popleft()
        if not self._rounds_under_way[channel]:
            del self._rounds_under_way[channel]
        self._clocks[message.receiver] = max(self._clocks[message.receiver], round_)
        self._rounds = max(self._rounds, round_)
        self.count(message, wire, round_)

    def count(self, message: Message, wire: str, round_: int = 0) -> None:
        """A transport calls this itself for what it sends of its own accord: receipts and repeats."""
        self.total += 1
        self._bytes += len(wire)
        self._by_topic[message.topic] += 1
        self._by_agent[message.sender] += 1
        self._by_agent[message.receiver] += 1
        if self._trace:
            self._trace.write(f'{{"n":{self.total},"round":{round_},"bytes":{len(wire)},{wire[1:]}\n')
        if self._progress and self.total % _PROGRESS_EVERY == 1:
            stage, _, sweep = message.topic
            self._progress(f"{stage}, sweep {sweep}" if sweep else stage, self.total)

    def counts(self) -> MessageCounts:
        by_stage = Counter[str]()
        for topic, count in self._by_topic.items():
            by_stage[topic.stage] += count
        stages = list(by_stage)
        topics = sorted(
            self._by_topic, key=lambda each: (stages.index(each.stage), each.sweep or 0, each.resource or "")
        )
        busiest = {role_of(agent): load for agent, load in reversed(self._by_agent.most_common())}
        return MessageCounts(
            total=self.total,
            bytes=self._bytes,
            by_stage=by_stage,
            by_topic=[TopicCount(**topic._asdict(), count=self._by_topic[topic]) for topic in topics],
            rounds=self._rounds,
            busiest=dict(sorted(busiest.items())),
        )
