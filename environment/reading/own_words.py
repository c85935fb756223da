"""Reads and writes a user's own words and choices for lists of hospitals."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from larrey.environment.hospital_words import OVERRULED, HospitalWords
from larrey.environment.reading.document import parsed
from larrey.environment.reading.drafts import Findings
from larrey.environment.reading.source import Source
from larrey.environment.reading.validation import validated
from larrey.ontology.errors import refusal, suggestion


def read_words(stated: object, where: str, folder: Path = Path()) -> HospitalWords:
    """From a mapping, or from the file that a path names."""
    if isinstance(stated, str | Path):
        source = Source(folder / str(stated).replace("\\", "/"))
        return words_in(source.text([]), source.name)
    return _validated(stated, where)


def words_in(text: str, name: str) -> HospitalWords:
    """From YAML or JSON."""
    return _validated(parsed(Source(Path(), name), text), name)


def _validated(document: Any, where: str) -> HospitalWords:
    parts = HospitalWords.model_fields
    if not isinstance(document, Mapping | None):
        raise refusal(where, f"expected a mapping with keys such as {', '.join(parts)}")
    if strange := [str(key) for key in document or () if key not in parts]:
        hint = suggestion(strange[0], parts) or f"; those are {', '.join(parts)}"
        raise refusal(where, f"is not a known key{hint}", strange[0])
    findings = Findings()
    words = validated(HospitalWords, document or {}, where, findings)
    findings.stop_if_wrong()
    assert words is not None
    return words


def words_taken(flag: str, choices: Iterable[str]) -> HospitalWords:
    """From choices such as `type:Day clinic=unfit`."""
    document: dict[str, dict[str, str]] = {}
    for choice in choices:
        (column, _, value), outcome = choice.rpartition("=")[0].partition(":"), choice.rpartition("=")[2]
        if column not in OVERRULED or not value.strip():
            raise refusal(flag, f"expected COLUMN:VALUE=HOW with one of {', '.join(OVERRULED)}, not '{choice}'")
        document.setdefault(column, {})[value.strip()] = outcome
    return _validated(document, flag)


def as_yaml(words: HospitalWords) -> str:
    return yaml.safe_dump(words.model_dump(mode="json", exclude_defaults=True), allow_unicode=True, sort_keys=False)
