# Each target makes its own .venv, and needs only Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
# Most of what the checks install is never imported, so it is compiled only as it is needed.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo app test test-bounds test-wheel test-slow lint benchmark

demo: .venv/installed
	$(BIN)/shipsim run

app: .venv/installed
	$(BIN)/shipsim app

test: .venv/installed-test
	$(BIN)/pytest -n auto --dist loadscope

# Kernels check no bounds, so their tests run again with the checks on. Numba would not tell checked
# machine code from unchecked, so it is kept in a folder of its own. The test that is left out
# needs the machine code to be beside the source.
test-bounds: .venv/installed-test
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(CURDIR)/.venv/bounds-checked $(BIN)/pytest -q \
		tests/walking tests/infection tests/compartments tests/network/test_process.py \
		-k "not recompiles_nothing"

test-wheel: .venv/installed-test
	$(BIN)/pytest -q -m slow "tests/test_package.py::test_a_clean_install_runs_outside_the_checkout[wheel]"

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
