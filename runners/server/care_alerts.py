"""Alerts about patients who are not getting the care that they need: in a vehicle, in hospital or on scene."""

from collections.abc import Iterator
from typing import Literal, TypeAlias

from larrey.agents.planning.live.concerns import Concerns
from larrey.environment.live.facts import Facts
from larrey.ontology.triage import SERIOUS, Triage

#: An alert's id, level, text and patients.
_Shortfall: TypeAlias = tuple[str, Literal["critical", "warning"], str, list[str]]


def shortfalls(facts: Facts, concerns: Concerns) -> Iterator[_Shortfall]:
    def level(tags: list[str], colours: tuple[Triage, ...]) -> Literal["critical", "warning"]:
        return "critical" if any(facts.casualties[each].record.colour in colours for each in tags) else "warning"

    for vehicle, harms in concerns.harms.items():
        aboard = {each.id for each in facts.aboard.get(vehicle, ())}
        if tags := list(dict.fromkeys(each.patient for each in harms if each.patient in aboard)):
            causes = dict.fromkeys(each.cause for each in harms if each.patient in aboard)
            yield f"deviation-{vehicle}", "critical", " ".join(f"{vehicle} {each}." for each in causes), tags
    if tags := [tag for tag in concerns.referrals if tag in facts.casualties and facts.casualties[tag].arrived]:
        text = "In a hospital that lacks what they call for, though another has it. Transfer them, or keep them there."
        yield "transfer", level(tags, (Triage.RED,)), text, tags
    contaminated = (each for each in facts.casualties.values() if each.record.is_contaminated)
    if tags := [each.id for each in contaminated if each.is_underway or each.id in concerns.unwashed]:
        text = "In need of decontamination. They stay until it is done, unless sent to a hospital that offers it."
        yield "contamination", level(tags, SERIOUS), text, tags
