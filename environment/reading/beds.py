"""Works out a hospital's free beds from what its row says of beds."""

import math
from collections.abc import Mapping
from typing import Any

from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.settings import Settings
from larrey.ontology.triage import LIVING

UNUSUALLY_MANY_FREE_BEDS = 200


def licensed_beds(fields: Mapping[str, Any], unlabelled_are_licensed: bool) -> float | None:
    beds: float | None = fields.get("licensed_beds")
    return fields.get("unlabelled_beds") if beds is None and unlabelled_are_licensed else beds


def settle_beds(draft: Draft, unlabelled_are_licensed: bool, settings: Settings, findings: Findings) -> bool:
    """Sets the row's free beds, unless they are unknown, and says whether they are assumed."""
    fields = draft.fields
    has_licensed = "licensed_beds" in fields or (unlabelled_are_licensed and "unlabelled_beds" in fields)
    unlabelled, licensed = fields.pop("unlabelled_beds", None), fields.pop("licensed_beds", None)
    is_marked = bool(fields.pop("beds_assumed", None))
    whole, occupied = unlabelled if licensed is None else licensed, fields.pop("occupied_beds", None)
    if fields.get("beds") is None and whole is not None and occupied is not None:
        findings.note(f"{draft.source}: free beds were taken as all beds less the occupied ones.")
        fields["beds"] = max(0, (whole - occupied) // 1)
    if fields.get("beds") is not None:
        return is_marked
    if unlabelled is not None and not unlabelled_are_licensed:
        fields["beds"] = unlabelled
        if unlabelled > UNUSUALLY_MANY_FREE_BEDS and settings.beds_are == "auto":
            findings.note(f"{draft.source}: its beds were taken as free; if they are not, set beds_are=licensed.")
        return is_marked
    if not has_licensed:
        return False

    licensed = next(beds for beds in (licensed, unlabelled, settings.unknown_licensed_beds) if beds is not None)
    if not 0 <= licensed < math.inf:
        fields["beds"] = licensed  # refused with the other bad values
        return False
    surge = math.ceil(round(licensed * settings.surge, 6))
    fields["beds"] = _by_colour(surge, settings)
    if fields.get("comfortable") is None:
        fields["comfortable"] = math.ceil(surge * settings.surge_comfortable)
    return True


def _by_colour(beds: int, settings: Settings) -> dict[str, int]:
    """Shares the beds out by the largest remainder, so that none is lost or invented by rounding."""
    whole = sum(settings.surge_mix[colour] for colour in LIVING)
    quotas = {colour.value: beds * settings.surge_mix[colour] / whole for colour in LIVING}
    shares = {colour: int(quota) for colour, quota in quotas.items()}
    for colour in sorted(quotas, key=lambda colour: shares[colour] - quotas[colour])[: beds - sum(shares.values())]:
        shares[colour] += 1
    return shares


def surge_note(settings: Settings) -> str:
    mix = ":".join(f"{100 * settings.surge_mix[colour]:g}" for colour in LIVING)
    return (
        f"Free beds are assumed, not reported: surge capacity is {100 * settings.surge:g}% of licensed beds "
        f"({settings.unknown_licensed_beds} where unknown), shared {mix} between red, yellow and green. "
        "Change it with --surge, or confirm with the hospitals."
    )
