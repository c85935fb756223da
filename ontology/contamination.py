"""Where someone may be taken who has not been decontaminated, as the ontology says."""

from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import ServiceProfile
from larrey.ontology.records import Hospital


def needs_of_the_contaminated(ontology: Ontology) -> tuple[str, ...]:
    return ontology.related("ContaminatedPatient", "needs")


def takes_the_contaminated(ontology: Ontology, hospital: Hospital | None) -> bool:
    if hospital is None:
        return False
    services = ontology.related(ServiceProfile("", hospital.type, hospital.offers).description, "offers")
    return all(any(ontology.is_a(each, need) for each in services) for need in needs_of_the_contaminated(ontology))
