PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses=2 --dist=worksteal
# Node comes from a Python package, and only the checks use it.
NODE := PATH="$(CURDIR)/$(BIN):$$PATH"

.PHONY: run check quick test lint docs wheels bench tools

run: .venv/.run
	$(BIN)/swipt-explorer $(ARGS)

check: .venv/.dev node_modules/.installed
	$(MAKE) --jobs=2 --no-print-directory lint quick

quick: .venv/.dev
	$(PYTEST) --quiet -m "not slow" $(ARGS)

test: tools
	$(PYTEST) $(ARGS)

lint: .venv/.dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(NODE) npx biome ci --error-on-warnings --colors=off
	$(NODE) npx tsc

docs: .venv/.dev
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --builder html docs build/docs

wheels: .venv/.dev
	$(BIN)/python -m tests.check_wheels

bench: tools
	$(BIN)/python -m benchmarks $(ARGS)

tools: .venv/.dev
	$(BIN)/python -m tests.install_tools
	$(BIN)/python -m compileall -q swipt_core components  # the tests start some hundred processes

.venv/.run: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else \
		"Python 3.11 to 3.14 is needed. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

.venv/.dev: .venv/.run requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

node_modules/.installed: package-lock.json | .venv/.dev
	$(NODE) npm ci --no-audit --no-fund --loglevel=error
	touch $@
