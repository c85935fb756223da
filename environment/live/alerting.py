"""Which incident a CAP message belongs to, and what it changes there."""

from collections.abc import Iterator, Sequence
from itertools import count
from operator import attrgetter

from larrey.environment.live import reports as r
from larrey.environment.live.facts import Facts
from larrey.ontology.chart import Stage
from larrey.ontology.records import Site


def belongs_to(new: r.AlertMessage, facts: Facts) -> bool:
    return any(_are_linked(new, each) for each in facts.reports("alert").values())


def is_repeat(new: r.AlertMessage, facts: Facts) -> bool:
    return any(each.message == new.message for each in facts.reports("alert").values())


def is_outdated(new: r.AlertMessage, facts: Facts) -> bool:
    """A message supersedes those that it refers to, and otherwise those that were sent before it."""

    def supersedes(known: r.AlertMessage) -> bool:
        theirs, own = known.message.sent, new.message.sent
        if known.message in new.references or new.message in known.references:
            return new.message in known.references
        return new.type == "alert" or bool(theirs and own and theirs > own)

    return any(map(supersedes, facts.reports("alert").values()))


def _are_linked(new: r.AlertMessage, known: r.AlertMessage) -> bool:
    """An `Alert` is a new event unless it is named exactly. Other messages may be careless about times."""
    if not new.message.identifier and not new.references:
        return False
    if new.type == "alert":
        return new.message in (known.message, *known.references)
    own, theirs = ({(one.sender, one.identifier) for one in (each.message, *each.references)} for each in (new, known))
    share_incident = new.message.sender == known.message.sender and set(new.incidents) & set(known.incidents)
    return bool(own & theirs or share_incident)


def work_begun(facts: Facts) -> str | None:
    """Why a cancellation must leave the incident open, if it must."""
    if any(each.stage is not Stage.MERGED for each in facts.casualties.values()):
        return "it has patients"
    if facts.estimates:
        return "victims have been counted there"
    if facts.requests or facts.shipments or facts.headings:
        return "help has been asked for or sent"
    return "units have reported from it" if facts.fixes or facts.doubted_fixes else None


def updating(new: r.AlertMessage, facts: Facts, notes: list[str]) -> list[r.LogReport]:
    """Its areas replace those of earlier messages. A site that is in use, or that a commander has edited, stays."""
    placed = {site.id: site for each in facts.alerts for site in each.sites}
    earlier = [site for site in placed.values() if site.id in facts.sites]
    in_use = set(_sites_in_use(facts))
    fixed = {site.id for site in earlier if site.id in in_use or facts.sites[site.id] != site}
    fresh = (name for number in count(1) if (name := f"area-{number}") not in (*placed, *facts.places))
    ids = _successors(new.sites, earlier, fixed)
    sites = [area.model_copy(update={"id": ids.get(area.id) or next(fresh)}) for area in new.sites]
    dropped = [site.id for site in earlier if sites and site.id not in ids.values()]
    for name in (each for each in dropped if each in fixed):
        why = "it is in use" if name in in_use else "it has been edited"
        notes.append(f"The update no longer has the site {facts.sites[name].title} where it is. It stays, since {why}.")
    return [
        new.model_copy(update={"sites": tuple(sites)}),
        *(r.SiteEntry(record=each) for each in sites if each.id not in fixed and each != facts.sites.get(each.id)),
        *(r.Removal(of="site", id=each) for each in dropped if each not in fixed),
    ]


def _successors(areas: Sequence[Site], earlier: Sequence[Site], fixed: set[str]) -> dict[str, str]:
    """By area, the site that it stands for: one at the same point, else one that may move, by name or in order."""
    ids: dict[str, str] = {}
    for key, may_move in ((attrgetter("lat", "lon"), False), (attrgetter("name"), True), (lambda _: None, True)):
        for area in (each for each in areas if each.id not in ids):
            free = (each for each in earlier if each.id not in ids.values() and not (may_move and each.id in fixed))
            if site := next((each for each in free if key(each) == key(area)), None):
                ids[area.id] = site.id
    return ids


def _sites_in_use(facts: Facts) -> Iterator[str | None]:
    yield from facts.estimates
    yield from (each.record.site for each in facts.casualties.values())
    yield from (each.at for each in facts.vehicles.values())
    yield from (each.at for each in facts.responders.values())
    yield from (each.site for each in facts.requests)
    yield from (each.site for each in facts.shipments)
    yield from (each.site for each in facts.reports("hold").values() if each.held)
