PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
JS_INSTALLED := .ci/js/node_modules/.installed

.PHONY: demo setup aioxmpp test check check-python check-js soak bench constraints

demo: $(INSTALLED)
	$(BIN)/larrey evacuate --demo --report larrey-demo.html

# The schedule's search is compiled on first use. Doing that now spares the wait in an emergency.
setup: $(INSTALLED)
	$(BIN)/larrey schedule examples/pile-up.yaml --iterations 10 --transport memory > /dev/null

# An environment without Larrey, in which the tests run the example of a foreign host.
aioxmpp:
	$(PYTHON) -m venv .venv/aioxmpp
	$(PYTHON) -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["aioxmpp"])' \
		| xargs .venv/aioxmpp/bin/pip install --quiet
	touch .venv/aioxmpp/.installed

test: setup
	$(BIN)/pytest -n auto --dist worksteal

check: check-js check-python

check-python: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check-js: $(JS_INSTALLED)
	node .ci/js/check.js

# Random incidents on a faulty network. `make soak FIRST=1234 SEEDS=1` replays one.
FIRST ?= 0
SEEDS ?= 10000
soak: $(INSTALLED)
	$(BIN)/python tests/support/soak.py $(FIRST) $(SEEDS)

# Rewrites the figures in docs/benchmarks.md. `make bench PARTS="exact joins"` does only those.
ROADS ?= ../shared/data/roads/columbus.osm.pbf
bench: setup
	$(BIN)/pip install --quiet -c constraints.txt -e '.[bench]'
	$(BIN)/python benchmarks/run.py --roads $(ROADS) $(PARTS)

# Pins what `.[dev]` needs, at the versions that .venv holds. Run it on Python 3.11, so that the pins suit every later one.
constraints:
	$(BIN)/pip list --format=freeze --exclude-editable > .venv/held.txt
	$(BIN)/pip install --quiet --dry-run --ignore-installed --report .venv/needed.json -c .venv/held.txt -e '.[dev]'
	$(BIN)/python -c 'import json, sys; [print("{name}=={version}".format(**each["metadata"])) for each in json.load(sys.stdin.buffer)["install"] if not each["is_direct"]]' \
		< .venv/needed.json | LC_ALL=C sort -f -t= -k1,1 > constraints.txt

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Larrey needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[dev]'
	@# mypy and pyright cannot follow the package-dir mapping; this link shows them the same layout.
	mkdir -p .venv/src && ln -sfn ../.. .venv/src/larrey
	touch $@

$(JS_INSTALLED): .ci/js/package.json .ci/js/package-lock.json
	@command -v npm > /dev/null || { echo "Checking the JavaScript needs Node.js 18.18 or later, with npm" >&2; exit 1; }
	cd .ci/js && npm ci --include=dev --loglevel=error
	touch $@
