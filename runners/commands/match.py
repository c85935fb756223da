"""`larrey match`."""

from json import dumps

from larrey.runners.commands import options
from larrey.runners.commands.inputs import Inputs


def match(inputs: Inputs, json: options.Json = False) -> None:
    """Rank the vehicles and hospitals for each patient, and say why."""
    from larrey.matchmaking.problem import TransportProblem
    from larrey.matchmaking.ranking import ranked_matches
    from larrey.matchmaking.shortlist import Kind
    from larrey.matchmaking.warnings import held_back, matching_warnings
    from larrey.runners.console import warn
    from larrey.runners.report.terminal import print_matches

    world = inputs.load()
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
