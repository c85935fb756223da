"""How responders work on scene. It looks at no vehicle, so it is the same under every policy."""

import math

from larrey.agents.policies.staging import Staging
from larrey.environment.simulation.policy import FieldKnowledge, Go, Help
from larrey.environment.world import World
from larrey.ontology.triage import LIVING


class StandingOrders:
    """Each does what it is best at, for the most urgent first, and moves on when its site needs it no more."""

    def __init__(self, world: World) -> None:
        self._staging, self._slowness = Staging(world), world.duties.slowness
        self._types = {each.id: each.type for each in world.scenario.responders}

    def task_for(self, responder: str, picture: FieldKnowledge) -> Go | Help | None:
        unfinished = {each: chain for each, chain in picture.waiting.items() if chain}
        if site := self._staging.first_site(responder, picture, unfinished):
            return Go(site, is_aboard=True)
        kind, patients = self._types[responder], picture.world.patients
        skills = {each: chain[0].skill for each, chain in unfinished.items() if each not in picture.being_helped}
        doable = {each: slowness for each, skill in skills.items() if (slowness := self._slowness(kind, skill))}
        here = [each for each in unfinished if picture.is_at(responder, picture.site_of(each))]
        if due := [each for each in here if each in doable]:
            return Help(
                min(due, key=lambda each: (doable[each], LIVING.index(patients[each].triage), len(unfinished[each])))
            )
        is_done_here = not any(self._slowness(kind, duty.skill) for each in here for duty in unfinished[each])
        for site, skill in dict.fromkeys((picture.site_of(each), skills[each]) for each in doable):
            able = (other for other, its_kind in self._types.items() if self._slowness(its_kind, skill))
            is_seen_to = any(picture.is_at(other, site) for other in able)
            if (is_done_here or not is_seen_to) and picture.minutes_to(responder, site) < math.inf:
                return Go(site)
        return None
