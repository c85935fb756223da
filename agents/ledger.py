"""Counts every message as it is delivered, and writes the trace."""

from collections import Counter
from collections.abc import Callable
from typing import TextIO

from larrey.agents.messages import Message, Topic
from larrey.matchmaking.plan import MessageCounts, TopicCount

_PROGRESS_EVERY = 250


class Ledger:
    def __init__(self, trace: TextIO | None = None, progress: Callable[[str, int], None] | None = None) -> None:
        self.total = 0
        self._progress = progress
        self._bytes = 0
        self._by_topic = Counter[Topic]()
        self._trace = trace

    def record(self, message: Message, wire: str) -> None:
        self.total += 1
        self._bytes += len(wire)
        self._by_topic[message.topic] += 1
        if self._trace:
            self._trace.write(f'{{"n":{self.total},"bytes":{len(wire)},{wire[1:]}\n')
        if self._progress and self.total % _PROGRESS_EVERY == 1:
            stage, _, sweep = message.topic
            self._progress(f"{stage}, sweep {sweep}" if sweep else stage, self.total)

    def counts(self) -> MessageCounts:
        by_stage = Counter[str]()
        for topic, count in self._by_topic.items():
            by_stage[topic.stage] += count
        stages = list(by_stage)
        topics = sorted(
            self._by_topic, key=lambda topic: (stages.index(topic.stage), topic.sweep or 0, topic.resource or "")
        )
        by_topic = [TopicCount(**topic._asdict(), count=self._by_topic[topic]) for topic in topics]
        return MessageCounts(total=self.total, bytes=self._bytes, by_stage=by_stage, by_topic=by_topic)
