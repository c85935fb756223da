"""`larrey match`."""

from json import dumps
from typing import Any

from larrey.runners.commands import options


def match(
    scenario: options.ScenarioFile = None,
    roads: options.Roads = None,
    patients: options.Patients = None,
    hospitals: options.Hospitals = None,
    vehicles: options.Vehicles = None,
    beds: options.Beds = None,
    column: options.Columns = None,
    crs: options.Crs = None,
    ontology: options.Ontologies = None,
    surge: options.Surge = None,
    set_: options.Set = None,
    json: options.Json = False,
) -> None:
    """Rank the vehicles and hospitals that suit each patient, and say why."""
    from larrey.matchmaking.problem import TransportProblem
    from larrey.matchmaking.ranking import ranked_matches
    from larrey.matchmaking.shortlist import Kind
    from larrey.matchmaking.warnings import held_back, matching_warnings
    from larrey.runners import api
    from larrey.runners.console import warn
    from larrey.runners.report.terminal import print_matches

    tables: dict[str, Any] = {"patients": patients, "hospitals": hospitals, "vehicles": vehicles, "beds": beds}
    tables |= options.table_hints(column, crs)
    world = api.load(
        scenario, roads=roads, ontology=ontology or (), settings=options.settings_from(set_, surge=surge), **tables
    )
    world.require("patients")
    problem = TransportProblem(world)
    ranked = ranked_matches(problem)
    if json:
        document = {
            patient: {
                f"{kind}s": {each.id: each.suitability for each in matches if each.kind is kind and each.suitability}
                for kind in Kind
            }
            for patient, matches in ranked.items()
        }
        print(dumps(document, indent=2))
    else:
        print_matches(world, ranked)
    warn([*held_back(world), *matching_warnings(problem), *world.notes])
