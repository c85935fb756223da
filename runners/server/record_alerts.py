"""The alerts that ask a person to settle what a patient's reports leave in doubt."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

from larrey.environment.live.facts import Facts
from larrey.ontology.chart import Stage

_WORDS = {
    "triage": "Reports disagree on the category of {}. The more urgent one holds until you decide.",
    "worse": "The vital signs of {} are worse than the category given. They hold until you decide.",
    "vitals": "The latest vital signs of {} do not fit the category.",
    "findings": "Reports disagree on the details of {}. All are kept.",
}


def disagreements(facts: Facts) -> Iterator[tuple[str, Literal["critical", "warning"], str, tuple[str, ...]]]:
    """Each with its id, level, text and all its patients."""
    groups = defaultdict(list)
    for casualty in facts.casualties.values():
        if casualty.stage is not Stage.MERGED:
            for doubt in casualty.doubts:
                groups[doubt].append(casualty)
    for doubt, words in _WORDS.items():
        if people := groups[doubt]:
            is_critical = doubt in ("triage", "worse") and any(each.is_underway for each in people)
            text = words.format(f"{len(people)} patient{'' if len(people) == 1 else 's'}")
            yield f"doubt-{doubt}", "critical" if is_critical else "warning", text, tuple(each.id for each in people)
