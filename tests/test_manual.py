"""The manual is run as it is printed. docs/development.md gives the conventions."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import typer
from clock import LARREY
from prosody import await_port, free_port
from server import eventually

from larrey.runners import api, cli

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMANDS = typer.main.get_command(cli.app).commands

BLOCK = re.compile(r"^```(.*)\n((?s:.*?))^```$", re.MULTILINE)
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
OUTPUT = re.compile(r"(?<!\S)(?:--report|--out|--trace|--diagram|--graph|--orders|-o|>) (\S+)")
#: The ports that the manual gives the server. A test takes one that is free.
PRINTED_PORT = re.compile(r"(?<=127\.0\.0\.1:)(8000|8443)\b")
#: The programs that keep running, and what each prints when it is ready. Prosody prints nothing.
READY = {"larrey serve": "Larrey is at", "larrey agent": " due ", "prosody": ""}


def each_page(pages=PAGES):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def commands_in(block):
    return [re.sub(r"\s+# .*", "", line) for line in block.replace("\\\n", " ").splitlines() if line.strip()]


def flags_of(command):
    return {"--help"} | {flag for each in command.params if not each.hidden for flag in each.opts if flag[0] == "-"}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The relative ones, each as a path and an anchor."""
    targets = (each.partition("#") for each in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if "://" not in each)
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in targets]


def _on_the_tests_clock():
    """The folders in which a shell finds `larrey` and `python`."""
    command = Path(".bin/larrey").resolve()
    command.parent.mkdir()
    command.write_text(f'#!/bin/sh\nexec {shlex.join(LARREY)} "$@"\n')
    command.chmod(0o755)
    return f"{command.parent}{os.pathsep}{Path(sys.executable).parent}"


class Reader:
    """Types what a page says, and gives each program that keeps running a terminal of its own."""

    def __init__(self, larrey, program, capsys):
        self._larrey, self._program, self._capsys = larrey, program, capsys
        self._variables = os.environ | {"PATH": os.pathsep.join([_on_the_tests_clock(), os.environ["PATH"]])}
        self._variables["no_proxy"] = "127.0.0.1"
        self._ports = {"larrey serve": free_port(), "larrey hosts": free_port()}
        self._terminals = {}
        self._printed = ""

    def follow(self, language, block):
        block = PRINTED_PORT.sub(str(self._ports["larrey serve"]), block)
        if language == "sh":
            self._printed = "".join(self._type(command) for command in commands_in(block))
        elif language == "python":
            exec(block, {})
            self._printed = self._capsys.readouterr().out
        elif language == "text":
            for line in block.splitlines():
                assert " ".join(line.split()) in " ".join(self._printed.split())

    def leave(self):
        with ExitStack() as stack:
            for name in list(self._terminals):
                stack.callback(self._stop, name)

    def _type(self, command):
        command += "".join(f" --port {port}" for name, port in self._ports.items() if command.startswith(name))
        if name := next((each for each in READY if command.startswith(each)), None):
            printed = self._start(name, shlex.split(command))
        elif command.startswith("larrey ") and not set("$>|") & set(command):
            # In this process, which spares each command its imports.
            code, printed, errors = self._larrey(*shlex.split(command)[1:])
            assert code == 0, f"{command}\n{errors}"
        else:
            printed = self._in_shell(command)
        for file in OUTPUT.findall(command):
            assert Path(file).stat().st_size, command
        return printed

    def _in_shell(self, command):
        if command.startswith("curl"):
            self._program("curl")
        script = f"set -ae -o pipefail\n{command}\nenv -0 > .variables"
        ended = subprocess.run(["bash", "-c", script], env=self._variables, capture_output=True, text=True, timeout=120)
        assert ended.returncode == 0, f"{command}\n{ended.stderr}"
        self._variables = dict(each.split("=", 1) for each in Path(".variables").read_text().split("\0") if each)
        return ended.stdout

    def _start(self, name, words):
        if name in self._terminals:
            self._stop(name)
        if name == "prosody":
            self._program(name)
        log = Path(f".{name}.log")
        with log.open("w") as file:
            process = subprocess.Popen(words, env=self._variables, stdout=file, stderr=file)
        self._terminals[name] = process, log
        eventually(lambda: READY[name] in log.read_text() or process.poll() is not None, seconds=120)
        assert process.poll() is None, log.read_text()
        if name == "prosody":
            await_port(self._ports["larrey hosts"])
        return log.read_text()

    def _stop(self, name):
        process, log = self._terminals.pop(name)
        process.send_signal(signal.SIGTERM)
        try:
            process.wait(30)
        finally:
            process.kill()
        assert process.returncode == 0, log.read_text()
        assert "Traceback" not in log.read_text()


@pytest.fixture
def reader(larrey, program, capsys, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LARREY_DATABASE", raising=False)
    reader = Reader(larrey, program, capsys)
    yield reader
    reader.leave()


@each_page([page for page in PAGES if any(language in ("sh", "python") for language, _ in blocks(page))])
def test_the_examples_run_and_print_what_is_shown(page, reader):
    for language, block in blocks(page):
        reader.follow(language, block)


@each_page()
def test_every_block_says_whether_it_is_run(page):
    assert {language for language, _ in blocks(page)} <= {"sh", "python", "text", "sh not-run", "json", "mermaid"}


@each_page()
def test_every_link_and_anchor_resolves(page):
    broken = [
        (path, anchor) for path, anchor in links(page) if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


@each_page()
def test_every_command_flag_and_file_that_is_named_exists(page):
    typed = [command for language, block in blocks(page) if "sh" in language for command in commands_in(block)]
    quoted = re.findall(r"`([^`]+)`", prose(page))
    targets = re.findall(r"^([a-z]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    for text in typed + quoted:
        if called := re.search(r"\blarrey ([a-z]+)(.*)", text):
            assert called[1] in COMMANDS, text
            assert set(FLAG.findall(called[2])) <= flags_of(COMMANDS[called[1]]), text
        elif text.startswith("--"):
            assert set(FLAG.findall(text)) <= set().union(*map(flags_of, COMMANDS.values())), text
        elif made := re.match(r"make ([a-z]+)", text):
            assert made[1] in targets, text
        folders = "ontology|environment|matchmaking|agents|runners|benchmarks|examples|tests"
        for path in re.findall(rf"(?<![\w/.-])(?:{folders})/[\w./*@-]*", text):
            assert any(ROOT.glob(path)), text


def test_the_exercise_names_only_controls_that_the_pages_have():
    scripts = "".join(file.read_text("utf-8") for file in ROOT.glob("runners/web/**/*.js"))
    controls = re.findall(r"\*\*(.+?)\*\*", prose(ROOT / "docs/exercise.md"))
    assert controls
    # A tab is named by its key in a table of views or screens.
    assert [each for each in controls if not re.search(rf'"{each}"|^ +(?i:{each}): ', scripts, re.MULTILINE)] == []


def test_the_readme_leads_to_every_page():
    assert {path for path, _ in links(PAGES[0])} >= set(PAGES[1:])


def test_every_command_and_public_function_is_in_its_reference():
    assert set(re.findall(r"`(\w+)`", prose(ROOT / "docs/commands.md"))) >= set(COMMANDS)
    assert set(re.findall(r"`(\w+)\(", prose(ROOT / "docs/python.md"))) >= set(filter(str.islower, api.__all__))
