"""The file in which a hospital's, depot's or vehicle's own system says what it has."""

import hashlib
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from larrey.agents.hosts.wire import HostStatus
from larrey.agents.runtime.messages import id_of, role_of
from larrey.environment.live.reports import Diversion, FreeBeds, InService, Stock, Whereabouts
from larrey.environment.reading.document import read_document
from larrey.environment.reading.drafts import Findings
from larrey.environment.reading.validation import validated
from larrey.ontology.errors import refusal, suggestion

#: For each role: the reports that it makes, the file's keys for each, and what holds if the file is silent.
_REPORTS: dict[str, list[tuple[Any, tuple[str, ...], dict[str, bool]]]] = {
    "hospital": [(FreeBeds, ("free",), {}), (Diversion, ("diverting",), {"diverting": False})],
    "vehicle": [(InService, ("in_service",), {"in_service": True}), (Whereabouts, ("lat", "lon"), {})],
    "depot": [(Stock, ("stock",), {})],
    "site": [],
}


def read_status(path: Path, agents: Sequence[str]) -> dict[str, tuple[HostStatus, ...]]:
    """A host of several agents has a mapping under each one's address. All holds from when the file was written."""
    document, findings = read_document(path, [], "expected keys such as free, stock or in_service"), Findings()
    written = datetime.fromtimestamp(path.stat().st_mtime, UTC)
    if len(agents) == 1 and agents[0] not in document:
        document = {agents[0]: document}
    statuses = {}
    for agent, fields in document.items():
        if agent not in agents or not isinstance(fields, dict):
            raise refusal(path, f"expected a mapping under each of {', '.join(agents)}", agent)
        reports, kinds = [], _REPORTS[role_of(agent)]
        keys = [key for _, own, _ in kinds for key in own]
        for key in fields.keys() - set(keys):
            findings.object_to(str(path), key, f"is not one of {', '.join(keys)}{suggestion(key, keys)}")
        for kind, own, usual in kinds:
            if given := usual | {key: fields[key] for key in own if key in fields}:
                reports.append(validated(kind, {kind.about: id_of(agent), **given}, str(path), findings))
        findings.stop_if_wrong()
        ids = (hashlib.sha256(f"{written} {each!r}".encode()).hexdigest()[:24] for each in reports)
        statuses[agent] = tuple(
            HostStatus(id=name, at=written, report=each) for name, each in zip(ids, reports, strict=True)
        )
    return statuses
