"""The colour to plan with: the most urgent of the categories and vital signs that nobody has knowingly replaced."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Literal, NamedTuple

from larrey.environment.live.claims import Claims, Statement, is_from_the_desk, knew
from larrey.environment.live.events import Event
from larrey.environment.live.reports import Tagging
from larrey.ontology.triage import BY_URGENCY, Observations, System, Triage, with_implications
from larrey.ontology.triage_systems import WALKS, has_grave_sign, system_for, verdict_of

#: `triage`: people disagree. `worse`: vital signs outrank a category. `vitals`: they do not fit the colour otherwise.
Doubt = Literal["triage", "worse", "vitals"]
_BY_VITALS, _BY_LARREY = "vital signs", "Larrey"
#: The guided triage reports a measure as a band, under its name with this ending.
_BAND = "_band"


class TriageRecord(NamedTuple):
    at: datetime
    triage: Triage
    phase: int
    by: str
    #: The colour that held after it.
    planned: Triage


class _Reading(NamedTuple):
    """What the vital signs gave after one report."""

    event: Event[Tagging]
    triage: Triage
    #: Whether it can decide the colour. It cannot if its sender gave a category with it.
    counts: bool


class _Warning(NamedTuple):
    """An observation that speaks against some colours, whether or not there are enough for another."""

    event: Event[Tagging]
    name: str
    against: frozenset[Triage]


def _rank(triage: Triage) -> int:
    return BY_URGENCY.index(triage)


class Urgency:
    """Takes one patient's reports in order of time."""

    def __init__(self, system: str, stock: Mapping[str, Triage]) -> None:
        """`stock` has the colours that tags are printed in."""
        self._system, self._stock = system, stock
        self._categories = Claims()
        self._printed: dict[str, Statement] = {}
        #: By tag, the report that first gave it a category.
        self._first: dict[str, Event[Tagging]] = {}
        self._observations: defaultdict[str, Claims] = defaultdict(Claims)
        self._readings: list[_Reading] = []
        self._warnings: list[_Warning] = []
        self._seen_by_a_category: set[str] = set()
        self._age: float | None = None
        self._verdict: Triage | None = None
        #: Every category that was given, and every other change of the colour.
        self.history: list[TriageRecord] = []

    def add(self, event: Event[Tagging], age: float | None) -> None:
        """`age` is the patient's, with this report."""
        report = event.report
        is_new_tag = report.patient not in self._first and report.patient not in self._printed
        if report.rules and is_new_tag and report.patient in self._stock:
            self._printed[report.patient] = Statement(event, self._stock[report.patient])
        before = self.history[-1].planned if self.history else self._stock.get(report.patient)
        if report.triage:
            self._categorise(event, report.triage)
        if report.vitals or (age != self._age and self._observations):
            self._examine(event, age)
        self._age, colour = age, self.colour
        if report.triage:
            self.history.append(
                TriageRecord(event.at, report.triage, report.phase, event.author.name, colour or report.triage)
            )
        if colour and colour is not (report.triage or before):
            by = _BY_LARREY if any(each.value is colour for each in self._stated) else _BY_VITALS
            self.history.append(TriageRecord(event.at, colour, report.phase, by, colour))

    @property
    def colour(self) -> Triage | None:
        colours = [each.value for each in self._stated]
        colours += [each.triage for each in self._readings if each.counts]
        return min(colours, key=_rank) if colours else Triage.UNTRIAGED if self._first else None

    def printed_colour(self, tag: str) -> Triage:
        return self._stock.get(tag, Triage.UNTRIAGED)

    @property
    def reports(self) -> tuple[str, ...]:
        """The ids of those on which the colour rests."""
        events = [each.event for some in (self._stated, self._readings, self._warnings) for each in some]
        return tuple(dict.fromkeys(each.id for each in events))

    def doubts(self) -> Iterator[Doubt]:
        stated, colour = self._stated, self.colour
        if len({each.value for each in stated if not any(_has_worsened(each, other) for other in stated)}) > 1:
            yield "triage"
        if stated and all(each.value is not colour for each in stated):
            yield "worse"
        elif any(each.triage is not colour for each in self._readings[-1:]) or any(
            colour in each.against for each in self._warnings
        ):
            yield "vitals"

    @property
    def _stated(self) -> list[Statement]:
        given = (each for each in self._categories if each.value not in (None, Triage.UNTRIAGED))
        return [*self._printed.values(), *given]

    def _categorise(self, event: Event[Tagging], triage: Triage) -> None:
        report = event.report
        self._categories.add(
            event, triage, frozenset(each.event.id for each in self._categories if self._overrules(event, each.event))
        )
        self._readings = [each for each in self._readings if not self._overrules(event, each.event)]
        self._warnings = [each for each in self._warnings if not self._overrules(event, each.event)]
        self._printed = {
            tag: each
            for tag, each in self._printed.items()
            if tag != report.patient and not self._overrules(event, each.event)
        }
        self._seen_by_a_category.update(report.seen or ())
        self._first.setdefault(report.patient, event)

    def _overrules(self, later: Event[Tagging], earlier: Event[Tagging]) -> bool:
        """Of a client that does not say what it has seen, a second triage has read the first off the paper tag."""
        report = later.report
        is_second_triage = report.seen is None and report.phase > earlier.report.phase
        is_on_paper = self._first.get(report.patient) is earlier
        return knew(later, earlier) or is_from_the_desk(later, earlier) or (is_second_triage and is_on_paper)

    def _examine(self, event: Event[Tagging], age: float | None) -> None:
        report, system = event.report, system_for(self._system, age)
        fresh = with_implications(report.vitals.observations) if report.vitals else {}
        self._observe(event, fresh)
        verdicts = (verdict_of(system, seen, age).triage for seen in self._views(event))
        before, self._verdict = self._verdict, min(filter(None, verdicts), key=_rank, default=None)
        # A report of the first format was given its colour when it came in.
        if report.rules is None or event.id in self._seen_by_a_category:
            return
        alone = verdict_of(system, fresh, age).triage
        if report.whole and alone and not report.triage:
            self._replace_own_entry(event)
        is_alarming = not fresh.get("walks") and system.has_red_sign(fresh)
        if report.triage not in (None, Triage.UNTRIAGED):
            self._check_category(event, alone or (Triage.RED if is_alarming else None))
        elif alone or is_alarming or self._verdict is not before or (report.vitals and not self._stated):
            self._read(event)
        self._warn(event, system, fresh, is_alarming)

    def _observe(self, event: Event[Tagging], fresh: Observations) -> None:
        said: dict[str, float | None] = {}
        if event.report.vitals:
            bands = (name for name in event.report.vitals.model_extra or () if name.endswith(_BAND))
            said |= dict.fromkeys(name.removesuffix(_BAND) for name in bands)
        if not (fresh.get("breathing", True) and fresh.get("responds_to_voice", True)):
            said["walks"] = False
        if fresh.get("breathing") and any(each.value == 0 for each in self._observations["respiratory_rate"]):
            said["respiratory_rate"] = None
        for name, value in (said | dict(fresh)).items():
            self._observations[name].add(event, value)

    def _views(self, event: Event[Tagging]) -> Iterator[dict[str, float]]:
        """The latest of each observation, and the same with the latest that the sender knew of."""
        claims = [(name, each) for name, some in self._observations.items() for each in some]
        latest = {name: each.value for name, each in claims}
        known = {name: each.value for name, each in claims if each.event is event or knew(event, each.event)}
        for view in (latest, latest | known):
            yield {name: value for name, value in view.items() if value is not None}

    def _replace_own_entry(self, event: Event[Tagging]) -> None:
        if all(each.event.report.whole and each.event.source == event.source for each in self._categories):
            self._categories.add(event, None)

    def _check_category(self, event: Event[Tagging], by_vitals: Triage | None) -> None:
        """A person may overrule the vital signs that they give, or may have hit the wrong button."""
        stated = event.report.triage
        if by_vitals and stated and _rank(by_vitals) < _rank(stated) and not _is_expected(stated, by_vitals):
            self._readings.append(_Reading(event, by_vitals, counts=False))

    def _read(self, event: Event[Tagging]) -> None:
        verdict, stated = self._verdict, [each.value for each in self._stated]
        if stated and all(_is_expected(each, verdict or Triage.RED) for each in stated):
            return
        if verdict:
            self._readings = [each for each in self._readings if not knew(event, each.event)]
            self._readings.append(_Reading(event, verdict, counts=True))

    def _warn(self, event: Event[Tagging], system: System, fresh: Observations, is_alarming: bool) -> None:
        """A warning stands until its observation is made again, or a category is given, by one who knew of it."""
        self._warnings = [each for each in self._warnings if not (each.name in fresh and knew(event, each.event))]
        has_category = event.report.triage not in (None, Triage.UNTRIAGED)
        for name, value in (event.report.vitals.observations if event.report.vitals else {}).items():
            one = with_implications({name: value})
            against = {Triage.YELLOW, Triage.GREEN} if has_grave_sign(one) else set()
            if not has_category and is_alarming and system.has_red_sign(one):
                against |= set(Triage) - {Triage.RED, Triage.EXPECTANT}
            if not has_category and name == "walks" and not value and WALKS in system.steps:
                against.add(Triage.GREEN)
            if against:
                self._warnings.append(_Warning(event, name, frozenset(against)))


def _has_worsened(first: Statement, second: Statement) -> bool:
    """That a second triage finds a patient worse than the first did is no disagreement."""
    one, other = first.event, second.event
    is_next = one.report.patient == other.report.patient and one.report.phase < other.report.phase
    return is_next and one.order < other.order and _rank(second.value) < _rank(first.value) <= _rank(Triage.GREEN)


def _is_expected(category: Triage, by_vitals: Triage) -> bool:
    """One who is expectant has the vital signs of a red patient."""
    return category is Triage.EXPECTANT and by_vitals is Triage.RED
