"""Where a loaded vehicle is really going. What its crew has said or done outranks all that was ordered before."""

from datetime import datetime
from typing import NamedTuple

from larrey.environment.live.sharing import Sharing


class _Word(NamedTuple):
    at: datetime
    hospital: str
    is_there: bool


def crews_choice(sharing: Sharing, vehicle: str) -> str | None:
    """The hospital that the crew last named, or has brought another of its patients to.

    None once a commander has pinned someone aboard since, or the hospital has begun to divert before they got there.
    """
    facts = sharing.facts
    aboard = facts.aboard[vehicle]
    words = [_Word(each.announcement.at, each.announced or "", False) for each in aboard if each.announcement]
    words += [_Word(trip.at, trip.hospital, True) for each in aboard if (trip := facts.at_the_door.get(each.id))]
    if not (word := max((each for each in words if each.hospital in facts.hospitals), default=None)):
        return None
    objections = [each.pinning.at for each in aboard if each.pinning and each.pinning.report.hospital]
    objections += filter(None, [None if word.is_there else sharing.diverting_since(word.hospital)])
    return None if any(at > word.at for at in objections) else word.hospital
