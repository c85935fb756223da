"""The files and settings that make up an incident. Every command that works on one takes them all."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from larrey.runners.commands import options
from larrey.runners.named_values import named_values

if TYPE_CHECKING:
    from larrey.environment.world import World


@dataclass(frozen=True)
class Inputs:
    scenario: Annotated[str | None, Argument(help="A file in JSON or YAML, or a CAP alert.", show_default=False)] = None
    roads: options.Roads = None
    patients: Annotated[Path | None, Option(help="A table of patients, in place of the scenario's.")] = None
    hospitals: options.Hospitals = None
    vehicles: Annotated[Path | None, Option(help="A table of vehicles, in place of the scenario's.")] = None
    depots: Annotated[
        list[Path] | None, Option(metavar="<path>", help="A table of depots, in place of the scenario's. Repeatable.")
    ] = None
    requests: Annotated[Path | None, Option(help="A table of requests, in place of the scenario's.")] = None
    beds: Annotated[Path | None, Option(help="A table or EDXL-HAVE document that updates free beds and teams.")] = None
    sent: Annotated[Path | None, Option(help="An earlier allocation's JSON, whose dispatches are under way.")] = None
    column: options.Columns = None
    crs: options.Crs = None
    stock: options.Stock = None
    surge: options.Surge = None
    sites: Annotated[
        int | None, Option(min=1, help="Group the victims without a site into so many.  [default: by distance]")
    ] = None
    ontology: options.Ontologies = None
    hospital_words: options.HospitalWords = None
    set_: options.Set = None

    @property
    def tables(self) -> list[Path]:
        named = (self.patients, self.hospitals, self.vehicles, *(self.depots or ()), self.requests, self.beds)
        return [file for file in named if file]

    @property
    def files(self) -> list[Path | str]:
        named = (self.scenario, self.roads, *self.tables, self.sent, *(self.ontology or ()), self.hospital_words)
        return [file for file in named if file]

    def spare(self, *outputs: Path | None) -> None:
        options.spare_inputs(outputs, *self.files)

    def load(self, **settings: Any) -> "World":
        """`settings` are the command's own, and give way to `--set`."""
        from larrey.runners import api

        flagged: dict[str, object] = {"usual_stock": named_values("--stock", self.stock) or None}
        flagged |= {"site_count": self.sites, "surge": self.surge, "hospital_words": self.hospital_words}
        settings |= {name: value for name, value in flagged.items() if value is not None}
        return api.load(
            self.scenario,
            roads=self.roads,
            patients=self.patients,
            hospitals=self.hospitals,
            vehicles=self.vehicles,
            depots=self.depots or (),
            requests=self.requests,
            beds=self.beds,
            sent=self.sent,
            ontology=self.ontology or (),
            settings=settings | named_values("--set", self.set_),
            columns=named_values("--column", self.column),
            crs=self.crs,
        )
