"""The maps and ontologies of incidents. They are kept in the database, so that a backup is whole, and read once."""

import tempfile
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.roads.measures import Size
from larrey.environment.roads.network import RoadNetwork, read_roads
from larrey.environment.roads.rules import Driver
from larrey.environment.storage.log import Log
from larrey.environment.town import town_streets
from larrey.ontology.errors import InputError, Problem
from larrey.ontology.knowledge import Ontology

#: In place of a digest: the generated town of the demonstration.
TOWN = "town"
_Read = TypeVar("_Read")


@contextmanager
def as_file(content: bytes, name: str) -> Iterator[Path]:
    """For the readers, which take paths. Their complaints speak of the file by its name."""
    with tempfile.TemporaryDirectory(prefix="larrey-") as folder:
        path = Path(folder, f"upload{Path(name).suffix if Path(name).suffix[1:].isalnum() else ''}"[:20])
        path.write_bytes(content)
        try:
            yield path
        except InputError as error:
            named = (Problem(each.where.replace(str(path), name), each.field, each.cause) for each in error.problems)
            raise InputError(*named) from None


class _Cache(Generic[_Read]):
    """Keeps what open incidents use, however many they are, and the last few others."""

    def __init__(self, read: Callable[..., _Read], others: int) -> None:
        self._read = lru_cache(others)(read)
        self.in_use: dict[str, tuple[Hashable, _Read]] = {}

    def get(self, facts: Facts, *key: Hashable) -> _Read:
        entry = self.in_use.get(facts.id)
        if entry is None or entry[0] != key:
            # A copy, since several threads ask.
            entry = next((each for each in self.in_use.copy().values() if each[0] == key), None)
            entry = entry or (key, self._read(*key))
            if facts.is_open:
                self.in_use[facts.id] = entry
        return entry[1]


class Library:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._ontologies, self._maps = _Cache(self._read_ontology, 16), _Cache(self._read_roads, 4)

    def ontology(self, facts: Facts) -> Ontology:
        return self._ontologies.get(facts, facts.opening.ontologies)

    def roads(self, facts: Facts) -> RoadNetwork | None:
        event = facts.event("map")
        return self._maps.get(facts, event.report.file, _driver(facts)) if event else None

    def hear(self, events: Sequence[Event[Any]]) -> None:
        for event in events:
            if event.report.kind == "closing":
                self.release(event.incident)

    def release(self, incident: str) -> None:
        self._ontologies.in_use.pop(incident, None)
        self._maps.in_use.pop(incident, None)

    def read_map(self, facts: Facts, content: bytes, name: str) -> RoadNetwork:
        return _read_map(content, name, _driver(facts))

    def add_ontology(self, path: Path) -> str:
        return self._log.keep(path.read_bytes()) + path.suffix

    def _read_ontology(self, files: tuple[str, ...]) -> Ontology:
        with tempfile.TemporaryDirectory(prefix="larrey-") as folder:
            paths = [Path(folder, name) for name in files]
            for path in paths:
                path.write_bytes(self._log.file(path.stem))
            # They were checked when they were added, and an incident must open even if a later check finds more.
            return Ontology(paths, refuse_contradictions=False)

    def _read_roads(self, digest: str, driver: Driver) -> RoadNetwork:
        if digest == TOWN:
            return RoadNetwork(town_streets())
        return _read_map(self._log.file(digest), "map", driver)


def _read_map(content: bytes, name: str, driver: Driver) -> RoadNetwork:
    with as_file(content, name) as path:
        return read_roads(path, driver)


def _driver(facts: Facts) -> Driver:
    settings = facts.opening.frame["settings"]
    return Driver(True, settings["speeds"], Size(**settings.get("ambulance_size", {})))
