"""The seven triage systems as tables of rules. They follow secondary descriptions, not the official cards."""

from bisect import bisect_left
from typing import Literal

from larrey.ontology.triage import Observations, Sign, System, Triage, TriageStep, Verdict

RED, YELLOW, GREEN, BLACK = Triage.RED, Triage.YELLOW, Triage.GREEN, Triage.BLACK
SystemName = Literal["start", "jumpstart", "salt", "sieve", "sort", "mitt", "tst"]
OLDEST_FOR_JUMPSTART = 8
#: MITT's limit. SALT says only "child".
_RESCUE_BREATHS_UNDER = 12


def _no(words: str, observation: str, *unless_made: str) -> Sign:
    return Sign(words, observation, "is", False, unless_made)


def _rate(comparison: Literal[">", ">=", "<"], limit: float) -> Sign:
    return Sign(f"respiratory rate {{}} ({comparison} {limit})", "respiratory_rate", comparison, limit)


def _refill_over_2(instead: str) -> Sign:
    return Sign("capillary refill {} s (> 2)", "capillary_refill", ">", 2, (instead,))


WALKS = TriageStep(GREEN, (Sign("walks", "walks"),))
NOT_BREATHING = _no("not breathing", "breathing")
BREATHES_WITH_AIRWAY = Sign("breathes once the airway is opened", "breathes_after_airway")
STILL_NOT_BREATHING = _no("nor with the airway open", "breathes_after_airway")
NO_PULSE = _no("no peripheral pulse", "radial_pulse")
DOES_NOT_OBEY = _no("does not obey commands", "obeys_commands")
BLEEDING = Sign("catastrophic bleeding", "catastrophic_bleeding")
#: As everywhere, one whose age is not known counts as an adult.
_CHILD = Sign(f"age {{}} (< {_RESCUE_BREATHS_UNDER})", "age", "<", _RESCUE_BREATHS_UNDER, ("breathing",))
CHILD_NOT_REVIVED = TriageStep(
    BLACK,
    (_no("nor after rescue breaths", "breathes_after_rescue_breaths"),),
    given=(_CHILD, NOT_BREATHING, STILL_NOT_BREATHING),
)

START = System(
    "START",
    (
        WALKS,
        TriageStep(RED, (BREATHES_WITH_AIRWAY,), given=(NOT_BREATHING,)),
        TriageStep(BLACK, (STILL_NOT_BREATHING,), given=(NOT_BREATHING,)),
        TriageStep(
            RED,
            (
                _rate(">", 30),
                _no("no radial pulse", "radial_pulse", "capillary_refill"),
                _refill_over_2(instead="radial_pulse"),
                DOES_NOT_OBEY,
            ),
        ),
    ),
    (YELLOW, "cannot walk, but breathing, circulation and obeying commands all pass"),
)


def _response_to_pain(seen: dict[str, float]) -> tuple[str, ...]:
    """Where pain was not tested, a child passes only by obeying or by answering a voice."""
    if lesser := [seen[test] for test in ("obeys_commands", "responds_to_voice") if test in seen]:
        seen.setdefault("responds_to_pain", any(lesser))
    return ()


JUMPSTART = System(
    "JumpSTART",
    (
        WALKS,
        TriageStep(RED, (BREATHES_WITH_AIRWAY,), given=(NOT_BREATHING,)),
        TriageStep(BLACK, (NO_PULSE,), given=(NOT_BREATHING,)),
        TriageStep(
            RED, (Sign("breathes after five rescue breaths", "breathes_after_rescue_breaths"),), given=(NOT_BREATHING,)
        ),
        TriageStep(
            BLACK, (_no("nor after five rescue breaths", "breathes_after_rescue_breaths"),), given=(NOT_BREATHING,)
        ),
        TriageStep(
            RED,
            (_rate("<", 15), _rate(">", 45), NO_PULSE, _no("no fitting response to pain or voice", "responds_to_pain")),
        ),
    ),
    (YELLOW, "cannot walk, but breathing, pulse and response all pass"),
    _response_to_pain,
)


def _after_life_saving_steps(seen: dict[str, float]) -> tuple[str, ...]:
    """One who breathes only with help is in distress. Nobody is expectant unless a clinician says so."""
    seen.setdefault("survivable", True)
    if not seen.get("breathing", True):
        seen.setdefault("respiratory_distress", True)
        if seen.get("breathes_after_rescue_breaths"):
            seen["breathes_after_airway"] = True
    return ()


_SALT_FAILS = (DOES_NOT_OBEY, NO_PULSE, Sign("respiratory distress", "respiratory_distress"), BLEEDING)
SALT = System(
    "SALT",
    (
        CHILD_NOT_REVIVED,
        TriageStep(BLACK, (STILL_NOT_BREATHING,), given=(NOT_BREATHING,)),
        TriageStep(Triage.EXPECTANT, _SALT_FAILS, given=(_no("not survivable with what is at hand", "survivable"),)),
        TriageStep(RED, _SALT_FAILS),
        TriageStep(GREEN, (Sign("minor injuries only", "minor_injuries_only"),)),
    ),
    (YELLOW, "obeys, has a pulse, breathes easily and does not bleed, but has more than minor injuries"),
    _after_life_saving_steps,
)

