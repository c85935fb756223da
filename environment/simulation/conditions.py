"""What the simulated world is like. All of it is assumption."""

from typing import TYPE_CHECKING, Annotated, TypeVar

from pydantic import Field

from larrey.ontology.records import Amount, Defaulted, Positive, Record, Share
from larrey.ontology.triage import Triage

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_OneOrMany = TypeVar("_OneOrMany", float, "NDArray[np.float64]")
Spread = Annotated[float, Field(ge=0, le=2)]
Minutes = Annotated[float, Field(ge=0, le=1440)]


class Curve(Record):
    """The chance of survival with care after t minutes: a / (1 + (t / b) ** c)."""

    a: Annotated[float, Field(gt=0, le=1)]
    b: Annotated[float, Field(ge=0.1, le=1e9)]
    c: Annotated[float, Field(gt=0, le=20)]

    def at(self, minutes: float) -> float:
        return float(self.over(minutes))

    def over(self, minutes: _OneOrMany) -> _OneOrMany:
        chances: _OneOrMany = self.a / (1 + (minutes / self.b) ** self.c)
        return chances


class Survival(Defaulted):
    red: Curve = Curve(a=0.3510, b=35.838, c=1.9886)
    yellow: Curve = Curve(a=0.9124, b=213.5976, c=2.3445)

    def chance(self, colour: Triage, minutes: float) -> float:
        """Green patients survive unless they worsen."""
        curves = {Triage.RED: self.red, Triage.YELLOW: self.yellow}
        return curves[colour].at(minutes) if colour in curves else float(colour is Triage.GREEN)


class Noise(Record):
    """Everything that is left to chance. At 0, each is off."""

    #: Victims are found at random within so many minutes of when the scenario says.
    found_within: Minutes = 10
    #: Each site but the first begins up to so much later than the scenario says.
    stagger: Minutes = 0
    #: The first report of a site: the spread of its count on a log scale, and of its place in metres.
    count_error: Spread = 0.4
    place_error_m: Amount = 300
    under_triage: Share = 0.1
    over_triage: Share = 0.2
    #: The shares who are never found, because they reach the nearest hospital by themselves.
    red_walks_in: Share = 0.05
    yellow_walks_in: Share = 0.15
    green_walks_in: Share = 0.3
    #: The shares of yellow and green patients who get one colour worse, unless their care has begun by then.
    yellow_worsens: Share = 0.15
    green_worsens: Share = 0.05
    #: The spread of the minutes of each journey, task and hospital team's care, on a log scale.
    travel: Spread = 0.2
    tasks: Spread = 0.25
    care: Spread = 0.25
    breakdowns_per_hour: Share = 0.02
    #: The share of loadings at which the crew takes another patient, or drives to another hospital.
    crews_deviate: Share = 0

    def scaled(self, factor: float) -> "Noise":
        return self.model_copy(update={name: value * factor for name, value in self})


class Conditions(Record):
    noise: Noise = Noise()
    survival: Survival = Survival()
    #: The curves by which a simulation is scored, if they are not those that the planner is told.
    true_survival: Survival | None = None
    #: How fast a patient's clock runs in a vehicle with the care that is called for.
    steadied: Annotated[float, Field(gt=0, le=1)] = 0.5
    worsens_within: Positive = 120
    #: Those who walk in leave their site at random within so many minutes.
    leaves_within: Minutes = 20
    repair_minutes: Minutes = 30
    #: What a hospital adds to a patient's clock if it lacks something that is called for.
    transfer_minutes: Minutes = 30
    search_kmh: Positive = 20
    #: The last minute at which the planner hears and is heard. From then on the sites go by its fallback lists.
    link_lost_at: Minutes | None = None
