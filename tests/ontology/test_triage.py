import json

import pytest
from cases import by_patient, patient, planned, scenario

from larrey.ontology.triage_systems import SYSTEMS, verdict_of
from larrey.runners import api

STABLE = {
    "walks": False,
    "breathing": True,
    "respiratory_rate": 20,
    "heart_rate": 80,
    "radial_pulse": True,
    "capillary_refill": 1,
    "systolic_bp": 120,
    "gcs": 15,
    "obeys_commands": True,
    "responds_to_voice": True,
    "catastrophic_bleeding": False,
    "respiratory_distress": False,
    "minor_injuries_only": False,
    "talking": True,
    "penetrating_injury": False,
    "age": 30,
}
APNOEA = {"breathing": False, "respiratory_rate": 0, "talking": False, "breathes_after_airway": False}
REVIVED = APNOEA | {"breathes_after_airway": True}


def verdict(system, **changes):
    return verdict_of(
        SYSTEMS[system], {name: value for name, value in (STABLE | changes).items() if value is not None}, None
    )


@pytest.mark.parametrize(
    ("system", "observation", "passes", "fails"),
    [
        ("start", "respiratory_rate", 30, 31),
        ("start", "capillary_refill", 2, 2.1),
        ("start", "radial_pulse", True, False),
        ("start", "obeys_commands", True, False),
        ("jumpstart", "respiratory_rate", 15, 14),
        ("jumpstart", "respiratory_rate", 45, 46),
        ("jumpstart", "radial_pulse", True, False),
        ("jumpstart", "responds_to_pain", True, False),
        ("salt", "obeys_commands", True, False),
        ("salt", "radial_pulse", True, False),
        ("salt", "respiratory_distress", False, True),
        ("salt", "catastrophic_bleeding", False, True),
        ("sieve", "respiratory_rate", 10, 9),
        ("sieve", "respiratory_rate", 29, 30),
        ("sieve", "heart_rate", 120, 121),
        ("sieve", "capillary_refill", 2, 2.1),
        ("mitt", "catastrophic_bleeding", False, True),
        ("mitt", "responds_to_voice", True, False),
        ("mitt", "age", 3, 2),
        ("mitt", "respiratory_rate", 12, 11),
        ("mitt", "respiratory_rate", 23, 24),
        ("mitt", "heart_rate", 99, 100),
        ("tst", "catastrophic_bleeding", False, True),
        ("tst", "penetrating_injury", False, True),
        ("tst", "talking", True, False),
    ],
)
def test_each_threshold_parts_yellow_from_red(system, observation, passes, fails):
    assert [verdict(system, **{observation: value}).triage for value in (passes, fails)] == ["yellow", "red"]


@pytest.mark.parametrize(
    ("system", "changes", "category"),
    [
        *(
            (each, {"walks": True, "respiratory_rate": 50}, "green")
            for each in ("start", "jumpstart", "sieve", "mitt", "tst")
        ),
        *((each, APNOEA, "black") for each in ("start", "salt", "sieve", "mitt")),
        *((each, REVIVED | {"respiratory_distress": None}, "red") for each in SYSTEMS),
        ("jumpstart", APNOEA | {"radial_pulse": False, "breathes_after_rescue_breaths": True}, "black"),
        ("jumpstart", APNOEA | {"breathes_after_rescue_breaths": True}, "red"),
        ("jumpstart", APNOEA | {"breathes_after_rescue_breaths": False}, "black"),
        ("jumpstart", {"obeys_commands": False, "responds_to_voice": None}, "red"),
        ("jumpstart", {"obeys_commands": False, "responds_to_voice": False, "responds_to_pain": True}, "yellow"),
        *(
            (each, APNOEA | {"age": 5, "respiratory_distress": None, "breathes_after_rescue_breaths": breathes}, colour)
            for each in ("mitt", "salt")
            for breathes, colour in ((True, "red"), (False, "black"), (None, None))
        ),
        ("mitt", APNOEA | {"age": None}, "black"),
        ("salt", {"minor_injuries_only": True}, "green"),
        ("salt", {"walks": True}, "yellow"),
        ("salt", {"survivable": False}, "yellow"),
        ("salt", {"survivable": False, "radial_pulse": False}, "expectant"),
        ("mitt", {"walks": True, "catastrophic_bleeding": True}, "red"),
        ("tst", {"walks": True, "catastrophic_bleeding": True}, "green"),
        ("tst", APNOEA, "not breathing"),
        ("sort", {}, "green"),
        ("sort", {"gcs": 12}, "yellow"),
        ("sort", {"gcs": 8}, "red"),
        ("sort", {"gcs": 4, "systolic_bp": 0, "respiratory_rate": 0}, "red"),
        ("sort", {"gcs": 3, "systolic_bp": 0, "respiratory_rate": 0}, "black"),
    ],
)
def test_the_steps_run_in_their_order(system, changes, category):
    assert verdict(system, **changes).triage == category


