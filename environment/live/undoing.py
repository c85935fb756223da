"""The orders that a pin displaced, to be given again now that it is retracted, wherever nobody has moved since."""

from datetime import datetime, timedelta

from larrey.environment.live.casualty import ON_SCENE, Casualty
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Order
from larrey.ontology.chart import Stage

#: A crew that a pin has sent another way is taken to have moved after this long.
_STILL_WHERE_IT_WAS = timedelta(minutes=5)


def displaced_orders(facts: Facts, moment: datetime) -> dict[str, Order]:
    """By tag. They are due until the patient who was pinned has an order that was not made under that pin."""
    if not facts.latest.get("retraction"):
        return {}
    rounds = {
        began.report.seen or 0 for each in facts.casualties.values() if (began := _under_retracted_pin(facts, each))
    }
    if not rounds:
        return {}
    displaced = {}
    for tag, casualty in facts.casualties.items():
        pairs = zip(casualty.agreements, casualty.agreements[1:], strict=False)
        before, after = next(((old, new) for old, new in pairs if new.report.seen in rounds), (None, None))
        if before and after and _has_not_moved(facts, casualty, before.report, after.at, moment):
            displaced[tag] = before.report
    return _without_clashes(facts, displaced, rounds)


def _under_retracted_pin(facts: Facts, casualty: Casualty) -> Event[Order] | None:
    """The first order that was made under it."""
    pin = casualty.proposal and casualty.proposal.report.pin
    if not (pin and casualty.is_underway and facts.event("retraction", pin)):
        return None
    return next(each for each in casualty.agreements if each.report.pin == pin)


def _has_not_moved(facts: Facts, casualty: Casualty, order: Order, since: datetime, moment: datetime) -> bool:
    vehicle, is_recent = order.vehicle or "", moment - since <= _STILL_WHERE_IT_WAS
    if casualty.has_colour_since > since:
        return False
    if casualty.stage is Stage.LOADED:
        return casualty.boarded < since and casualty.vehicle == vehicle and is_recent
    heading, delivery = facts.headings.get(vehicle), facts.deliveries.get(vehicle)
    was_turned = heading is not None and heading.at >= since
    has_loaded = vehicle in facts.aboard or (delivery is not None and delivery[0] > since)
    return casualty.stage in ON_SCENE and not has_loaded and (is_recent or not was_turned)


def _without_clashes(facts: Facts, displaced: dict[str, Order], rounds: set[int]) -> dict[str, Order]:
    """A vehicle is taken back from whoever got it through the pin, but not from one who has got it since."""
    holders = {
        tag: each.agreements[-1].report
        for tag, each in facts.casualties.items()
        if each.stage in ON_SCENE and each.agreements and each.agreements[-1].report.vehicle
    }
    while True:
        others = {tag: order for tag, order in holders.items() if tag not in displaced}
        gone = {each.vehicle for each in others.values() if (each.seen or 0) > max(rounds)}
        if not any(each.vehicle in gone for each in displaced.values()):
            break
        displaced = {tag: order for tag, order in displaced.items() if order.vehicle not in gone}
    wanted = {each.vehicle for each in displaced.values()}
    ousted = {tag: order for tag, order in others.items() if order.vehicle in wanted and order.seen in rounds}
    return displaced | {tag: order.model_copy(update={"vehicle": None}) for tag, order in ousted.items()}
