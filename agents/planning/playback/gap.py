"""How far an evacuation is from the best there is."""

from larrey.agents.planning.exact import Proof, optimum_of
from larrey.agents.planning.playback.rounds import EvacuationOutcome
from larrey.matchmaking.evacuation.result import BestEvacuation, Evacuation
from larrey.matchmaking.evacuation.timetable import Timetable

_ROUNDING = 1e-5


def with_optimum(outcome: EvacuationOutcome, proof: Proof | None, seconds: float | None) -> Evacuation:
    """`proof` is the last round's, if that was solved exactly. The solver knows from the start who will be found."""
    evacuation, only_round, problem = outcome
    if problem is None:
        warning = "There is no gap to give, since the scenario's changes alter the problem."
        return evacuation.model_copy(update={"warnings": [*evacuation.warnings, warning]})
    if proof and only_round:
        best = only_round
    else:
        decisions, proof = optimum_of(problem, seconds, only_round.decisions if only_round else None)
        best = Timetable(problem, decisions)
    return compared(evacuation, best, proof)


def compared(evacuation: Evacuation, best: Timetable, proof: Proof) -> Evacuation:
    serious, most = evacuation.cost + evacuation.survivors, max(proof.bound, best.survivors)
    optimum = BestEvacuation(
        cost=round(serious - best.survivors, 6),
        bound=round(serious - most, 6),
        proven=proof.is_optimal,
        same_left_out=len(best.trip_of) == sum(each.vehicle is not None for each in evacuation.assignments),
        survivors=round(best.survivors, 6),
        most_survivors=round(most, 6),
    )
    # The rule of urgency binds a planner with hindsight sooner, so one without can come out ahead.
    is_bounded = evacuation.survivors <= most + _ROUNDING
    yardstick = best.survivors if proof.is_optimal else most
    gap = max(0, round(1 - evacuation.survivors / yardstick, 5)) if yardstick else 0
    return evacuation.model_copy(update={"optimum": optimum, "gap": gap if is_bounded else None})
