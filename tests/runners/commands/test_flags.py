import json
from collections import defaultdict
from dataclasses import fields
from inspect import signature
from typing import get_args

import pytest
from cases import scenario
from typer.main import get_command

from larrey.runners import api
from larrey.runners.cli import app
from larrey.runners.commands.inputs import Inputs

COMMANDS = get_command(app).commands
CALLBACKS = {each.name: each.callback for each in app.registered_commands}
ON_AN_INCIDENT = [
    "evacuate",
    "plan",
    "serve",
    "match",
    "sites",
    "allocate",
    "schedule",
    "export",
    "query",
    "prepare",
    "simulate",
]
#: Each port is its protocol's usual one. Agents talk in memory where the messages are not what is asked for.
OWN_DEFAULTS = {"--port": {"hosts"}, "--transport": {"serve", "export", "query"}}
#: An evacuation has other protocols than a transport plan, and its demo is no drill.
OWN_FLAGS = {("evacuate", "--protocol"), ("serve", "--protocol"), ("evacuate", "--demo")}


def flags_of(name):
    return {each.opts[0]: each for each in COMMANDS[name].params if each.opts[0].startswith("--") and not each.hidden}


def test_a_flag_has_the_same_names_type_wording_and_default_in_every_command():
    meanings, defaults = defaultdict(set), defaultdict(set)
    for name in COMMANDS:
        for key, flag in flags_of(name).items():
            if (name, key) in OWN_FLAGS:
                continue
            kind = get_args(signature(CALLBACKS[name]).parameters[flag.name].annotation)[0]
            for spelling in flag.opts:
                meanings[spelling].add((tuple(flag.opts), kind, flag.metavar, flag.help))
            if name not in OWN_DEFAULTS.get(key, ()):
                defaults[key].add(flag.default)
    assert {key: each for key, each in meanings.items() if len(each) > 1} == {}
    assert {key: each for key, each in defaults.items() if len(each) > 1} == {}


def test_every_flag_says_what_it_does():
    silent = [(name, key) for name in COMMANDS for key, flag in flags_of(name).items() if not flag.help]
    assert silent == []


def test_every_command_can_print_json():
    assert [name for name in COMMANDS if "--json" not in flags_of(name)] == []


def test_every_command_that_is_given_a_scenario_takes_all_the_inputs():
    takes = {name: {each.name for each in command.params} for name, command in COMMANDS.items()}
    given_one = [name for name in COMMANDS if any(each.opts == ["scenario"] for each in COMMANDS[name].params)]
    assert given_one == ON_AN_INCIDENT
    assert all(takes[name] >= {each.name for each in fields(Inputs)} for name in given_one)


def test_each_input_reaches_the_loader(monkeypatch):
    given = {}
    monkeypatch.setattr(api, "load", lambda scenario, **named: given.update(named, scenario=scenario))
    files = ("scenario", "roads", "patients", "hospitals", "vehicles", "requests", "beds", "sent", "crs")
    plain = {name: name for name in files} | {"depots": ["north", "south"], "ontology": ["own"]}
    Inputs(**plain, column=["id=Tag"], stock=["SAR=2"], surge=0.1, sites=3, set_=["surge=0.2"]).load()
    settings = {"usual_stock": {"SAR": "2"}, "site_count": 3, "surge": "0.2"}
    assert given == plain | {"columns": {"id": "Tag"}, "settings": settings}


@pytest.mark.parametrize("command", ON_AN_INCIDENT)
def test_every_command_reads_the_tables_that_it_is_given(larrey, write, command):
    own = {"query": ["ASK {}"], "export": ["--format", "kml"], "prepare": ["--resource", "SAR", "--demand", 1]}
    code, _, err = larrey(command, write("case.json", scenario()), *own.get(command, ()), "--requests", "absent.csv")
    assert code == 2
    assert "absent.csv: cannot be read" in err


def test_a_query_needs_no_scenario_beside_tables(larrey, root):
    query = "SELECT (COUNT(*) AS ?n) { ?s <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> ?o }"
    code, out, _ = larrey("query", "--patients", root / "examples/patients.csv", query, "--json")
    assert code == 0
    assert int(json.loads(out)[0]["n"]) > 0
    assert "give a scenario or tables" in larrey("query", query)[2]


def test_serve_names_the_flags_that_want_an_incident(larrey):
    code, _, err = larrey("serve", "--surge", 0, "--drill")
    assert code == 2
    assert "--surge, --drill: this is for an incident" in err


def test_help_lists_every_command_in_full_and_starts_with_the_demo(larrey):
    lines = larrey("--help")[1].partition("Start here:\n")[2].splitlines()
    rows = [line for line in lines if line.startswith(" ")]
    assert [row.split()[0] for row in rows] == list(COMMANDS)
    assert rows[0].split()[0] == "demo"
    assert all(row.endswith(".") and not row.endswith("...") for row in rows)
