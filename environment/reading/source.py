"""A user's file, under the name by which messages call it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from larrey.environment.reading.limits import MOST_BYTES
from larrey.environment.reading.text import decoded
from larrey.ontology.errors import InputError, read_bytes, refusal


@dataclass(frozen=True)
class Source:
    path: Path
    #: For an upload, whose path means nothing to the person who sent it.
    alias: str | None = None
    encoding: str | None = None

    @property
    def name(self) -> str:
        return self.alias or str(self.path)

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    @cached_property
    def start(self) -> bytes:
        """Read once, since a pipe cannot be read again. It is the whole file, unless that is over the limit."""
        try:
            return read_bytes(self.path, MOST_BYTES + 1)
        except InputError as error:
            raise refusal(self.name, error.problems[0].cause) from error

    @property
    def content(self) -> bytes:
        if len(self.start) > MOST_BYTES:
            raise refusal(self.name, f"the file is larger than {MOST_BYTES // 10**6} MB, which is the limit")
        return self.start

    def text(self, notes: list[str]) -> str:
        return decoded(self.content, self.name, notes, self.encoding)
