PYTHON ?= python3
BIN := .venv/bin
# Node comes from the dev extra, so a machine needs only Python.
NPM := PATH="$(CURDIR)/$(BIN):$$PATH" npm
# Compiling only the modules that get used, when they first are, shortens the wait for a first answer.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: screen app test lint docs pictures bench

screen: .venv/.run
	$(BIN)/harmattan screen $(ARGS)

app: .venv/.run
	$(BIN)/harmattan app $(ARGS)

test: .venv/.dev node_modules/.installed
	$(BIN)/pytest -n 2 $(ARGS)

lint: .venv/.dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(NPM) run --silent lint

docs: .venv/.dev node_modules/.installed
	$(BIN)/python -m mkdocs build
	@echo "Open build/manual/index.html"

pictures: .venv/.dev
	$(BIN)/python -m manual.pictures $(ARGS)

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	@echo "Installing into .venv (first run only)..."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --editable .
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ .venv/.run

node_modules/.installed: package.json | .venv/.dev
	$(NPM) install --no-progress
	@touch $@

.venv/.bench: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[bench]"
	@touch $@ .venv/.run
