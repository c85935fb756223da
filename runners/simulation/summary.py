"""What a series of runs shows. Its JSON form is what `larrey simulate --json` prints."""

from larrey.environment.simulation.order_log import Cause
from larrey.matchmaking.results import Part
from larrey.matchmaking.scheduling.schedule import Last
from larrey.ontology.triage import Triage


class MeanWithInterval(Part):
    """A mean over the runs, with its 95% confidence interval. One run, or runs that agree, give one of no width."""

    mean: float
    low: float
    high: float


class Overload(Part):
    hospital: str
    patients: MeanWithInterval
    beyond_comfortable: MeanWithInterval
    beyond_beds: MeanWithInterval
    #: For a team.
    longest_wait: MeanWithInterval


class OrderChanges(Part):
    """Over all the runs."""

    #: The orders that crews set off on, and how many of those then changed.
    begun: int
    changed: int
    share: float
    by_cause: dict[Cause, int]


class Fortunes(Part):
    """How one policy fared. A patient counts under its true colour when it was loaded."""

    policy: str
    #: The sum of the living patients' chances, with the green ones: a model's estimate, not a forecast.
    survivors: MeanWithInterval
    survivors_by_run: list[float]
    #: The means of the last arrivals.
    last: Last
    #: Minutes from being hurt to reaching hospital.
    to_hospital: dict[Triage, MeanWithInterval]
    left_behind: MeanWithInterval
    walk_ins: MeanWithInterval
    #: The mean minutes that a red or yellow patient waits in hospital for a team.
    door_wait: MeanWithInterval
    overload: list[Overload]
    orders: OrderChanges


class RivalSummary(Fortunes):
    #: The survivors under the main policy less those under this one, run by run.
    advantage: MeanWithInterval


class Simulation(Fortunes):
    against: list[RivalSummary]
    runs: int
    living: int
    warnings: list[str]
