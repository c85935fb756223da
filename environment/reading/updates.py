"""Lays a report of free beds, teams, status or services over the hospitals that are known already."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from larrey.environment.hospital_words import Outcome
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.table import Table
from larrey.environment.reading.vocabulary import service_named
from larrey.ontology.errors import listing, some, suggestion
from larrey.ontology.knowledge import Ontology, squeezed

_Index = defaultdict[str, list[Draft]]
_IDENTITY = ("id", "lat", "lon")


def matches(table: Table, known: list[Draft], findings: Findings) -> dict[Draft, Draft]:
    """The known hospital that each row speaks of. A row that speaks of none is left out."""
    by_id, by_name = _index(known, "id"), _index(known, "name")
    titles = [str(each.fields.get("name") or each.fields.get("id")) for each in known]
    found: dict[Draft, Draft] = {}
    rows: dict[Draft, Draft] = {}
    strangers = {}
    for row in table.drafts:
        identifier, name = row.fields["id"], row.fields.get("name") or row.fields["id"]
        with_id, with_name = by_id[_key(identifier)], by_name[_key(name)]
        with_id = [each for each in with_id if each.fields["id"] == identifier] or with_id
        candidates = [each for each in with_id if each in with_name] or [*with_id, *with_name]
        if not candidates:
            strangers[row] = f"matching no known hospital{suggestion(name, titles) if len(table.drafts) < 100 else ''}"
        elif len(candidates) > 1:
            meant = some(str(each.fields["id"]) for each in candidates)
            cause = f"by its id or name, it could be {meant}; give the known id, or --column id= to go by names alone"
            findings.object_to(row.where, "id", cause)
        elif (first := rows.setdefault(candidates[0], row)) is not row:
            findings.object_to(row.where, "id", f"it reports on the same hospital as {first.row}")
        else:
            found[row] = candidates[0]
            if not with_name and name != identifier and (other := candidates[0].fields.get("name")):
                findings.note(f"{row.where}: '{name}' was taken for '{other}', which has the same id.")
    if len(strangers) == len(table.drafts):
        cause = f"no row has the id or name of a known hospital, which are {some(titles)}"
        findings.object_to(table.source, "", cause)
    table.leave_out(strangers)
    return found


def listed_in(rows: Iterable[Draft], known: Iterable[Draft]) -> list[str]:
    """The ids of the known hospitals that these rows list again. Another list may use the same id for another place."""
    listed = {tuple(map(row.fields.get, _IDENTITY)) for row in rows}
    return [each.fields["id"] for each in known if listed and tuple(map(each.fields.get, _IDENTITY)) in listed]


def _key(text: object) -> str:
    """Spreadsheets drop an id's leading zeros."""
    key = squeezed(str(text))
    return key.lstrip("0") or key


def _index(drafts: Iterable[Draft], field: str) -> _Index:
    index: _Index = defaultdict(list)
    for draft in drafts:
        if draft.fields.get(field) is not None:
            index[_key(draft.fields[field])].append(draft)
    return index


def read_status(row: Draft, findings: Findings) -> None:
    """Passes the row's warning on, and drops the teams that its writer only assumed."""
    if warning := row.fields.pop("status_warning", None):
        findings.note(f"{row.where} reports {warning}." + ("" if row.fields.get("takes_nobody") else " Check with it."))
    assumed, teams = row.fields.pop("teams_assumed", None) or (), row.fields.pop("teams", None) or {}
    if stated := {colour: count for colour, count in teams.items() if colour not in assumed}:
        row.fields["teams"] = stated


def settle_admission(row: Draft, by_status: Outcome | None, findings: Findings) -> None:
    """Sets `takes_nobody` in a row that updates a hospital, if the row says either way."""
    if row.fields.get("takes_nobody") or by_status == "unfit":
        findings.note(f"{row.where} is reported closed to patients, so it takes nobody and was left with no beds.")
        row.fields |= {"takes_nobody": True, "beds": 0}
    elif by_status == "fit":
        row.fields["takes_nobody"] = False


def confirm(hospital: Draft, row: Draft, ontology: Ontology, findings: Findings) -> None:
    """For a row that says that its hospital has an emergency department."""
    if ontology.find(str(hospital.fields.get("type"))) == "UnconfirmedHospital":
        del hospital.fields["type"]
        findings.note(f"{row.where} reports an emergency department, so it is no longer a last resort.")


def lay_over(hospital: Draft, row: Draft, ontology: Ontology, findings: Findings) -> None:
    """What a row does not state stays as it was."""
    fields, lacking = hospital.fields, row.fields.get("services_lacking") or ()
    hospital.source, hospital.row = row.source, row.row
    if fields.get("takes_nobody") and row.fields.get("takes_nobody") is None:
        findings.note(f"{hospital.where} still takes nobody, since the row does not say that it is open.")
    elif fields.get("takes_nobody") and not row.fields["takes_nobody"] and row.fields.get("beds") is None:
        findings.note(f"{hospital.where} is open again, but the row gives no free beds, so check that it has any.")
    stated = {key: row.fields[key] for key in ("beds", "comfortable") if row.fields.get(key) is not None}
    if row.fields.get("takes_nobody") not in (None, bool(fields.get("takes_nobody"))):
        stated["takes_nobody"] = row.fields["takes_nobody"]
    offers = fields.get("offers") or []
    if isinstance(offers, str | list | tuple) and (lacking or row.fields.get("offers")):
        stated["offers"] = [*([offers] if isinstance(offers, str) else offers), *row.fields.get("offers", ())]
    teams = fields.get("teams") or {}
    if row.fields.get("teams") and isinstance(teams, dict):
        stated["teams"] = teams | row.fields["teams"]
    fields |= stated
    if "offers" in stated:
        withdraw_services(hospital, lacking, ontology, findings)


def withdraw_services(hospital: Draft, lacking: Collection[str], ontology: Ontology, findings: Findings) -> None:
    """Takes away each offer that is one of the lacking services or a kind of one.

    An offer that includes one, as a level I trauma centre includes neurosurgery, gives way to the best that does not.
    """
    if not (names := [ontology.find(word) or word for word in lacking]):
        return

    def implies(name: str, relation: str) -> bool:
        return any(ontology.is_a(each, *names) for each in ontology.related(name, relation))

    def remains(word: object) -> Iterable[object]:
        if not (isinstance(word, str) and (name := service_named(word, ontology))):
            return [word]
        if ontology.is_a(name, *names):
            return []
        if not implies(name, "includes"):
            return [word]
        above = (each for each in ontology.subclasses("HospitalService") if ontology.is_a(name, each))
        return ontology.most_specific(
            each for each in above if each != "HospitalService" and not implies(each, "includes")
        )

    before = hospital.fields.get("offers") or []
    hospital.fields["offers"] = after = [each for word in before for each in remains(word)]
    if lost := [ontology.label(word) for word in dict.fromkeys(map(str, before)) if word not in after]:
        findings.note(f"{hospital.where} no longer offers: {listing(lost)}.")
    if (kind := ontology.find(str(hospital.fields.get("type")))) and implies(kind, "offers"):
        findings.note(f"{hospital.where} lacks a service that every {ontology.label(kind)} has, so it takes nobody.")
        hospital.fields["takes_nobody"] = True
