"""What Prometheus may scrape."""

from collections.abc import Sequence
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from larrey.environment.live.events import Event


class Metrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ours: dict[str, Any] = {"namespace": "larrey", "registry": self.registry}
        ProcessCollector(registry=self.registry)
        self.events = Counter("events", "Events stored since the start.", ["kind"], **ours)
        self.responses = Counter("responses", "HTTP responses.", ["status"], **ours)
        self.planning = Histogram("planning_seconds", "One look at an incident's plan.", **ours)
        self.streams = Gauge("streams", "Open streams of updates.", **ours)
        self.patients = Gauge("patients", "Patients of open incidents.", ["incident", "triage", "stage"], **ours)
        self.messages = Gauge("agent_messages", "Messages between an incident's agents.", ["incident"], **ours)
        self.hosts = Gauge("agent_reachable", "Whether an agent on another machine is heard.", ["agent"], **ours)
        self.host_messages = Gauge("host_messages", "Messages heard from other machines.", ["type"], **ours)
        self.host_stanzas = Gauge("stanzas_to_hosts", "Stanzas sent to other machines.", ["type"], **ours)
        self.bargaining = Gauge("agent_bargains", "Whether it does so itself, and no stand-in.", ["agent"], **ours)
        self.storage = Gauge("storage_ok", "Whether the last write succeeded.", **ours)

    def count(self, events: Sequence[Event[Any]]) -> None:
        for event in events:
            self.events.labels(event.report.kind).inc()
