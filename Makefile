# Each target makes its own .venv, and needs only Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
# Most of what the checks install is never imported, so it is compiled only as it is needed.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo app test test-slow lint benchmark

demo: .venv/installed
	$(BIN)/shipsim run

app: .venv/installed
	$(BIN)/shipsim app

test: .venv/installed-test
	$(BIN)/pytest -n auto --dist loadscope

test-slow: .venv/installed-test
	$(BIN)/pytest -m slow

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed-benchmark
	$(BIN)/python benchmarks/run.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing shipsim into .venv, which takes a minute or two."
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[$*]"
	@touch $@
