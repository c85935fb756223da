"""A triage system as a tree of questions, for a device that guides a responder and has no connection.

The tree is grown by asking the rule table itself what it lacks, so the device holds no rule of its own.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from larrey.ontology.triage import System
from larrey.ontology.triage_systems import OLDEST_FOR_JUMPSTART, SORT, SORT_CODES, SYSTEMS, system_for

_QUESTIONS = {
    "walks": "Can they walk?",
    "breathing": "Are they breathing?",
    "breathes_after_airway": "Open the airway. Are they breathing now?",
    "breathes_after_rescue_breaths": "Give {}rescue breaths. Are they breathing now?",
    "radial_pulse": "Is there a radial or other peripheral pulse?",
    "obeys_commands": "Do they obey a simple command?",
    "responds_to_voice": "Do they respond to a voice?",
    "responds_to_pain": "Do they respond fittingly to voice or pain?",
    "catastrophic_bleeding": "Is there severe bleeding?",
    "respiratory_distress": "Are they in respiratory distress?",
    "minor_injuries_only": "Are the injuries only minor?",
    "talking": "Are they talking?",
    "penetrating_injury": "Is there a penetrating injury to neck or trunk?",
    "respiratory_rate": "Breaths a minute?",
    "heart_rate": "Heart beats a minute?",
    "capillary_refill": "Capillary refill, in seconds?",
    "systolic_bp": "Systolic blood pressure?",
    "gcs": "Glasgow Coma Scale?",
    "age": "Age in years?",
}
_BREATHS = {"JumpSTART": "five ", "SALT": "two "}
#: The other measures are whole numbers, and an age is in completed years.
_FRACTIONAL = ("capillary_refill",)


class _Cut(NamedTuple):
    limit: float
    #: Whether the limit itself belongs to the band below.
    closes_lower: bool


@cache
def walk(name: str) -> dict[str, Any]:
    """A node has a `question` and `answers`, each with a `label` and the `next` node; or it has the `triage`.

    An answer with a `value` is that observation exactly. One without stands for a band, and a child's band of age
    has its upper end as `age_at_most`.
    """
    adult, child = SYSTEMS[name], system_for(name, 0)
    if child is adult:
        return _grown(adult, {})
    labels = f"Over {OLDEST_FOR_JUMPSTART}", f"{OLDEST_FOR_JUMPSTART} or under"
    answers: list[dict[str, Any]]
    answers = [{"label": label, "next": _grown(each, {})} for label, each in zip(labels, (adult, child), strict=True)]
    answers[1]["age_at_most"] = OLDEST_FOR_JUMPSTART
    return {"observation": "age", "question": _QUESTIONS["age"], "answers": answers}


def _grown(system: System, seen: dict[str, float]) -> dict[str, Any]:
    verdict = system.verdict(seen)
    # The rules take one whose age is not known for an adult, so it is asked wherever a child would fare otherwise.
    if verdict.triage and system.verdict({"age": 0} | seen).triage is verdict.triage:
        return {"triage": verdict.triage, "system": system.title}
    observation = verdict.missing[0] if verdict.missing else "age"
    answers: list[dict[str, Any]]
    if cuts := _cuts(system, observation):
        bands = _bands(cuts) if observation in _FRACTIONAL else _whole_bands(cuts)
        answers = [{"label": label, "next": _grown(system, seen | {observation: value})} for label, value in bands]
        for answer, cut in zip(answers, cuts if observation == "age" else (), strict=False):
            answer["age_at_most"] = cut.limit - 1
    else:
        answers = [
            {"label": label, "value": value, "next": _grown(system, seen | {observation: value})}
            for label, value in (("Yes", True), ("No", False))
        ]
    question = _QUESTIONS[observation].format(_BREATHS.get(system.title, ""))
    return {"observation": observation, "question": question, "answers": answers}


def _cuts(system: System, observation: str) -> list[_Cut]:
    if system is SORT:
        return [_Cut(end, True) for end in SORT_CODES[observation][0]]
    signs = (sign for step in system.steps for sign in (*step.given, *step.signs) if sign.observation == observation)
    return sorted({_Cut(sign.limit, sign.comparison == ">") for sign in signs if not sign.comparison.startswith("is")})


def _bands(cuts: list[_Cut]) -> Iterator[tuple[str, float]]:
    """Each with a value that lies in it."""

    def above(cut: _Cut) -> str:
        return f"{'over' if cut.closes_lower else 'from'} {cut.limit:g}"

    def below(cut: _Cut) -> str:
        return f"{'up to' if cut.closes_lower else 'under'} {cut.limit:g}"

    first, last = cuts[0], cuts[-1]
    yield below(first).capitalize(), first.limit - (0 if first.closes_lower else 0.5)
    for low, high in pairwise(cuts):
        yield f"{above(low).capitalize()}, {below(high)}", (low.limit + high.limit) / 2
    yield above(last).capitalize(), last.limit + 1


def _whole_bands(cuts: list[_Cut]) -> Iterator[tuple[str, float]]:
    """Both ends are in the band, as on a triage card, so that nobody need ask where a limit belongs."""
    starts = [cut.limit + 1 if cut.closes_lower else cut.limit for cut in cuts]
    yield f"{starts[0] - 1:g} or under" if starts[0] > 1 else "0", starts[0] - 1
    for low, beyond in pairwise(starts):
        yield f"{low:g} to {beyond - 1:g}", low
    yield f"{starts[-1]:g} or over", starts[-1]
