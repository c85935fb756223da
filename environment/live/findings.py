"""What is on a patient's tag beside the colour and the place, from all who have written on it."""

from collections import defaultdict
from typing import Any

from larrey.environment.live.claims import Claims, is_from_the_desk
from larrey.environment.live.events import Event
from larrey.environment.live.reports import Tagging
from larrey.ontology.knowledge import plain_words

#: Those of a scenario's patient, which a `whole` report clears unless it gives them.
PATIENT_FIELDS = ("name", "age", "injuries", "trapped", "needs", "prefers", "max_minutes", "max_cost", "group")
CHART_FIELDS = ("sex", "address", "note")
_IDENTITY = ("name", "age", "sex")
_BETWEEN_NOTES = " | "


class ClinicalFindings:
    def __init__(self) -> None:
        self._claims: defaultdict[str, Claims] = defaultdict(Claims)

    def add(self, event: Event[Tagging]) -> None:
        report = event.report
        said = dict.fromkeys((*(PATIENT_FIELDS if report.whole else ()), *report.clear))
        names = (*PATIENT_FIELDS, *CHART_FIELDS, "decontamination")
        said |= {name: value for name in names if (value := getattr(report, name)) is not None}
        if "age" in said or report.age_at_most is not None:
            said["age_at_most"] = report.age_at_most
        for name, value in said.items():
            claims = self._claims[name]
            claims.add(event, value, frozenset(each.event.id for each in claims if _corrects(event, each.event, name)))

    def _said(self, name: str) -> list[Any]:
        values = self._claims[name].values if name in self._claims else []
        return [each for each in values if (name, each) != ("sex", "unknown")] or values

    def value(self, name: str) -> Any:
        """Lists and notes add up. Of two ages the lower holds, as a child needs more. Else the latest does."""
        values = self._said(name)
        if len(values) < 2:
            return values[0] if values else None
        match name:
            case "injuries" | "needs":
                return tuple(dict.fromkeys(term for terms in values for term in terms))
            case "prefers":
                return {term: weight for weights in values for term, weight in weights.items()}
            case "note":
                return _BETWEEN_NOTES.join(dict.fromkeys(part for n in values for part in n.split(_BETWEEN_NOTES)))
            case "age" | "age_at_most":
                return min(values)
            case "decontamination":
                return [each for each in values if each != "not needed"][-1]
        return values[-1]

    def is_silent_on(self, name: str) -> bool:
        return name not in self._claims

    def given(self, names: tuple[str, ...]) -> dict[str, Any]:
        return {name: value for name in names if (value := self.value(name)) is not None}

    @property
    def age(self) -> float | None:
        """The one to plan with."""
        return min((*self._said("age"), *self._said("age_at_most")), default=None)

    @property
    def disputed(self) -> dict[str, list[Any]]:
        """Every value of each field that can have only one, where people who had not seen each other gave several."""
        disputed = {name: values for name in ("age", "sex", "address") if len(values := self._said(name)) > 1}
        if len({frozenset(plain_words(each).split()) for each in self._said("name")}) > 1:
            disputed["name"] = self._said("name")
        if len(steps := self._said("decontamination")) > 1 and "not needed" in steps:
            disputed["decontamination"] = steps
        ages, bounds = self._said("age"), self._said("age_at_most")
        if ages and bounds and min(bounds) + 1 <= min(ages):
            disputed["age"] = [min(bounds), *ages]
        return disputed


def _corrects(later: Event[Tagging], earlier: Event[Tagging], name: str) -> bool:
    """A client that does not say what it has seen can still say that it knows of the tag's name, age and sex."""
    report = later.report
    if not (report.corrects and report.rules and report.seen is None):
        return False
    return name in (*_IDENTITY, "age_at_most") or is_from_the_desk(later, earlier)
