"""Makes sure that each row of a table has an id of its own, and that a place has a position."""

from collections import Counter

from larrey.environment.reading.bad_rows import POSITION_FIELDS, are_few
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.table import Table
from larrey.ontology.knowledge import squeezed

_LONGEST_ID = 190
_NEAR_DEGREES = 5


def name_rows(table: Table, findings: Findings) -> None:
    """A row with no id goes by its name or its number. Two may share a name, but not an id."""
    taken = {draft.fields.get("id") for draft in table.drafts}
    # Map programs give each new layer a field Id, which is 0 until somebody fills it in.
    if taken == {"0"} and len(table.drafts) > 1:
        findings.note(f"{table.source}: every id is 0, so the ids were not used.")
        for draft in table.drafts:
            del draft.fields["id"]
    uses = Counter[str]()
    for draft in table.drafts:
        if not draft.fields.get("id"):
            name = (draft.fields.get("name") or draft.row.replace(" ", "-"))[:_LONGEST_ID]
            chosen = name
            while chosen in taken:
                uses[name] += 1
                chosen = f"{name} ({uses[name] + 1})"
            if chosen != draft.fields.get("name"):
                findings.note(f"{table.source}: a row with no id, and no name of its own, was given a numbered one.")
            taken.add(chosen)
            table.without_id.add(chosen)
            draft.fields["id"] = chosen


def name_sites(table: Table) -> None:
    """Hospitals that share their operator's name are told apart by their sites', so that a crew finds the right one."""
    uses = Counter(draft.fields.get("name") for draft in table.drafts)
    for draft in table.drafts:
        name, site = draft.fields.get("name"), draft.fields.get("site_name")
        if name and site and uses[name] > 1 and squeezed(site) not in squeezed(name):
            draft.fields |= {"operator": name, "name": site if squeezed(name) in squeezed(site) else f"{name}, {site}"}


def object_to_repeats(table: Table, findings: Findings, hint: str = "") -> None:
    for draft, first in _repeats(table).items():
        draft.object_to("id", f"duplicate id '{draft.fields['id']}', already used in {first.row}{hint}", findings)


def leave_out_repeats(table: Table) -> None:
    """The first row with an id stays. If most rows repeat one, the column holds no ids, and the table is refused."""
    if are_few(len(repeats := _repeats(table)), len(table.drafts)):
        table.leave_out(dict.fromkeys(repeats, "with a duplicate id"))
    else:
        object_to_repeats(table, table.findings, "; if that column holds no ids, give --column id= to leave it unread")


def _repeats(table: Table) -> dict[Draft, Draft]:
    """Each with the first row that has its id."""
    firsts = {draft.fields["id"]: draft for draft in reversed(table.drafts)}
    return {draft: first for draft in table.drafts if (first := firsts[draft.fields["id"]]) is not draft}


def leave_out_unplaced(table: Table) -> None:
    """Registers have rows that nobody could place. One of them must not stop the rest."""
    table.leave_out(dict.fromkeys(unplaced(table), "without a position"))


def unplaced(table: Table) -> list[Draft]:
    """A position that is unknown is often written as 0, 0."""
    points = {
        draft: (draft.fields.get("lat"), draft.fields.get("lon"))
        for draft in table.drafts
        if not draft.faulty & POSITION_FIELDS
    }
    others = [(lat, lon) for lat, lon in points.values() if lat and lon]
    is_zero_far = bool(others) and all(max(abs(lat), abs(lon)) > _NEAR_DEGREES for lat, lon in others)
    return [draft for draft, point in points.items() if point == (None, None) or (point == (0, 0) and is_zero_far)]


def leave_out_doubles(table: Table) -> None:
    """Those that are marked so, and those that repeat an earlier row to the letter, except in a stock list."""
    firsts: dict[str, Draft] = {}
    repeated = [draft for draft in table.drafts if firsts.setdefault(repr(draft.fields), draft) is not draft]
    marked = [draft for draft in table.drafts if draft.fields.pop("duplicate_of", None)]
    table.leave_out(dict.fromkeys(marked if table.has("resource") else [*marked, *repeated], "listed twice"))
