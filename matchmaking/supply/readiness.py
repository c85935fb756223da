"""How well the depots cover a region. Its JSON form is what `larrey prepare --json` prints."""

from larrey.matchmaking.results import Part


class PointResponse(Part):
    id: str
    lat: float
    lon: float
    calls: int
    #: Until the last unit of the demand is there; None if it cannot be met.
    minutes: float | None
    before: float | None


class Coverage(Part):
    """Over the points at which the demand can be met, each weighted by its calls."""

    mean: float | None
    worst: float | None
    #: The mean of the demand still unmet, summed over time, in unit-minutes.
    unmet: float | None
    #: The points at which the demand cannot be met.
    unserved: int


class DepotUnits(Part):
    lat: float
    lon: float
    units: int


class DepotChange(Part):
    id: str
    name: str
    before: DepotUnits | None
    after: DepotUnits | None


class Readiness(Coverage):
    """Describes the depots after all what-ifs and placings; `before` describes them as they are."""

    resource: str
    demand: int
    points: list[PointResponse]
    before: Coverage
    #: The units that the solver gave to each depot and, in a redistribution, took from it.
    added: dict[str, int]
    removed: dict[str, int]
    depots: list[DepotChange]
    #: What the solver minimised, if it was called: `mean` or `unmet`.
    measure: str | None
    #: No layout does better in that measure; the result is at most `gap` above it.
    bound: float | None
    gap: float | None
    proven: bool | None
    warnings: list[str]

    @property
    def is_changed(self) -> bool:
        return any(depot.before != depot.after for depot in self.depots)
