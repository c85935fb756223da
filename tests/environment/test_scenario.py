import pytest
from cases import hospital, patient, scenario, vehicle
from maps import osm, way

from larrey.runners import api

TWO = {"patients": [patient("P"), patient("Q")], "hospitals": [hospital("H", 1), hospital("G")]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"patients": [patient("P", site="SS")]}, "patients row 1 (P): site: unknown id 'SS'"),
        ({"vehicles": [vehicle("V", at="D")]}, "vehicles row 1 (V): at: unknown id 'D'"),
        ({"patients": [patient("P"), patient("P")]}, "patients row 2 (P): id: duplicate id 'P'"),
        ({"patients": [patient("H")]}, "duplicate id 'H', already used in hospitals row 1"),
        (
            {"hospitals": [hospital("H", lat=10.0, lon=50.0)]},
            "hospitals row 1 (H): lat, lon: latitude and longitude look swapped",
        ),
        ({"hospitals": [hospital("H", {"red": -1})]}, "hospitals row 1 (H): beds.red: cannot be negative"),
        ({"hospitals": [hospital("H", 1.5)]}, "beds: should be a valid integer"),
        ({"hospitals": [hospital("H", {"blue": 1})]}, "beds.blue: is not a known field"),
        ({"hospitals": [hospital("H", offers=["BurnUnitt"])]}, "did you mean 'BurnUnit'"),
        ({"vehicles": [vehicle("V", "BurnUnit")]}, "type: 'BurnUnit' is no vehicle type"),
        ({"patients": [patient("P", needs=["Magic"])]}, "needs: 'Magic' is no service"),
        ({"patients": [patient("P", injures=["head"])]}, "injures: is not a known field; did you mean 'injuries'"),
        ({"patients": [patient("P", found=float("nan"))]}, "found: should be a finite number"),
        ({"patients": "P"}, "patients: should be a list"),
        ({"patients": ["P"]}, "patients row 1: should be a mapping"),
        ({"start": "2026-05-04T08:30"}, "start: should carry its UTC offset"),
        ({"minutes": {"S": {"X": 3}}}, "minutes row S: unknown id 'X'"),
        ({"minutes": {"S": {"H": -3}}}, "minutes.S.H: cannot be negative"),
        ({"suitability": {"P": {"H": 2}}}, "suitability.P.H: should be less than or equal to 1"),
        ({"suitability": {"P": {"S": 1}}}, "unknown id 'S' among the vehicles or hospitals"),
        ({"settings": {"serge": 1}}, "serge: is not a setting; did you mean 'surge'"),
        ({"requests": [{"site": "S", "resource": "ems", "quantity": 1, "priority": 11}]}, "requests row 1: priority"),
        ({"responders": [{"id": "R", "at": "S", "type": "Wizard"}]}, "'Wizard' is no responder type"),
        (
            {"pins": [{"depot": "D", "site": "S", "resource": "ems", "quantity": 1}]},
            "pins row 1: depot: unknown id 'D'",
        ),
        ({"pins": [{"patient": "P"}]}, "pins row 1 (P): a patient's pin needs a vehicle"),
        (TWO | {"pins": [{"patient": p, "vehicle": "V"} for p in "PQ"]}, "pins row 2 (Q): patient: contradictory pins"),
        (
            TWO | {"pins": [{"patient": "P", "hospital": h} for h in "HG"]},
            "P is pinned to G here and to H in pins row 1",
        ),
        (
            TWO | {"pins": [{"patient": p, "hospital": "H"} for p in "PQ"]},
            "more patients are pinned to H than it has beds",
        ),
        ({"patients": [patient("P", "black")], "pins": [{"patient": "P", "vehicle": "V"}]}, "P is triaged black"),
        (
            {"suitability": {"P": {"V": 0}}, "pins": [{"patient": "P", "vehicle": "V"}]},
            "pins row 1 (P): the pin cannot hold",
        ),
        ({"hospitals": [hospital("H", 0)], "pins": [{"patient": "P", "vehicle": "V"}]}, "needs a bed to be carried"),
        ({"changes": [{"minute": 1, "event": "breakdown"}]}, "changes row 1: a 'breakdown' needs vehicle"),
        ({"changes": [{"minute": 1, "event": "death", "patient": "X"}]}, "changes row 1 (X): patient: unknown id"),
        (
            {"patients": [patient("P", found=5)], "changes": [{"minute": 1, "event": "death", "patient": "P"}]},
            "P is not found until 5",
        ),
        ({"hospitals": []}, "hospitals: there are none"),
    ],
)
def test_bad_input_exits_2_and_names_file_row_and_cause(larrey, write, changes, message):
    code, out, err = larrey("plan", write("case.json", scenario(**changes)), "--transport", "memory", "--json")
    assert (code, out) == (2, "")
    assert "case.json" in err
    assert message in err


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", '{"patients": [\n{"id": ', "line 2: not valid JSON"),
        ("a.json", '{"name": "a", "name": "b"}', "'name' is given twice"),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.yaml", "name: a\n  b: [", "line 2: not valid YAML"),
        ("a.yaml", "name: a\nname: b", "'name' is given twice"),
        ("a.yaml", "- 1", "not a scenario"),
        ("a.yaml", "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)), "aliases"),
    ],
    ids=range(7),
)
def test_a_damaged_file_is_refused_with_its_cause(write, name, content, message):
    with pytest.raises(api.InputError, match=f"{name}.*{message}"):
        api.load(write(name, content))


def test_all_problems_are_reported_at_once():
    with pytest.raises(api.InputError) as refused:
        api.load(scenario(hospitals=[hospital("H", -1)], patients=[patient("P", "blue"), patient("Q", age=-2)]))
    assert [problem.field for problem in refused.value.problems] == ["beds", "triage", "age"]


def test_yaml_ids_stay_the_text_that_was_typed(write):
    rows = "".join(f"  - {{id: {id}, lat: 50, lon: 10, triage: red, trapped: yes}}\n" for id in ("007", "no", "1.10"))
    patients = api.load(write("a.yaml", f"patients:\n{rows}")).scenario.patients
    assert [(each.id, each.trapped) for each in patients] == [("007", True), ("no", True), ("1.10", True)]


def test_an_unknown_injury_or_extra_field_is_noted_and_stops_nothing():
    notes = " ".join(api.load(scenario(patients=[patient("P", injuries=["frostbite"], remark="cold")])).notes)
    assert "'frostbite' is no injury" in notes
    assert "'remark'" in notes


def test_a_whole_table_with_swapped_columns_is_blamed_and_not_the_rest(write):
    table = write("p.csv", "id,lat,lon,triage\n" + "".join(f"P{n},10,50,red\n" for n in range(9)))
    with pytest.raises(api.InputError) as refused:
        api.load(scenario(), patients=table)
    assert [("p.csv" in problem.where) for problem in refused.value.problems] == [True] * 9


def test_roads_are_found_beside_the_scenario_unless_overridden(write):
    write("near.osm", osm(way(1, [0, 10])))
    file = write("case.json", {"roads": "near.osm"})
    assert len(api.load(file).roads.book.metres) == 1
    assert len(api.load(file, roads=write("other.osm", osm(way(1, [0, 10]), way(2, [10, 20])))).roads.book.metres) == 2


def test_every_shared_case_is_read_with_nothing_left_over(shared):
    notes = {file.name: api.load(file).notes for file in (shared / "cases").glob("*.json")}
    assert len(notes) >= 10
    assert not any(notes.values())
