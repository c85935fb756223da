"""The sites of an incident with their victims. Victims that have only a position are grouped into sites."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from larrey.environment.geometry import Point, in_space, metres_between, on_surface, point_of
from larrey.environment.linkage import ward_merges
from larrey.environment.scenario import Scenario
from larrey.environment.settings import Settings
from larrey.ontology.records import Patient, Request, Site
from larrey.ontology.triage import LIVING, Triage


@dataclass(frozen=True)
class Scene:
    site: Site
    patients: tuple[Patient, ...]
    suggested: tuple[Request, ...]
    #: The commander's requests if there are any, and otherwise the suggested ones where those apply.
    requests: tuple[Request, ...]

    @property
    def counts(self) -> dict[Triage, int]:
        counts = Counter(patient.colour for patient in self.patients)
        return {colour: counts[colour] for colour in Triage if counts[colour] or colour in (*LIVING, Triage.BLACK)}


def scenes_of(scenario: Scenario) -> list[Scene]:
    """A found site is named after its first victim, so that later victims rename nothing."""
    sites = {site.id: site for site in scenario.sites}
    victims, requests = defaultdict(list), defaultdict(list)
    for patient in scenario.patients:
        victims[patient.site].append(patient)
    for request in scenario.requests:
        requests[request.site].append(request)

    located = sorted(victims.pop(None, []), key=lambda patient: patient.found)
    for members, centre in clusters([patient.point for patient in located], scenario.settings):
        name = _stated_site_at(centre, scenario) or f"site-{located[members[0]].id}"
        sites.setdefault(name, Site.model_construct(id=name, lat=centre[0], lon=centre[1], from_victims=True))
        victims[name] += [located[member] for member in members]

    scenes = []
    for site in sites.values():
        suggested = tuple(_suggested(site.id, victims[site.id], scenario.settings))
        # A commander who writes requests for some listed sites, and none for another, wants nothing there.
        is_left_open = site.from_victims or not scenario.requests
        in_force = tuple(requests[site.id]) or (suggested if is_left_open else ())
        scenes.append(Scene(site, tuple(victims[site.id]), suggested, in_force))
    return scenes


def clusters(points: Sequence[Point], settings: Settings) -> list[tuple[list[int], Point]]:
    """Ward's clustering in metres: the members and the centre of each group, in order of their first members.

    Without a count, merging stops at groups whose centres lie farther apart than `site_distance_m`. Ward's own
    measure grows with the size of the groups, so a limit on it would split a site as its victims are found.
    """
    if not points:
        return []
    space = in_space(np.array(points))
    groups = {index: [index] for index in range(len(points))}
    merges = ward_merges(space)
    if settings.site_count:
        places = len(set(points))
        merges = merges[: len(points) - min(settings.site_count, places)]
    # A merge that is left out also rules out those above it.
    ended: dict[int, list[int]] = {}
    for earlier, later, apart in merges:
        if earlier in groups and later in groups and (settings.site_count or apart <= settings.site_distance_m):
            smaller, groups[later] = sorted((groups.pop(earlier), groups[later]), key=len)
            groups[later] += smaller
        else:
            ended |= {each: groups.pop(each) for each in (earlier, later) if each in groups}
    ordered = sorted(map(sorted, (groups | ended).values()))
    centres = on_surface(np.array([space[members].mean(axis=0) for members in ordered])).round(7)
    return [(members, (lat, lon)) for members, (lat, lon) in zip(ordered, centres.tolist(), strict=True)]


def _stated_site_at(centre: Point, scenario: Scenario) -> str | None:
    nearest = min(((metres_between(centre, point_of(site)), site.id) for site in scenario.sites), default=None)
    return nearest[1] if nearest and nearest[0] <= scenario.settings.site_distance_m else None


def _suggested(site: str, patients: list[Patient], settings: Settings) -> Iterator[Request]:
    living = [patient for patient in patients if patient.colour in LIVING]
    counts = Counter(patient.colour.value for patient in living)
    counts["trapped"] = sum(patient.trapped for patient in living)
    for group, rule in settings.suggest:
        if quantity := math.ceil(round(counts[group] * rule.per_patient, 6)):
            yield Request.model_construct(site=site, resource=rule.resource, quantity=quantity, priority=rule.priority)
