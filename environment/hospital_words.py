"""What a user says of the words in a list of hospitals, over and above Larrey's vocabulary."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StringConstraints

from larrey.ontology.knowledge import plain_words
from larrey.ontology.records import Record


def _spelled_out(outcome: object) -> object:
    words = plain_words(outcome) if isinstance(outcome, str) else outcome
    return "not known" if words == "unknown" else words


def _parted(entries: object) -> object:
    return entries.split(",") if isinstance(entries, str) else entries


Outcome = Annotated[Literal["fit", "unfit", "not known"], BeforeValidator(_spelled_out)]
_Entries = Annotated[
    tuple[Annotated[str, StringConstraints(max_length=200)], ...], BeforeValidator(_parted), Field(max_length=5000)
]


class HospitalWords(Record):
    #: How to take each value of a type, status or emergency column, and a single hospital by its id or name.
    type: dict[str, Outcome] = Field(default_factory=dict)
    status: dict[str, Outcome] = Field(default_factory=dict)
    emergency: dict[str, Outcome] = Field(default_factory=dict)
    hospital: dict[str, Outcome] = Field(default_factory=dict)
    #: More words for each kind of hospital.
    words: dict[str, _Entries] = Field(default_factory=dict)

    def __or__(self, later: Self) -> Self:
        """Of two choices for one value, however it is spelled, the later stands. Words add up."""
        merged: dict[str, object] = {}
        for part in OVERRULED:
            choices = [*getattr(self, part).items(), *getattr(later, part).items()]
            merged[part] = dict({plain_words(value): (value, outcome) for value, outcome in choices}.values())
        merged["words"] = {
            kind: tuple(dict.fromkeys((*self.words.get(kind, ()), *later.words.get(kind, ()))))
            for kind in self.words | later.words
        }
        return self.model_copy(update=merged)


OVERRULED = ("type", "status", "emergency", "hospital")
