"""Signs that two people have one tag, or one person two. Only a human can settle which."""

import hashlib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from larrey.environment.geometry import metres_between
from larrey.environment.live.casualty import ON_SCENE, Casualty
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Role, Tagging
from larrey.ontology.chart import Stage
from larrey.ontology.knowledge import plain_words
from larrey.ontology.triage import SERIOUS, Triage

#: Ages are guessed on scene, and a phone's position is rough.
_YEARS, _METRES = 15, 150
_FIELDS = ("name", "sex", "age")
_GONE = {Stage.LEFT: "left", Stage.LOADED: "been loaded"}


class Conflict(NamedTuple):
    id: str
    kind: Literal["one tag", "two tags"]
    tags: tuple[str, ...]
    #: Names no personal data.
    sign: str
    #: For one tag: the reports that would be about the second person.
    reports: tuple[str, ...] = ()
    #: Whether someone who is seriously hurt may be missing from the plan.
    is_urgent: bool = False


def conflicts(facts: Facts) -> list[Conflict]:
    people = [each for each in facts.casualties.values() if each.stage is not Stage.MERGED]
    of_ones = (_on_a_used_tag, _on_leaving, _on_one_tag)
    found = [each for of_one in of_ones for person in people for each in of_one(person)]
    found += [*_on_two_tags(people), *_on_alike_tags(people)]
    return [each for each in {each.id: each for each in found}.values() if not facts.event("dismissal", each.id)]


def _id(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


def _on_a_used_tag(casualty: Casualty) -> Iterator[Conflict]:
    for source in dict.fromkeys(event.source for event, _ in casualty.reuses):
        own = [(event, stage) for event, stage in casualty.reuses if event.source == source]
        (first, stage), (last, _) = own[0], own[-1]
        theirs = tuple(each.id for each in casualty.taggings if each.source == source and each.order >= first.order)
        sign = f"it was triaged again after its patient had {_GONE.get(stage, 'reached hospital')}"
        is_urgent = casualty.stage not in ON_SCENE and any(
            (event.report.triage or casualty.record.colour) in SERIOUS for event, _ in own
        )
        yield Conflict(_id(casualty.id, last.id, "reuse"), "one tag", (casualty.id,), sign, theirs, is_urgent)


def _on_leaving(casualty: Casualty) -> Iterator[Conflict]:
    """Whoever saw the patient go may not have known the colour: it came late, or is that of a merged tag."""
    left, colour = casualty.departure, casualty.record.colour
    was_green = any(each.triage is Triage.GREEN for each in casualty.triages)
    if not left or not (colour is Triage.RED or (colour is Triage.YELLOW and was_green)):
        return
    grounds = [each for each in casualty.taggings if each.id in casualty.urgency.reports]
    of_that_tag = [each for each in grounds if each.report.patient == left.report.patient]
    if left.author.role is Role.COMMANDER:
        is_known = all(each.seq < left.seq for each in grounds) and of_that_tag == grounds
    else:
        is_known = any(each.source == left.source and each.report.triage in (colour, None) for each in of_that_tag)
    if not is_known:
        sign = f"its patient is {colour}, but is said to have left by someone who may not have known that"
        yield Conflict(_id(casualty.id, left.id, colour), "one tag", (casualty.id,), sign, (left.id,), is_urgent=True)


def _on_one_tag(casualty: Casualty) -> Iterator[Conflict]:
    """A device that says something new about its own patient is correcting itself."""
    said: dict[str, Event[Tagging]] = {}
    for event in casualty.taggings if len(casualty.taggings) > 1 else ():
        report = event.report
        given = [name for name in _FIELDS if getattr(report, name) not in (None, "", "unknown")]
        given += ["place"] if report.phase == 1 and report.lat is not None else []
        others = [name for name in given if name in said and said[name].source != event.source]
        others = [name for name in others if said[name].id not in (report.seen or ()) or name == "place"]
        if not report.corrects and (differing := [name for name in others if _differ(name, said[name].report, report)]):
            theirs = tuple(each.id for each in casualty.taggings if each.source == event.source and each.at >= event.at)
            sign = f"two devices reported a different {' and '.join(differing)}"
            yield Conflict(_id(casualty.id, event.id), "one tag", (casualty.id,), sign, theirs)
        said |= dict.fromkeys(given, event)


@lru_cache(1 << 14)
def _words(name: str | None) -> frozenset[str]:
    return frozenset(plain_words(name or "").split())


def _differ(field: str, one: Tagging, other: Tagging) -> bool:
    if field == "name":
        return _words(one.name).isdisjoint(_words(other.name))
    if field == "age":
        return abs((one.age or 0) - (other.age or 0)) > _YEARS
    if field == "sex":
        return one.sex != other.sex
    metres = metres_between((one.lat or 0, one.lon or 0), (other.lat or 0, other.lon or 0))
    return metres > _METRES + (one.accuracy_m or 0) + (other.accuracy_m or 0)


@lru_cache(1 << 14)
def _bare(tag: str) -> str:
    """Without case, spaces, punctuation and leading zeros, which people and spreadsheets do not copy faithfully."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", tag).casefold()))
    return re.sub(r"(?<!\d)0+(?=\d)", "", letters) or tag


def _on_alike_tags(people: list[Casualty]) -> Iterator[Conflict]:
    spellings = defaultdict(list)
    for each in people:
        spellings[_bare(each.id)].append(each.id)
    for pair in (pair for tags in spellings.values() for pair in pairwise(sorted(tags))):
        yield Conflict(
            _id(*pair), "two tags", pair, "the tags differ only in case, spaces, punctuation or leading zeros"
        )


def _on_two_tags(people: list[Casualty]) -> Iterator[Conflict]:
    namesakes = defaultdict(list)
    for each in people:
        if len(words := _words(each.record.name)) > 1 and words.isdisjoint(("unknown", "unbekannt", "inconnu", "doe")):
            namesakes[words].append(each)
    for one, other in (pair for group in namesakes.values() for pair in pairwise(group)):
        ages, sexes = (one.record.age, other.record.age), {one.chart.sex, other.chart.sex} - {None, "unknown"}
        if len(sexes) < 2 and (ages[0] is None or ages[1] is None or abs(ages[0] - ages[1]) <= _YEARS):
            yield Conflict(_id(one.id, other.id), "two tags", (one.id, other.id), "both tags have the same name")
