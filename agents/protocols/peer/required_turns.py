"""Who must have a turn: those with no trip or destination, those whom their hospital cannot take, and the changed."""

from larrey.agents.protocols.peer.directory import AdvertDirectory, PatientListing
from larrey.agents.protocols.peer.invitations import NARROW, Breadth, Invitation, takes_seat_turns
from larrey.agents.protocols.peer.shortlists import Shortlists
from larrey.ontology.triage import LIVING

#: For one whose turn has left it without what it must have. The last attempt asks everybody.
_RETRIES = Breadth(12, 1000), Breadth(100_000, 1000)
#: Where messages are short, an expected victim asks fewer still.
_FOR_A_GUESS = Breadth(1, 2)


class RequiredTurns:
    def __init__(self, directory: AdvertDirectory, shortlists: Shortlists) -> None:
        self._directory, self._shortlists = directory, shortlists

    def invitations(self, are_seats: bool, usual: Breadth) -> list[Invitation]:
        """The most urgent first. Whoever has failed three times is left alone until something changes."""
        directory, invitations = self._directory, []
        unwelcome = {name: hospital for hospital, each in directory.hospitals.items() for name in each.unwelcome}
        lost = {each.aboard[0] for each in directory.vehicles.values() if each.needs_destination}
        for name in directory.unsettled | unwelcome.keys() | lost:
            if not (patient := directory.patients.get(name)):
                directory.unsettled.discard(name)
            elif takes_seat_turns(directory, patient) == are_seats:
                breadth = _FOR_A_GUESS if usual is NARROW and not patient.is_found else usual
                attempt = self._next_attempt(patient, self._lack(patient, unwelcome.get(name), name in lost), breadth)
                may_do_better = directory.is_parted(patient) if are_seats else directory.departure_of(name)
                if attempt or (patient.has_changed and may_do_better):
                    invitations.append(Invitation(name, attempt or breadth, must_leave=name in unwelcome))
                directory.unsettled.add(name)
                if not (patient.lack or patient.has_changed) and directory.vehicle_of(name):
                    directory.unsettled.remove(name)
        return sorted(invitations, key=lambda each: self._precedence(directory.patients[each.patient]))

    def _precedence(self, patient: PatientListing) -> tuple[bool, bool, bool, int, float, str]:
        profile, is_aboard = patient.profile, self._directory.is_aboard(patient.id)
        rank = LIVING.index(profile.triage)
        return (
            not is_aboard,
            not profile.pinned_vehicle,
            not patient.is_found,
            rank,
            patient.enrolment.ready,
            profile.id,
        )

    def _lack(self, patient: PatientListing, unwanted_by: str | None, is_lost: bool) -> object:
        """None if the patient is as it must be, or nothing can help. Else what a turn's success would depend on."""
        directory = self._directory
        is_seated = takes_seat_turns(directory, patient)
        if is_lost:
            return "a destination", directory.now
        if unwanted_by and is_seated:
            # A green can always give up its seat, so no attempt counts as like an earlier one.
            return object()
        if unwanted_by and (better := self._shortlists.better_hospitals(patient, unwanted_by)):
            vacancy = directory.vacancies[unwanted_by]
            return "to leave", unwanted_by, vacancy.is_diverting, patient.profile.triage in vacancy.waits, better
        if directory.vehicle_of(patient.id):
            return None
        with_beds = list(self._shortlists.green_beds(patient)) if is_seated else None
        if with_beds == [] and not patient.has_reservation:
            return None
        able = self._shortlists.able(patient)
        if able or (patient.is_found and not patient.has_reservation):
            return "a trip", patient.match, patient.has_reservation, able, with_beds
        return None

    def _next_attempt(self, patient: PatientListing, lack: object, first: Breadth) -> Breadth | None:
        count = patient.attempts if patient.lack == lack else 0
        patient.lack, patient.attempts = lack, count + 1
        if lack is None:
            return None
        breadths = (first, *_RETRIES)
        return breadths[count] if count < len(breadths) else None