@pytest.mark.parametrize(
    ("observation", "codes"),
    [
        ("respiratory_rate", {0: 0, 1: 1, 5: 1, 6: 2, 9: 2, 10: 4, 29: 4, 30: 3}),
        ("systolic_bp", {0: 0, 1: 1, 49: 1, 50: 2, 75: 2, 76: 3, 89: 3, 90: 4}),
        ("gcs", {3: 0, 4: 1, 5: 1, 6: 2, 8: 2, 9: 3, 12: 3, 13: 4}),
    ],
)
def test_sort_codes_both_ends_of_every_band(observation, codes):
    for value, code in codes.items():
        assert f"score {8 + code} " in verdict("sort", **{observation: value}).reason


@pytest.mark.parametrize(
    ("system", "changes", "missing"),
    [
        ("start", {"walks": None}, ("walks",)),
        ("start", APNOEA | {"breathes_after_airway": None}, ("breathes_after_airway",)),
        ("start", {"radial_pulse": None, "capillary_refill": None}, ("radial_pulse", "capillary_refill")),
        ("start", {"radial_pulse": None}, ()),
        ("start", {"respiratory_rate": None, "obeys_commands": False}, ()),
        ("sieve", {"heart_rate": None}, ()),
        ("sort", {"gcs": None, "systolic_bp": None}, ("systolic_bp", "gcs")),
        ("mitt", {"age": None}, ("age",)),
        ("salt", {"minor_injuries_only": None}, ("minor_injuries_only",)),
        ("tst", {"talking": None, "penetrating_injury": True}, ("talking",)),
    ],
)
def test_a_missing_observation_is_named_if_it_matters_and_never_guessed(system, changes, missing):
    found = verdict(system, **changes)
    assert (found.missing, found.triage is None) == (missing, bool(missing))


def test_the_reason_gives_every_sign_that_decided():
    found = verdict("start", respiratory_rate=34, obeys_commands=False)
    assert found.reason == "START: respiratory rate 34 (> 30); does not obey commands."


@pytest.mark.parametrize(
    ("system", "age", "colour"),
    [("start", 8, "yellow"), ("start", 9, "red"), ("sieve", 4, "yellow"), ("mitt", 4, "red")],
)
def test_a_scenario_triages_children_by_the_childrens_rule(system, age, colour):
    document = scenario(patients=[patient("P", None, age=age, vitals=STABLE | {"respiratory_rate": 40})])
    assert api.load(document, settings={"triage_system": system}).patients["P"].triage == colour


def test_expectant_patients_stay_visible_and_can_be_triaged_again(tmp_path):
    patients = [patient("P", "P4"), patient("Q", None, vitals=STABLE | APNOEA)]
    document = scenario(patients=patients, settings={"triage_system": "tst"})
    plan = planned(document)
    assert [(each.triage, each.hospital) for each in plan.assignments] == [("expectant", None), ("not breathing", None)]
    assert plan.warnings[0] == "Triaged expectant, so not planned for; reassess when you can: P."
    api.write_report(api.load(document), plan, tmp_path / "plan.html")
    assert '<span class="tag not-breathing">not breathing</span>' in (tmp_path / "plan.html").read_text()
    again = {"minute": 9, "event": "retriage", "patient": "P", "triage": "red"}
    assert by_patient(planned(document | {"changes": [again]}))["P"].vehicle == "V"


def test_the_command_triages_a_table_and_one_gap_holds_up_nobody(larrey, write):
    table = "Tag;Age;Walking;RR;Radial pulse;Obeys;Triage\n"
    table += "007;40;no;31;yes;yes;\n8;5;no;31;yes;yes;\n9;40;no;;yes;yes;\n10;;yes;;;;red\n"
    code, out, err = larrey("triage", write("vitals.csv", table), "--json")
    assert (code, [(each["id"], each["triage"]) for each in json.loads(out)]) == (
        0,
        [("007", "red"), ("8", "yellow"), ("9", None), ("10", "red")],
    )
    assert "Not triaged, since an observation is missing: 9." in err
    _, out, err = larrey("triage", write("vitals.csv", table), "--system", "start")
    assert "JumpSTART suits these better: 8" in err
    assert "untriaged" in out


def test_avpu_is_read_as_a_letter_or_a_word(larrey, write):
    rows = [(6, "U"), (40, "U"), (40, "responds to pain"), (40, "Alert"), (6, "v"), (40, "V")]
    table = "id,age,walks,respiratory_rate,radial_pulse,AVPU\n"
    table += "".join(f"{number},{age},no,25,yes,{avpu}\n" for number, (age, avpu) in enumerate(rows))
    _, out, _ = larrey("triage", write("avpu.csv", table), "--json")
    assert [each["triage"] for each in json.loads(out)] == ["red", "red", "red", "yellow", "yellow", None]
    code, _, error = larrey("triage", write("wrong.csv", table + "9,40,no,25,yes,Q\n"))
    assert (code, "'Q' is not A, C, V, P or U" in " ".join(error.split())) == (2, True)
