"""Injuries as crews write them."""

import pytest

from larrey.environment.reading.context import core_ontology
from larrey.environment.reading.injuries import injuries_in

PHRASES = {
    "head": "severe head injury; ?skull #; head injury without loss of consciousness; no helmet head wound; "
    "head injury not ruled out; r/o TBI; V.a. Schädel-Hirn-Trauma; Kopfplatzwunde; SHT nicht ausgeschlossen; "
    "traumatisme crânien; TCE grave; traumatismo no crânio; trauma cranico; hersenletsel; no burns but head trauma; "
    "Kopf blutet Atmung ok; TCE no descartado",
    "chest": "flail chest; not breathing chest wound; Rippenserienfraktur; Spannungspneumothorax re.; "
    "plaie thoracique; neumotórax; ferimento no tórax; trauma toracico; borstletsel; rib fractures stable; "
    "No head injury. Chest wound",
    "burn": "burns to face and chest; burn injury left arm; Verbrühung beider Beine; Brandverletzung Thorax; "
    "brûlures du visage; quemaduras de 2º grado; queimadura no braço; ustioni alla gamba; brandwonden",
    "face": "broken jaw; Mittelgesichtsfraktur; trauma facciale",
    "extremity": "open femur fracture; fractured radial head; no pulse in left leg; broken leg w/o head injury; "
    "Unterarmfraktur; fracture de la jambe; fractura de pierna; fratura na perna; frattura del femore; gebroken been",
    "soft_tissue": "cut on left hand; Schürfwunden; snijwond",
    "head burn": "head injury with burns; SHT und Verbrennungen",
    "head chest": "head and chest injuries; trauma cranico e toracico; head/chest",
    "": "no head injury; no signs of head or chest injury; head injury ruled out; head: no; chest clear; headache; "
    "heartburn; head-on collision; has been sick; kein SHT; kein Hinweis auf Thoraxtrauma; Thorax stabil; "
    "keine Verbrennungen; pas de traumatisme crânien; sans brûlure; sin TCE; no presenta quemaduras; "
    "sem trauma torácico; nessun trauma cranico; senza ustioni; geen hoofdletsel; TCE descartado; "
    "no neck or head injury",
}


@pytest.mark.parametrize("meant", PHRASES)
def test_a_phrase_gives_the_injuries_that_it_affirms(meant):
    found = {phrase: injuries_in(phrase, core_ontology()) for phrase in PHRASES[meant].split("; ")}

    assert {phrase: names for phrase, names in found.items() if names != meant.split()} == {}


def test_a_table_says_how_its_phrases_were_read_and_keeps_those_that_name_no_injury(read):
    table = read("patients", "id;triage;site;Verletzungen\nA;rot;S;offenes SHT, Thoraxprellung li., kein Armbruch")

    assert table.records[0]["injuries"] == ["head", "chest", "kein Armbruch"]
    assert "'offenes SHT' as head" in table.notes[0]
