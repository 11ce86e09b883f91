PYTHON ?= python3
BIN := .venv/bin
# Node comes from a Python package, and only the checks use it.
NODE := PATH="$(CURDIR)/$(BIN):$$PATH"

.PHONY: run test lint bench tools

run: .venv/.run
	$(BIN)/swipt-explorer $(ARGS)

test: tools
	$(BIN)/python -m pytest --numprocesses=2 --dist=worksteal $(ARGS)

lint: .venv/.dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(NODE) npx biome ci --error-on-warnings --colors=off
	$(NODE) npx tsc

bench: tools
	$(BIN)/python -m benchmarks $(ARGS)

tools: .venv/.dev
	$(BIN)/python -m tests.install_tools

.venv/.run: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Python 3.11 or later is needed. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

.venv/.dev: .venv/.run requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

node_modules/.installed: package-lock.json | .venv/.dev
	$(NODE) npm ci --no-audit --no-fund --loglevel=error
	touch $@
