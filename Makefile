PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench tools

run: .venv/.run
	$(BIN)/swipt-explorer $(ARGS)

test: tools
	$(BIN)/python -m pytest $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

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
