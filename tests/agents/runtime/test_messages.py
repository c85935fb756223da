import json
from collections import Counter

from cases import hospital, patient, planned, scenario

from larrey.agents.runtime.messages import decode, encode
from larrey.environment.town import town
from larrey.runners import api


def trace_of(file, seed):
    plan = api.plan(town(0), transport="memory", seed=seed, trace=file)
    return plan, file.read_text().splitlines()


def test_the_trace_has_one_line_for_each_message_counted(tmp_path):
    plan, lines = trace_of(tmp_path / "trace", 0)
    messages = [json.loads(line) for line in lines]
    assert [each["n"] for each in messages] == list(range(1, plan.messages.total + 1))
    assert Counter(each["stage"] for each in messages) == plan.messages.by_stage
    assert sum(len(encode(decode(line))) for line in lines) == plan.messages.bytes
    assert sum(each.count for each in plan.messages.by_topic) == plan.messages.total


def test_a_seed_repeats_a_run_exactly_and_another_seed_reorders_it(tmp_path):
    first, again, other = (trace_of(tmp_path / str(run), seed) for run, seed in enumerate((1, 1, 2)))
    assert first == again
    assert first[1] != other[1]


def test_names_never_travel_in_messages(tmp_path):
    document = scenario(patients=[patient("P", name="private")], hospitals=[hospital("H")])
    planned(document, trace=tmp_path / "trace")
    assert '"patient/P"' in (tmp_path / "trace").read_text()
    assert "private" not in (tmp_path / "trace").read_text()
