"""How bad input is reported: every problem at once, each with its place and its cause."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

MOST_SHOWN = 30
_MOST_NAMED = 6


@dataclass(frozen=True, slots=True)
class Problem:
    """`where` names the file and, if there is one, the row."""

    where: str
    field: str
    cause: str

    def __str__(self) -> str:
        return ": ".join(part for part in (self.where, self.field, self.cause) if part)


class InputError(ValueError):
    """The input cannot be used as it is. `problems` lists all that was found wrong."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MOST_SHOWN]]
        if len(self.problems) > MOST_SHOWN:
            lines.append(f"... and {len(self.problems) - MOST_SHOWN} more")
        return "\n".join(lines)


class UnsoundPlanError(RuntimeError):
    """A protocol broke the rules. That is a fault in the protocol, never in the input."""


def refusal(where: str | Path, cause: str, field: str = "") -> InputError:
    return InputError(Problem(str(where), field, cause))


def suggestion(word: str, known: Iterable[str]) -> str:
    """A question naming the known word that `word` may be a slip for, or nothing."""
    spellings = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(word.casefold(), spellings, n=1, cutoff=0.8)
    return f"; did you mean '{spellings[close[0]]}'?" if close else ""


def listing(phrases: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def some(names: Iterable[str]) -> str:
    """The first few by name, and how many more there are."""
    names = list(names)
    more = len(names) - _MOST_NAMED
    return listing([*names[:_MOST_NAMED], f"{more} more"] if more > 0 else names)


def read_bytes(path: Path, limit: int = -1) -> bytes:
    """The content of a user's file, or a refusal that says why there is none."""
    try:
        with path.open("rb") as file:
            content = file.read(limit)
    except OSError as error:
        raise refusal(path, f"cannot be read ({error.strerror})") from error
    if not content.strip():
        raise refusal(path, "the file is empty")
    return content
