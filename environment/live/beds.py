"""Which bed a patient takes, and what is left of a hospital's beds."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from larrey.environment.live.casualty import ON_SCENE, Casualty
from larrey.environment.wards import beds_after
from larrey.ontology.records import SHARED_WARD, Beds, BedsByColour
from larrey.ontology.triage import LIVING, Triage


def wards_of(beds: Beds) -> dict[str, int]:
    return {SHARED_WARD: beds} if isinstance(beds, int) else dict(beds)


def less(beds: Beds, patients: Iterable[Triage | None]) -> Beds:
    taken = Counter(filter(None, patients))
    if isinstance(beds, int):
        return max(0, beds - taken.total())
    return BedsByColour.model_construct(None, **beds_after(dict(beds), taken))


def bed_of(casualty: Casualty) -> Triage | None:
    """The colour of the bed that the patient is to get, or took on arrival. On scene, only a living colour has one.

    Anybody else who is alive counts as red there, once a commander has pinned or a hospital has transferred them.
    """
    colour, pinning = casualty.record.colour, casualty.pinning
    if casualty.stage not in ON_SCENE:
        return colour_for_care(casualty, casualty.arrived)
    if colour in LIVING:
        return colour
    transfers = (each.transfer for each in casualty.earlier_stays[-1:])
    is_sent = any(each and each.at >= casualty.has_colour_since for each in (pinning, *transfers))
    return Triage.RED if is_sent and colour is not Triage.BLACK else None


def colour_for_care(casualty: Casualty, moment: datetime | None) -> Triage | None:
    """Of one who has left the scene, at a moment or now. None for the dead.

    One who is expectant counts by the last living colour, and one who has never had any as red until the first.
    """
    before = [casualty.urgency.printed_colour(casualty.id)]
    before += [each.planned for each in casualty.triages if moment is None or each.at <= moment]
    before += [] if moment else [casualty.record.colour]
    if before[-1] is Triage.BLACK:
        return None
    colours = (*reversed(before), *(each.planned for each in casualty.triages), casualty.record.colour)
    return next((each for each in colours if each in LIVING), Triage.RED)
