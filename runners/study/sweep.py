"""Runs every protocol on every case of a grid, in parallel, and keeps the rows in a file that it can resume."""

import csv
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from larrey.agents.protocols.catalogue import find_evacuation_protocol, find_protocol, is_for_evacuation, name_of
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.transports.faulty import Faults, FaultyTransport
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.generator import Case
from larrey.environment.reading.loader import load_world
from larrey.ontology.errors import UnsoundPlanError, refusal
from larrey.runners.output import replacing
from larrey.runners.spreading import spreading
from larrey.runners.study.measures import SURVIVORS, measure_of


class StudyRow(BaseModel):
    """One run. In the file, columns have pyDCOP's names where it has one."""

    model_config = ConfigDict(populate_by_name=True, frozen=True)

    protocol: str
    objective: str
    size: int
    vehicles_per_patient: float
    all_different: bool
    late: int
    loss: float
    seed: int
    status: str = "FINISHED"
    #: 1 if the protocol broke a rule, in which case it has no cost.
    violation: int = 0
    messages: int = Field(0, alias="msg_count")
    bytes: int = Field(0, alias="msg_size")
    rounds: int = Field(0, alias="cycle")
    busiest_agent: int = 0
    busiest_patient: int = 0
    join_messages: float | None = None
    cost: float | None = None
    gap: float | None = None
    same_left_out: bool | None = None
    optimum_proven: bool | None = None
    seconds: float = Field(0, alias="time")

    @property
    def key(self) -> tuple[Any, ...]:
        return (
            self.protocol,
            self.objective,
            self.vehicles_per_patient,
            self.all_different,
            self.late,
            self.loss,
            self.size,
            self.seed,
        )


class StudyRun(NamedTuple):
    """`source` is the protocol's name or file; `row` says which run this is, and has no results yet."""

    source: str
    row: StudyRow


def grid(
    protocols: Sequence[str], cases: Sequence[Case], losses: Sequence[float], objective: str
) -> dict[Case, list[StudyRun]]:
    """One protocol for the evacuation model makes it a study of that model."""
    if any(map(is_for_evacuation, protocols)):
        if objective != "time":
            raise refusal("--objective", "is for the papers' model; the evacuation model counts survivors")
        names, objective = {source: name_of(find_evacuation_protocol(source)) for source in protocols}, SURVIVORS
    else:
        names = {source: find_protocol(source).name for source in protocols}
    return {
        case: [
            StudyRun(source, StudyRow(protocol=name, objective=objective, loss=loss, **vars(case)))
            for source, name in names.items()
            for loss in losses
        ]
        for case in cases
    }


def run_case(seconds: float | None, work: tuple[Case, list[StudyRun]]) -> list[StudyRow]:
    """The runs of one case share its optimum."""
    case, runs = work
    measure, rows = measure_of(load_world(case.scenario()), runs[0].row.objective, seconds), []
    for source, row in runs:
        transport = FaultyTransport(Faults(loss=row.loss), case.seed) if row.loss else MemoryTransport(case.seed)
        counter, began = MessageCounter(), time.perf_counter()
        results: dict[str, Any]
        try:
            plan = measure(source, transport, counter)
        except UnsoundPlanError:
            results = {"status": "ERROR", "violation": 1}
        else:
            assert plan.optimum is not None
            joins = round(sum(join.messages for join in plan.joins) / len(plan.joins), 2) if plan.joins else None
            results = {"cost": plan.cost, "gap": plan.gap, "join_messages": joins}
            results |= {"same_left_out": plan.optimum.same_left_out, "optimum_proven": plan.optimum.proven}
        counts = counter.counts()
        results |= {"messages": counts.total, "bytes": counts.bytes, "rounds": counts.rounds}
        results |= {
            "busiest_agent": max(counts.busiest.values(), default=0),
            "busiest_patient": counts.busiest.get("patient", 0),
        }
        rows.append(row.model_copy(update=results | {"seconds": round(time.perf_counter() - began, 2)}))
    return rows


def sweep(
    wanted: dict[Case, list[StudyRun]],
    file: Path | None,
    seconds: float | None,
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[str], None],
) -> list[StudyRow]:
    """Runs what the file does not hold yet, and saves after every case. Other rows in the file stay."""
    done = {row.key: row for row in _read(file)} if file and file.exists() else {}
    missing = ((case, [run for run in runs if run.row.key not in done]) for case, runs in wanted.items())
    work = sorted(((case, runs) for case, runs in missing if runs), key=lambda pair: -pair[0].size)
    if work:
        with spreading(workers, scheduler) as spread:
            for number, rows in enumerate(spread(partial(run_case, seconds), work), start=1):
                done |= {row.key: row for row in rows}
                if file:
                    _write(file, [done[key] for key in sorted(done)])
                progress(f"{number} of {len(work)} cases")
    return [done[key] for key in sorted(run.row.key for runs in wanted.values() for run in runs)]


def _read(file: Path) -> Iterator[StudyRow]:
    with file.open(encoding="utf-8-sig", errors="replace", newline="") as lines:
        for number, cells in enumerate(csv.DictReader(lines), start=2):
            try:
                yield StudyRow.model_validate({name: cell for name, cell in cells.items() if name and cell})
            except ValidationError as error:
                field = str(error.errors()[0]["loc"][0])
                raise refusal(f"{file}, row {number}", "not a row of a study, so it cannot be resumed", field) from None


def _write(file: Path, rows: list[StudyRow]) -> None:
    with replacing(file) as out:
        writer = csv.DictWriter(out, list(rows[0].model_dump(by_alias=True)), lineterminator="\n")
        writer.writeheader()
        writer.writerows(row.model_dump(by_alias=True) for row in rows)
