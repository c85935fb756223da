"""Replaces the words in a record by the ontology's names for them."""

from collections.abc import Iterable
from typing import Any

from larrey.environment.reading import cells, colours
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.injuries import injuries_in
from larrey.ontology.errors import some, suggestion
from larrey.ontology.knowledge import Ontology, squeezed
from larrey.ontology.triage import Triage

#: For each field that holds terms: what they are called, and the classes that they must fall under.
_TERMS = {
    ("patients", "needs"): ("service or vehicle", ("Capability", "Vehicle", "Hospital")),
    ("patients", "prefers"): ("service or vehicle", ("Capability", "Vehicle", "Hospital")),
    ("patients", "injuries"): ("injury", ("Injury",)),
    ("hospitals", "type"): ("kind of hospital", ("Hospital",)),
    ("hospitals", "offers"): ("hospital service", ("Capability",)),
    ("vehicles", "type"): ("vehicle type", ("Vehicle",)),
    ("vehicles", "offers"): ("vehicle service", ("Capability",)),
    ("responders", "type"): ("responder type", ("HumanResource",)),
}
#: "Bariatric ambulance" says more than Larrey understands, and "fire vehicle" is not one for patients.
_TOO_GENERAL = {"Vehicle", "RoadVehicle", "Aircraft", "Ambulance"}
#: A hospital that offers "burns" or "children" has the service for them.
_SERVICE_FOR = {"burn": "BurnUnit", "Child": "PaediatricCare", "ChildrensHospital": "PaediatricCare"}
_ROOTS = ("Resource", "Capability", "Patient", "Injury")


def resolve_terms(
    section: str,
    drafts: list[Draft],
    ontology: Ontology,
    findings: Findings,
    delayed: str | None = None,
    is_live: bool = True,
) -> None:
    """`delayed` is the setting delayed_means. A live incident keeps a phrase beside the injuries that it names."""
    if section in {"patients", "changes"}:
        resolve_colours(drafts, findings, delayed)
    understood = _resolve_phrases(drafts, ontology, findings, is_live) if section == "patients" else set()
    if section == "vehicles":
        _resolve_plain_ambulances(drafts, ontology, findings)
    _resolve_names(section, drafts, ontology, findings, understood)


def _resolve_phrases(drafts: list[Draft], ontology: Ontology, findings: Findings, keeps_them: bool) -> set[str]:
    """Gives the phrases in which injuries were found."""
    meanings: dict[str, list[str]] = {}
    for draft in drafts:
        stated = draft.fields.get("injuries")
        words = list(_words(stated))
        if not words or isinstance(stated, dict) or (not isinstance(stated, str) and len(words) < len(stated or ())):
            continue
        for word in words:
            if word not in meanings:
                meanings[word] = [] if ontology.find(word) else injuries_in(word, ontology)
        named = [name for word in words for name in meanings[word] or [word]]
        draft.fields["injuries"] = list(dict.fromkeys([*named, *(words if keeps_them else ())]))
    if read := [f"'{word}' as {' + '.join(names)}" for word, names in meanings.items() if names]:
        findings.note(f"{drafts[0].source}: injuries were found by their words: {some(read)}.")
    return {word for word, names in meanings.items() if names}


def _resolve_plain_ambulances(drafts: list[Draft], ontology: Ontology, findings: Findings) -> None:
    """The class `Ambulance` promises no care at all, which is not what a fleet means by the word."""
    for draft in drafts:
        is_plain = isinstance(word := draft.fields.get("type"), str) and ontology.find(word) == "Ambulance"
        offered = (ontology.find(each) or "" for each in _words(draft.fields.get("offers")))
        if is_plain and not any(ontology.is_a(each, "SeatedTransport") for each in offered):
            draft.fields["type"] = "BLSAmbulance"
            findings.note(f"{draft.source}: '{word}' was taken as a BLS ambulance; write ALS for one that is more.")


def _resolve_names(
    section: str, drafts: list[Draft], ontology: Ontology, findings: Findings, understood: set[str]
) -> None:
    for (owner, field), (noun, parents) in _TERMS.items():
        if owner != section:
            continue
        unknown: dict[str, list[Draft]] = {}
        for draft in drafts:
            names = {word: _name(word, parents, ontology) for word in _words(draft.fields.get(field))}
            if (section, field) == ("hospitals", "offers"):
                names = {word: service_named(word, ontology) for word in names}
            for word in (word for word, name in names.items() if name is None and word not in understood):
                unknown.setdefault(word, []).append(draft)
            if names:
                draft.fields[field] = _renamed(draft.fields[field], names)
        for word, users in unknown.items():
            known = [name for parent in parents for name in ontology.subclasses(parent)]
            cause = f"'{word}' is no {noun} in the ontology" + (suggestion(word, known) or "; --ontology can add it.")
            if field == "injuries":
                # An unfamiliar word for an injury must not hold up the plan for everybody.
                others = f" and {len(users) - 1} more" if len(users) > 1 else ""
                findings.note(f"{users[0].where}{others}: {cause} It played no part in matching.")
            else:
                for draft in users:
                    findings.object_to(draft.where, field, cause.rstrip("."))


def service_named(word: str, ontology: Ontology) -> str | None:
    """The class of what a hospital is said to offer."""
    return _name(word, ("Capability",), ontology) or _SERVICE_FOR.get(ontology.find(word) or "")


def _words(value: object) -> Iterable[str]:
    values = value if isinstance(value, list | tuple | dict) else [value]
    return [word for word in values if isinstance(word, str)]


def _name(word: str, parents: tuple[str, ...], ontology: Ontology) -> str | None:
    """A user's class that was given no place in the hierarchy may stand wherever a list of terms does."""
    name = ontology.find(word) or (_vehicle_in(word, ontology) if parents == ("Vehicle",) else None)
    if name is None or ontology.is_a(name, *parents):
        return name
    return name if parents[0] in {"Capability", "Injury"} and not ontology.is_a(name, *_ROOTS) else None


def _vehicle_in(words: str, ontology: Ontology) -> str | None:
    """As in "KTW-B" or "ALS unit", if they name only one type."""
    named = ontology.most_specific(ontology.mentioned(words, "Vehicle"))
    return named[0] if len(named) == 1 and named[0] not in _TOO_GENERAL else None


def _renamed(value: Any, names: dict[str, str | None]) -> Any:
    if isinstance(value, dict):
        return {_renamed(word, names): weight for word, weight in value.items()}
    if isinstance(value, list | tuple):
        renamed = [_renamed(word, names) for word in value]
        return [word for index, word in enumerate(renamed) if word not in renamed[:index]]
    return names[value] or value if isinstance(value, str) else value


def resolve_colours(drafts: list[Draft], findings: Findings, delayed: str | None = None) -> None:
    words = {draft: str(word) for draft in drafts if isinstance(word := draft.fields.get("triage"), str | int)}
    meaning = Triage(delayed) if delayed else colours.meaning_of_delayed(words.values())
    for draft, word in words.items():
        try:
            draft.fields["triage"] = None if cells.is_unknown(word) else colours.colour(word, meaning)
        except ValueError as error:
            draft.object_to("triage", str(error), findings)
            del draft.fields["triage"]
            continue
        if word.strip() == "4":
            findings.note(f"{draft.source}: category 4 was read as expectant, as P4 and SK IV are.")
        if squeezed(word) == "delayed" and not delayed:
            findings.note(f"{draft.source}: by the other words in it, 'delayed' was read as {meaning}.")
