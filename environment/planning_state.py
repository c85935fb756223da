"""All that is known of an evacuation at one minute: what the engine plans from, whoever feeds it.

Times are minutes from the incident's start.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from larrey.environment.world import World
from larrey.ontology.capacities import Cabin
from larrey.ontology.profiles import HospitalProfile, PatientProfile, Position, VehicleProfile
from larrey.ontology.triage import Triage


@dataclass(frozen=True, slots=True)
class VehicleOrder:
    """A vehicle's next trip, not yet loaded. No patients means "go there and stand by", and no site "stay"."""

    vehicle: str
    site: str | None = None
    patients: tuple[str, ...] = ()
    hospital: str | None = None


@dataclass(frozen=True, slots=True)
class PatientState:
    #: Its position is that of `place`, and its pins are as the commander gave them, whether or not they can be kept.
    profile: PatientProfile
    #: Where it is fetched from.
    place: str
    #: From when it can be loaded. It lies ahead for one who is trapped, contaminated or still being seen to.
    ready: float = 0
    #: The hospital that has been told to expect it.
    promised: str | None = None
    #: When a vehicle that could have taken it first left its place with someone less urgent.
    passed_over: float | None = None
    #: Below 1 for a victim who is expected and not yet found.
    likelihood: float = 1
    #: The same for all of one family. It is not their word, which may be a name.
    family: str | None = None
    #: Whether it is sent without decontamination, and so rides with nobody who is clean.
    goes_contaminated: bool = False

    @property
    def id(self) -> str:
        return self.profile.id

    @property
    def triage(self) -> Triage:
        return self.profile.triage

    @property
    def waits_for_decontamination(self) -> bool:
        return self.profile.is_contaminated and not self.goes_contaminated


@dataclass(frozen=True, slots=True)
class Load:
    """The living patients who are in a vehicle."""

    patients: tuple[PatientState, ...]
    #: Where it is heading, if it has been told.
    hospital: str | None
    #: When it left, or will have left, the place of loading.
    left: float
    #: Whether the crew has chosen the hospital, so that it goes there even if that does not suit.
    is_crews_choice: bool = False


@dataclass(frozen=True, slots=True)
class VehicleState:
    """It can drive off from `profile.position` at `free`.

    With a load it does so, even if `free` is past. Without, it sets off no earlier than now, unless it is `due`.
    """

    profile: VehicleProfile
    cabin: Cabin
    free: float = 0
    load: Load | None = None
    #: The order in force, and when the vehicle gets or got to that order's site.
    order: VehicleOrder | None = None
    due: float | None = None

    def driving_to(self, now: float) -> str | None:
        """The site for which it has set off, while it is on its way."""
        is_on_its_way = self.due is not None and self.free <= now < self.due
        return self.order.site if self.order and is_on_its_way else None


@dataclass(frozen=True, slots=True)
class HospitalState:
    #: Its capacity is the beds that are empty and not promised to another incident.
    profile: HospitalProfile
    #: For red and yellow, when each team is free after everybody who has arrived, the earliest first.
    teams_free: Mapping[Triage, tuple[float, ...]]
    is_diverting: bool = False


@dataclass(frozen=True, slots=True)
class FirstCount:
    """A rough count of a site's victims, while the site is not declared clear."""

    place: str
    minute: float
    counts: Mapping[Triage, int]
    #: Of those counted, how many have been tagged there, and how many have turned up at a hospital by themselves.
    tagged: Mapping[Triage, int]
    walked_in: Mapping[Triage, float]
    #: When the last victim was tagged there, if any has been.
    last_tagged: float | None = None
    landing: bool = True
    #: The colours that are not to be planned for, since their transport is held.
    held: frozenset[Triage] = frozenset()


@dataclass(frozen=True)
class PlanningState:
    #: Lends its ontology, settings, durations, stated suitability and travel. All journeys are in its start's traffic.
    world: World
    now: float
    #: Every hospital, and every place that a patient, an order or a count names.
    places: Mapping[str, Position]
    #: The living who wait on scene.
    patients: Mapping[str, PatientState]
    #: Those that are in service, and neither withheld nor taken by another incident.
    vehicles: Mapping[str, VehicleState]
    hospitals: Mapping[str, HospitalState]
    first_counts: tuple[FirstCount, ...] = field(default=())
    #: Whether a commander approves each order. Only one that names its patients can be approved.
    is_vetted: bool = False
    #: By family, the hospital and colour of the most urgent member who has arrived.
    admitted: Mapping[str, tuple[str, Triage]] = field(default_factory=dict)
    #: Those whose earlier orders are in force again, whatever the engine has agreed since.
    reinstated: frozenset[str] = frozenset()
    #: Those who are left out since their transport is held, and why a vehicle in service is.
    held: Mapping[str, PatientState] = field(default_factory=dict)
    withheld: Mapping[str, str] = field(default_factory=dict)
    #: Those who are left to the next round, which follows at once. This one is then to be quick.
    put_off: frozenset[str] = frozenset()
