"""Stock that a more urgent request has taken over, or that it lacks while a less urgent one has it."""

from collections.abc import Iterator
from typing import Literal

from larrey.agents.planning.live.supplying import shortages
from larrey.environment.live.facts import Facts
from larrey.environment.world import World
from larrey.ontology.errors import some


def contested_stock(
    facts: Facts, world: World, minute: float
) -> Iterator[tuple[str, Literal["critical", "warning"], str]]:
    """Each alert's id, level and text."""

    def title(place: str) -> str:
        return facts.places[place].title if place in facts.places else place

    for number, each in enumerate(facts.shipments):
        if each.taken_from and each.eta > minute:
            what = f"{each.quantity} {each.resource} from {title(each.depot)}"
            others = some(map(title, each.taken_from))
            text = f"Redirected to {title(each.site)}, which is more urgent than {others}: {what}."
            yield f"supply-redirected-{number}", "warning", f"{text} Tell the drivers."
    agreed = facts.proposed_supply.report.shipments if facts.proposed_supply else facts.shipments
    for number, (lack, rivals) in enumerate(shortages(facts, world, agreed)):
        sites = some(dict.fromkeys(title(each.site) for each in rivals))
        text = (
            f"{title(lack.site)} lacks {lack.quantity} {lack.resource} at priority {lack.priority}. "
            f"What went to {sites} at a lower priority cannot be redirected. "
            "Have it moved and lower the requests, or add stock."
        )
        yield f"supply-outranked-{number}", "critical", text
