"""The fallback lists, and the rule for using them. Their JSON form is what `larrey evacuate --fallback` prints."""

from collections.abc import Collection, Mapping

from pydantic import Field

from larrey.matchmaking.results import Part
from larrey.ontology.triage import Triage

#: The need of a patient who is younger than `child_under`. Every other need is an injury.
CHILD = "child"


class FallbackEntry(Part):
    """A place in a hospital for one patient."""

    hospital: str
    minutes: float
    #: The tag of the patient for whom it is kept.
    patient: str | None = None
    #: The needs with which a patient should seek it out.
    suits: tuple[str, ...] = ()
    #: The need for which it is kept.
    only: str | None = None
    #: Whether it is beyond the hospital's beds.
    no_bed: bool = False


class SiteLists(Part):
    name: str
    red: list[FallbackEntry]
    yellow: list[FallbackEntry]
    green: list[FallbackEntry]

    def of(self, colour: Triage) -> list[FallbackEntry]:
        entries: list[FallbackEntry] = getattr(self, colour)
        return entries


class Destination(Part):
    name: str
    helipad: bool


class Fallback(Part):
    #: The label of each need that bears on the choice of a hospital.
    needs: dict[str, str]
    child_under: int
    hospitals: dict[str, Destination]
    sites: dict[str, SiteLists]
    warnings: list[str] = Field(default_factory=list)

    def needs_of(self, age: float | None, injuries: Collection[str]) -> set[str]:
        is_child = age is not None and age < self.child_under
        return {*injuries, *([CHILD] if is_child else [])} & self.needs.keys()


def next_entry(unused: Mapping[int, FallbackEntry], tag: str, needs: Collection[str]) -> int | None:
    """The number of the entry to cross off, out of those that are left of the patient's colour, in order."""
    usable = {
        number: entry
        for number, entry in unused.items()
        if (entry.patient == tag if entry.patient else entry.only is None or entry.only in needs)
    }
    own = (number for number, entry in usable.items() if entry.patient)
    suiting = (number for number, entry in usable.items() if all(each in entry.suits for each in needs))
    return next(iter((*own, *suiting, *usable)), None)
