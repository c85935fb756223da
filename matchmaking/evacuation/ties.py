"""Whom each member of a family follows, so that they meet in one hospital."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from larrey.environment.planning_state import PatientState, PlanningState, VehicleState
from larrey.ontology.families import FamilyMember, escorts_among, families
from larrey.ontology.triage import LIVING


class Ties(NamedTuple):
    #: The member whose hospital it wants, and whether that is a child with whom it may ride.
    follows: str | None = None
    is_escort: bool = False
    #: For one who follows nobody, a hospital that a member has reached or is bound to.
    settled: str | None = None
    #: Those who follow it, and can still be sent anywhere.
    followers: tuple[str, ...] = ()


def ties_of(
    state: PlanningState, waiting: Mapping[str, PatientState], vehicles: Iterable[VehicleState]
) -> dict[str, Ties]:
    """All follow the most urgent, unless one as urgent is in hospital already. An escort follows its child."""
    aboard = {each.id: (each, load.hospital) for one in vehicles if (load := one.load) for each in load.patients}
    everybody = [each for each in (*waiting.values(), *(pair[0] for pair in aboard.values())) if each.family]
    bound = {each.id: each.profile.pinned_hospital for each in everybody} | {
        name: patient.profile.pinned_hospital or hospital for name, (patient, hospital) in aboard.items()
    }
    ontology, ties, together = state.world.ontology, dict[str, Ties](), defaultdict(list)
    for lead, *rest in families(map(member_of, everybody), ontology):
        hospital, colour = state.admitted.get(lead.family or "", (None, None))
        if colour and LIVING.index(colour) <= LIVING.index(lead.triage):
            ties |= {each.id: Ties(settled=hospital) for each in (lead, *rest)}
        else:
            ties[lead.id] = Ties(settled=hospital or next(filter(None, (bound[each.id] for each in rest)), None))
            ties |= {each.id: Ties(lead.id) for each in rest}
    for each in (each for each in everybody if each.id not in aboard):
        together[each.place, each.goes_contaminated].append(member_of(each))
    for members in together.values():
        ties |= {adult: Ties(child, is_escort=True) for adult, child in escorts_among(members, ontology).items()}
    for name, own in list(ties.items()):
        if own.follows and not bound[name]:
            ties[own.follows] = ties[own.follows]._replace(followers=(*ties[own.follows].followers, name))
    return ties


def member_of(patient: PatientState) -> FamilyMember:
    return FamilyMember(patient.id, patient.family, patient.triage, patient.profile.age)
