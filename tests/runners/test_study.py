import csv
import json

import networkx as nx
import pytest
from cases import planned, scenario, tabled_scenarios
from distributed import LocalCluster
from hypothesis import given, settings
from referee import Referee

from larrey.runners import api
from larrey.runners.study.plots import fitted_exponent

SMALL = ("--sizes", "6,12", "--seeds", "1")


def rows_of(folder):
    return list(csv.DictReader((folder / "study.csv").read_text().splitlines()))


def test_a_study_writes_rows_and_plots_and_includes_an_outside_protocol(larrey, root, tmp_path):
    protocols = f"market,exact,{root / 'examples/contract_net.py'}"
    code, out, _ = larrey("study", *SMALL, "--protocols", protocols, "--loss", "0,0.1", "--out", tmp_path, "--json")
    rows = json.loads(out)
    assert (code, len(rows)) == (0, 12)
    assert {"protocol", "size", "seed", "messages", "bytes", "rounds", "cost", "gap"} <= rows[0].keys()
    assert {row["protocol"] for row in rows} == {"market", "exact", "contract-net"}
    assert all(row["gap"] == 0 for row in rows if row["protocol"] == "exact")
    assert [int(row["msg_count"]) for row in rows_of(tmp_path)] == [row["messages"] for row in rows]
    assert {"msg_size", "cycle", "cost", "violation", "status"} <= rows_of(tmp_path)[0].keys()
    assert sorted(file.stem for file in tmp_path.glob("*.png")) == ["cost", "load", "messages", "rounds"]


def test_a_study_resumes_without_running_again_what_it_has(larrey, tmp_path):
    larrey("study", "--sizes", "6", "--seeds", "1", "--protocols", "market", "--out", tmp_path)
    file = tmp_path / "study.csv"
    file.write_text(file.read_text().replace("FINISHED", "KEPT"))
    larrey("study", *SMALL, "--protocols", "market", "--out", tmp_path)
    assert [(row["size"], row["status"]) for row in rows_of(tmp_path)] == [("6", "KEPT"), ("12", "FINISHED")]


def test_a_file_that_is_not_a_study_is_refused_and_kept(larrey, write, tmp_path):
    file = write("study.csv", "mine\n1\n")
    code, _, err = larrey("study", *SMALL, "--out", tmp_path)
    assert (code, file.read_text()) == (2, "mine\n1\n")
    assert "study.csv, row 2" in err


def test_a_dask_cluster_gives_the_same_rows(larrey):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        spread = json.loads(larrey("study", *SMALL, "--json", "--dask", cluster.scheduler_address)[1])
    local = json.loads(larrey("study", *SMALL, "--json")[1])
    assert len(local) == 6
    assert [row | {"seconds": 0} for row in spread] == [row | {"seconds": 0} for row in local]


def test_the_fitted_exponent_of_a_square_is_two():
    assert fitted_exponent([10, 20, 80], [300, 1200, 19200]) == pytest.approx(2)


def test_rounds_are_the_longest_causal_chain():
    """Adverts; the listing; request, matches, posting; look, trade; award, claims; grants."""
    assert planned(scenario()).messages.rounds == 10


def test_a_trace_becomes_a_graph_and_a_diagram(larrey, tmp_path):
    plan = planned(scenario(), trace=tmp_path / "trace")
    graph = api.trace_graph(tmp_path / "trace")
    assert graph.number_of_edges() == plan.messages.total
    assert graph["vehicle/V"]["patient/P"][0]["performative"] == "agree"
    assert (
        larrey("trace", tmp_path / "trace", "--diagram", tmp_path / "d.svg", "--graph", tmp_path / "g.graphml")[0] == 0
    )
    assert nx.read_graphml(tmp_path / "g.graphml").number_of_edges() == plan.messages.total
    assert (tmp_path / "d.svg").read_text().count("agree: Grant") == 2


@settings(max_examples=60)
@given(tabled_scenarios(late=False))
def test_the_example_contract_net_keeps_the_rules(root, document):
    Referee(document).assert_sound(planned(document, protocol=str(root / "examples/contract_net.py")))
