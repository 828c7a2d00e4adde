# Every target sets up what it needs in .venv. PYTHON must be 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --editable

.PHONY: demo test lint bench

demo: .venv/.product
	$(BIN)/sparlog demo --out demo

# A file's tests stay on one worker, so that its fixtures are built once. conftest.py gives the order.
test: .venv/.dev
	$(BIN)/pytest --numprocesses auto --dist loadfile --no-loadscope-reorder

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.peers
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[dev]'
	touch $@

.venv/.peers: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[dev,peers]'
	touch $@
