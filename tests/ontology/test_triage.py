import pytest

from larrey.ontology.triage import MissingObservationError, triage_by_vitals

STABLE = {"walks": False, "breathing": True, "respiratory_rate": 20, "radial_pulse": True, "obeys_commands": True}


@pytest.mark.parametrize(
    ("age", "changes", "colour"),
    [
        (30, {}, "yellow"),
        (30, {"walks": True, "respiratory_rate": 40}, "green"),
        (30, {"breathing": False, "breathes_after_airway": False}, "black"),
        (30, {"breathing": False, "breathes_after_airway": True}, "red"),
        (30, {"respiratory_rate": 30, "capillary_refill": 2}, "yellow"),
        (30, {"respiratory_rate": 31}, "red"),
        (30, {"capillary_refill": 2.5}, "red"),
        (30, {"radial_pulse": False}, "red"),
        (30, {"obeys_commands": False}, "red"),
        (8, {"respiratory_rate": 45}, "yellow"),
        (9, {"respiratory_rate": 45}, "red"),
        (5, {"respiratory_rate": 46}, "red"),
        (5, {"respiratory_rate": 14}, "red"),
        (5, {"obeys_commands": False}, "red"),
        (5, {"obeys_commands": False, "responds_to_pain": True}, "yellow"),
        (5, {"breathing": False, "breathes_after_airway": False, "breathes_after_rescue_breaths": True}, "red"),
        (5, {"breathing": False, "breathes_after_airway": False, "radial_pulse": False}, "black"),
    ],
)
def test_vitals_give_a_colour_by_start_or_for_children_jumpstart(age, changes, colour):
    assert triage_by_vitals(STABLE | changes, age) == colour


def test_a_missing_observation_is_named_and_never_guessed():
    with pytest.raises(MissingObservationError, match="breathes_after_airway"):
        triage_by_vitals({"walks": False, "breathing": False}, 40)
