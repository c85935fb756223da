import pytest
from evacuations import case
from planning_states import planning_state

from larrey.agents.protocols.peer.briefing import CERTAIN, Briefing
from larrey.agents.protocols.peer.contents import (
    BookedTrip,
    BookingAnswer,
    BookingChange,
    Crew,
    PreAlert,
    Rider,
    TripBooking,
    TripCall,
)
from larrey.agents.roles.vehicle import VehicleAgent, VehicleNews
from larrey.agents.runtime.messages import Message, Topic
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.ontology.triage import Triage


class Dispatcher:
    """Talks to the agent of the one ambulance as patients would."""

    def __init__(self):
        problem = EvacuationProblem(planning_state(case()))
        self.terms, self.crew = problem.terms(problem.patients["P"]), Crew(problem.vehicles["V"], "ALSAmbulance", None)
        self.agent = VehicleAgent("V", Briefing(problem.times, problem.settings, CERTAIN))
        self.tell_time(0)

    def tell_time(self, minute, hospitals=("H",)):
        self.agent.perceive(VehicleNews(minute, self.crew, (), hospitals))
        return self.by_receiver(self.agent.on_quiet())

    def say(self, patient, content):
        return self.by_receiver(self.agent.handle(Message(f"patient/{patient}", "vehicle/V", Topic("test"), content)))

    def offer(self, patient):
        return self.say(patient, TripCall())[f"patient/{patient}"]

    def book_first(self, patient, offer):
        rider = Rider(patient, Triage.RED, 0, self.terms.space, "S", True, 0, 1, None, None, None, None)
        return self.say(patient, TripBooking(offer.version, (BookedTrip("H", (rider,)), *offer.rides), {0: self.terms}))

    @staticmethod
    def by_receiver(messages):
        return {each.receiver: each.content for each in messages}


@pytest.fixture
def dispatcher():
    return Dispatcher()


def test_of_two_who_book_one_offer_the_second_is_refused_and_may_ask_again(dispatcher):
    offers = {name: dispatcher.offer(name) for name in "AB"}
    assert dispatcher.book_first("A", offers["A"])["patient/A"] == BookingAnswer(True, "H")
    assert dispatcher.book_first("B", offers["B"]) == {"patient/B": BookingAnswer(False, None)}
    assert dispatcher.book_first("B", dispatcher.offer("B"))["patient/B"] == BookingAnswer(True, "H")


def test_an_offer_lapses_with_its_minute(dispatcher):
    offer = dispatcher.offer("A")
    dispatcher.tell_time(1)
    assert dispatcher.book_first("A", offer)["patient/A"] == BookingAnswer(False, None)


def test_the_hospital_hears_when_one_patient_gives_way_to_another(dispatcher):
    dispatcher.book_first("A", dispatcher.offer("A"))
    alert = dispatcher.book_first("B", dispatcher.offer("B"))["hospital/H"]
    assert {each.patient: each.arrival.minute for each in alert.patients} == {"B": 12, "A": 12 + 5 + 10 + 12}


def test_when_a_hospital_closes_its_patients_are_released(dispatcher):
    dispatcher.book_first("A", dispatcher.offer("A"))
    said = dispatcher.tell_time(1, hospitals=())
    assert (said["patient/A"], said["hospital/H"]) == (BookingChange(None), PreAlert(()))
