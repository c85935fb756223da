"""Who sends what where. Its JSON form is what `larrey allocate --json` prints."""

from typing import Self

from larrey.environment.sites import Scene
from larrey.matchmaking.results import MessageCounts, Part
from larrey.ontology.triage import Triage


class Requested(Part):
    resource: str
    quantity: int
    priority: int


class SiteSummary(Part):
    id: str
    name: str | None
    lat: float
    lon: float
    from_victims: bool
    patients: list[str]
    counts: dict[Triage, int]
    suggested: list[Requested]

    @classmethod
    def of(cls, scene: Scene) -> Self:
        return cls(
            **scene.site.model_dump(exclude={"landing"}),
            patients=[patient.id for patient in scene.patients],
            counts=scene.counts,
            suggested=[Requested(**dict(request)) for request in scene.suggested],
        )


class Dispatch(Part):
    """All that one depot sends of one resource to one site."""

    depot: str
    site: str
    resource: str
    quantity: int
    eta: float
    km: float
    #: The streets of the route, where the map names them.
    via: list[str]
    #: The requests that it goes towards, each with its share of `quantity`.
    fills: list[Requested]
    #: Those of the units that the scenario lists as vehicles.
    vehicles: tuple[str, ...]
    pinned: bool
    #: Whether `eta` is, at least in part, a guess from a straight line.
    estimated: bool


class Convoy(Part):
    """The carriers that one depot sends to one site."""

    depot: str
    site: str
    carriers: int


class RequestOutcome(Requested):
    site: str
    suggested: bool
    allocated: int
    unmet: int


class RiskPoint(Part):
    minute: float
    risk: float


class RiskCurves(Part):
    risk_curve: list[RiskPoint]
    unlimited_risk_curve: list[RiskPoint]


class SiteOutcome(RiskCurves, SiteSummary):
    pass


class PinCost(Part):
    """The best allocation without the pins, and how much worse they make it."""

    cost_without: float
    risk_without: float
    extra_cost: float
    extra_risk: float


class Refused(Part):
    """A depot's refusal of an order, with what it said that it can send."""

    depot: str
    resource: str
    ordered: int
    available: int


class Allocation(RiskCurves):
    dispatches: list[Dispatch]
    cost: float
    risk: float
    shortage_rule: str
    cost_rule: str
    #: Whether the solver proved the allocation the best. If not, `gap` bounds the first aim that it left open.
    proven: bool
    gap: float | None
    minute: float
    #: What earlier rounds sent.
    under_way: list[Dispatch]
    convoys: list[Convoy]
    requests: list[RequestOutcome]
    sites: list[SiteOutcome]
    pins: PinCost | None
    refusals: list[Refused]
    transport: str
    messages: MessageCounts
    warnings: list[str]
