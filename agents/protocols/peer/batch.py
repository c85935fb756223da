"""The turns of a large incident that run side by side: they share no vehicle, but may share hospitals."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar, cast

from larrey.agents.protocols.peer.contents import Rivals
from larrey.ontology.triage import Triage

_Value = TypeVar("_Value")


class TurnBatch:
    """No advert counts until all its turns are drawn up, so what is worked out for one of them holds for all."""

    def __init__(self, size: int = 1) -> None:
        self.size = size
        self.patients: set[str] = set()
        self.vehicles: set[str] = set()
        self._rivals, self._minutes = Counter[tuple[str, Triage]](), dict[tuple[str, Triage], float]()
        self._known: dict[Hashable, object] = {}

    @property
    def is_half_full(self) -> bool:
        return 2 * len(self.patients) >= self.size

    def add(self, patient: str, vehicles: Iterable[str]) -> None:
        self.patients.add(patient)
        self.vehicles.update(vehicles)

    def once(self, key: Hashable, work: Callable[[], _Value]) -> _Value:
        if key not in self._known:
            self._known[key] = work()
        return cast(_Value, self._known[key])

    def expect(self, colour: Triage, hospital: str, minute: float) -> None:
        """Notes where a patient with no trip is likely to book, so that not all choose the same free team."""
        self._rivals[hospital, colour] += 1
        self._minutes.setdefault((hospital, colour), minute)

    def more_at(self, hospital: str, colour: Triage) -> int:
        return self._rivals[hospital, colour]

    def rivals(self, colour: Triage) -> dict[str, Rivals]:
        return {
            hospital: Rivals(count, self._minutes[hospital, colour])
            for (hospital, each), count in self._rivals.items()
            if each is colour
        }
