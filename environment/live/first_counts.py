"""Each site's first count, with how many of those counted have turned up since."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from larrey.environment.geometry import metres_between, point_of
from larrey.environment.live.clock import PlanningClock
from larrey.environment.live.facts import Facts
from larrey.environment.planning_state import FirstCount
from larrey.ontology.chart import Stage
from larrey.ontology.triage import LIVING, Triage


def first_counts(facts: Facts, tagged_at: Mapping[str, str], clock: PlanningClock) -> tuple[FirstCount, ...]:
    """`tagged_at` has the place of everybody who did not simply turn up at a hospital."""
    counts = {
        site: {colour: getattr(estimate, colour) for colour in LIVING}
        for site, (_, estimate) in facts.estimates.items()
        if not estimate.clear
    }
    if not counts:
        return ()
    tagged = defaultdict(list)
    for tag, place in tagged_at.items():
        if facts.casualties[tag].stage is not Stage.MERGED:
            tagged[place].append(facts.casualties[tag])
    walked_in = _walk_ins(facts, tagged_at, counts)
    return tuple(
        FirstCount(
            site,
            clock.minute(facts.estimates[site][0]),
            counted,
            Counter(each.record.colour for each in tagged[site] if each.record.colour in LIVING),
            {colour: round(number, 2) for colour, number in walked_in[site].items()},
            clock.minute(max(each.found for each in tagged[site])) if tagged[site] else None,
            facts.sites[site].landing and not facts.is_grounded,
            frozenset(colour for colour in LIVING if facts.holds.on(site, colour) and not facts.is_held),
        )
        for site, counted in counts.items()
    )


def _walk_ins(
    facts: Facts, tagged_at: Mapping[str, str], counts: Mapping[str, Mapping[Triage, int]]
) -> dict[str, dict[Triage, float]]:
    """Nobody knows where one came from, so each is shared among the sites that had been counted by then."""
    shares = {site: defaultdict[Triage, float](float) for site in counts}
    for tag, casualty in facts.casualties.items():
        if tag in tagged_at or not casualty.stays:
            continue
        colour, arrived = casualty.record.colour, casualty.stays[0].arrived
        hospital = facts.hospitals.get(casualty.stays[0].hospital)
        weights = {
            site: counted[colour] / (1 + metres_between(point_of(facts.sites[site]), point_of(hospital)) / 1000)
            for site, counted in counts.items()
            if hospital and counted.get(colour) and facts.estimates[site][0] <= arrived
        }
        for site, weight in weights.items():
            shares[site][colour] += weight / sum(weights.values())
    return dict(shares)
