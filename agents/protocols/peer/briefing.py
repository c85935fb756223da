"""What every agent of an evacuation knows without being told by another: the map, the settings and the margins."""

from dataclasses import dataclass, replace

from larrey.environment.settings import Settings
from larrey.matchmaking.evacuation.problem import LONGEST_PASSED_OVER
from larrey.matchmaking.evacuation.times import Times

#: `reorder_gain` is in weighted minutes. One of them is worth about so many survivors.
_SURVIVORS_PER_WEIGHTED_MINUTE = 0.0004


@dataclass(frozen=True)
class Margins:
    """What is kept in hand because times are uncertain. Gains are in survivors."""

    #: How long after someone less urgent a patient is planned to leave, at most.
    passed_over: float
    #: What any deal must gain.
    least_gain: float
    #: What it must gain besides to change an order in force, and to change a hospital that expects the patient.
    order_gain: float
    promise_gain: float
    #: What a minute of earlier arrival is worth, even if no team is expected to be free.
    early_gain: float
    #: By how many minutes an arrival must move before the hospital is told.
    noticeable: float
    #: What it costs to stand by for a trapped or expected patient before fetching one as urgent who is ready.
    idling: float = 0
    #: For the rule of urgency, a crew that is turned round on the road is taken to come so many minutes late.
    turning: float = 0
    #: Whether a deal that loses a little may be tried together with another patient's, which is slow.
    looks_ahead: bool = True
    #: In a large incident, the end of a bar that lies far ahead is rounded up to so many minutes.
    bar_step: float = 0


CERTAIN = Margins(LONGEST_PASSED_OVER, 1e-5, order_gain=0.002, promise_gain=0, early_gain=1e-5, noticeable=0.05)
#: For plans that are made many at a time.
QUICK = replace(CERTAIN, least_gain=1e-3, looks_ahead=False)
LIVE = Margins(
    passed_over=4,
    least_gain=5e-4,
    order_gain=0.06,
    promise_gain=0.001,
    early_gain=1e-4,
    noticeable=1,
    idling=0.2,
    turning=12,
    bar_step=10,
)


@dataclass(frozen=True, eq=False)
class Briefing:
    times: Times
    settings: Settings
    margins: Margins

    @property
    def order_gain(self) -> float:
        stated = self.settings.reorder_gain
        return self.margins.order_gain if stated is None else stated * _SURVIVORS_PER_WEIGHTED_MINUTE

    @property
    def reds_go_first(self) -> bool:
        return self.settings.priority == "urgency"
