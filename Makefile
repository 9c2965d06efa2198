# Each target sets up .venv first, with only Python and make.
PYTHON ?= python3
VENV ?= .venv
ARCH ?= cpu
BIN := $(VENV)/bin

.PHONY: demo test lint verify bench

demo: $(VENV)/.runtime
	$(BIN)/lagrangian run torishima

test: $(VENV)/.dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

verify: $(VENV)/.dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile -m slow

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks --arch $(ARCH) $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev]'
	touch $@ $(VENV)/.runtime