SIEVE = System(
    "Sieve",
    (
        WALKS,
        TriageStep(BLACK, (STILL_NOT_BREATHING,), given=(NOT_BREATHING,)),
        TriageStep(
            RED,
            (
                _rate("<", 10),
                _rate(">=", 30),
                Sign("heart rate {} (> 120)", "heart_rate", ">", 120, ("capillary_refill",)),
                _refill_over_2(instead="heart_rate"),
            ),
        ),
    ),
    (YELLOW, "cannot walk, but breathing and circulation pass"),
)

#: For each observation: the upper ends of its bands, and the code of each band, the last being open-ended.
SORT_CODES = {
    "respiratory_rate": ((0, 5, 9, 29), (0, 1, 2, 4, 3)),
    "systolic_bp": ((0, 49, 75, 89), (0, 1, 2, 3, 4)),
    "gcs": ((3, 5, 8, 12), (0, 1, 2, 3, 4)),
}


def _sort_score(seen: dict[str, float]) -> tuple[str, ...]:
    missing = tuple(name for name in SORT_CODES if name not in seen)
    if not missing:
        codes = {f"{name}_code": codes[bisect_left(ends, seen[name])] for name, (ends, codes) in SORT_CODES.items()}
        seen |= codes | {"score": sum(codes.values())}
    return missing


_SCORE = "score {} (respiratory rate {respiratory_rate_code}, systolic pressure {systolic_bp_code}, GCS {gcs_code})"
SORT = System(
    "Sort",
    (
        TriageStep(GREEN, (Sign(_SCORE, "score", "is", 12),)),
        TriageStep(YELLOW, (Sign(_SCORE, "score", "is", 11),)),
        TriageStep(RED, (Sign(_SCORE, "score", ">", 0),)),
    ),
    (BLACK, "score 0"),
    _sort_score,
)

MITT = System(
    "MITT",
    (
        TriageStep(RED, (BLEEDING,)),
        WALKS,
        TriageStep(
            RED,
            (Sign("breathes after rescue breaths", "breathes_after_rescue_breaths", unless_made=("breathing",)),),
            given=(NOT_BREATHING,),
        ),
        CHILD_NOT_REVIVED,
        TriageStep(BLACK, (STILL_NOT_BREATHING,), given=(NOT_BREATHING,)),
        TriageStep(
            RED,
            (
                _no("no response to voice", "responds_to_voice"),
                Sign("age {} (2 or under)", "age", "<", 3),
                _rate("<", 12),
                _rate(">", 23),
                Sign("heart rate {} (>= 100)", "heart_rate", ">=", 100),
            ),
        ),
    ),
    (YELLOW, "cannot walk, but responds, and breathing and heart rate pass"),
)

_NOT_TALKING = _no("not talking", "talking")
TST = System(
    "Ten Second Triage",
    (
        WALKS,
        TriageStep(RED, (BLEEDING,)),
        TriageStep(
            RED,
            (Sign("penetrating injury to neck or trunk", "penetrating_injury"),),
            given=(Sign("talking", "talking"),),
        ),
        TriageStep(YELLOW, (Sign("talking, with no penetrating injury to neck or trunk", "talking"),)),
        TriageStep(
            RED,
            (Sign("breathing", "breathing"), BREATHES_WITH_AIRWAY._replace(unless_made=("breathing",))),
            given=(_NOT_TALKING,),
        ),
    ),
    (Triage.NOT_BREATHING, "not breathing, which is not a finding of death"),
)

SYSTEMS = {"start": START, "jumpstart": JUMPSTART, "salt": SALT, "sieve": SIEVE, "sort": SORT, "mitt": MITT, "tst": TST}
_FOR_ADULTS = ("start", "sieve", "sort")


#: Each is grave by itself, though not every system asks for it. The numbers are red in Sort whatever the others are.
_GRAVE = (
    NOT_BREATHING,
    BLEEDING,
    NO_PULSE,
    Sign("respiratory distress", "respiratory_distress"),
    _no("no response to voice", "responds_to_voice"),
    _no("no response to pain", "responds_to_pain"),
    _rate("<", 10),
    Sign("systolic pressure {} (< 76)", "systolic_bp", "<", 76),
    Sign("GCS {} (< 9)", "gcs", "<", 9),
)


def has_grave_sign(seen: Observations) -> bool:
    return any(sign.holds(seen) for sign in _GRAVE)


def system_for(name: str, age: float | None) -> System:
    """A system that is meant for adults hands a child to JumpSTART."""
    return JUMPSTART if name in _FOR_ADULTS and age is not None and age <= OLDEST_FOR_JUMPSTART else SYSTEMS[name]


def verdict_of(system: System, vitals: Observations, age: float | None) -> Verdict:
    return system.verdict({**vitals, **({} if age is None else {"age": age})})
