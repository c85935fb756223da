"""Makes hospitals of a table's rows, which may come from an official register of all facilities."""

import math
import re
from collections import Counter

from larrey.environment.reading import cells
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.settings import Settings
from larrey.ontology.knowledge import Ontology
from larrey.ontology.triage import LIVING

_UNUSUALLY_MANY_FREE_BEDS = 200


def receiving_hospitals(
    drafts: list[Draft], ontology: Ontology, settings: Settings, findings: Findings
) -> tuple[list[Draft], set[str]]:
    """The rows that can take casualties, in scenario form, and the ids of those whose free beds are assumed."""
    is_register = any(_is_register_row(draft, ontology) for draft in drafts)
    licensed = settings.beds_are == "licensed" or (settings.beds_are == "auto" and is_register)
    kept, assumed, left_out = [], set(), Counter[str]()
    for draft in drafts:
        if reason := _describe(draft, is_register, ontology, findings):
            left_out[reason] += 1
            continue
        if _settle_beds(draft, licensed, settings, findings):
            assumed.add(draft.fields["id"])
        kept.append(draft)
    if left_out:
        reasons = ", ".join(f"{count} {reason}" for reason, count in left_out.most_common())
        findings.note(f"{drafts[0].source}: left out as unable to take casualties: {reasons}.")
    return kept, assumed


def _is_register_row(draft: Draft, ontology: Ontology) -> bool:
    """A register says what trade a facility is in, or gives its status and its kind in words of its own."""
    kind = draft.fields.get("type") or ""
    in_own_words = ontology.find(kind) is None and bool(ontology.mentioned(kind, "Hospital"))
    return "industry" in draft.fields or ("status" in draft.fields and in_own_words)


def _describe(draft: Draft, is_register: bool, ontology: Ontology, findings: Findings) -> str | None:
    """Sets the row's type and offers, or says why it cannot take casualties."""
    fields = draft.fields
    stated_type, status, trauma = (fields.pop(key, None) or "" for key in ("type", "status", "trauma"))
    fields.pop("industry", None)
    if cells.says_shut(status):
        return "closed"

    named = ontology.find(stated_type)
    kinds = [named] if named and ontology.is_a(named, "Hospital") else ontology.mentioned(stated_type, "Hospital")
    services = _trauma_services(trauma, ontology)
    if trauma and not services and not cells.is_no(trauma):
        findings.note(f"{draft.where}: the trauma level '{trauma}' is unknown and was not counted.")
    if is_register and not services:
        # Registers file cancer and rehabilitation hospitals under general care; only the name tells.
        kinds += ontology.mentioned(re.split(r"(?i)\bhospital (?:and|&)", fields.get("name") or "")[0], "Hospital")
    for kind in kinds:
        if ontology.is_a(kind, "NonAcuteHospital") or (ontology.is_a(kind, "RestrictedHospital") and not services):
            return ontology.label(kind)

    acute = ontology.most_specific(kind for kind in kinds if ontology.is_a(kind, "AcuteHospital"))
    fields["type"] = next(iter(acute), None)
    helipad = ["Helipad"] if fields.pop("helipad", None) else []
    fields["offers"] = [*(fields.get("offers") or ()), *services, *helipad]
    return None


def _trauma_services(designation: str, ontology: Ontology) -> list[str]:
    """From `LEVEL I, LEVEL II PEDIATRIC`, a bare `2`, or yes. The first level is the one for adults."""
    if cells.is_yes(designation) and not designation.isdigit():
        return ["TraumaCentre"]
    parts = (ontology.mentioned(f"level {part}", "TraumaUnit") for part in cells.terms(designation))
    levels = next(filter(None, parts), [])
    for_children = ontology.mentioned(designation, "ChildrensHospital")
    return [*levels, *(["PaediatricCare"] if for_children else [])]


def _settle_beds(draft: Draft, unlabelled_are_licensed: bool, settings: Settings, findings: Findings) -> bool:
    """Sets the row's free beds, and says whether they had to be assumed."""
    fields = draft.fields
    has_licensed = "licensed_beds" in fields or (unlabelled_are_licensed and "unlabelled_beds" in fields)
    unlabelled, licensed = fields.pop("unlabelled_beds", None), fields.pop("licensed_beds", None)
    if fields.get("beds") is not None:
        return False
    if unlabelled is not None and not unlabelled_are_licensed:
        fields["beds"] = unlabelled
        if unlabelled > _UNUSUALLY_MANY_FREE_BEDS and settings.beds_are == "auto":
            findings.note(f"{draft.source}: its beds were taken as free; if they are not, set beds_are=licensed.")
        return False
    if not has_licensed:
        fields["beds"] = 0
        findings.note(f"{draft.where}: its free beds are unknown, so nobody was sent there.")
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
