PYTHON ?= python3
PORT ?= 8501
BENCHMARKS ?= fits scaling transfers automatic holidays reading opening redraw learning
BIN := .venv/bin

.PHONY: run install test studies lint bench

run: .venv/.installed
	$(BIN)/boxjenkins --port $(PORT)

install: .venv/.installed-dev

# Compiled first, so that the test workers and their servers do not each do it.
# In the files' own order the slow browser tests come first, and a worker starts its browser and server only once.
test: install
	$(BIN)/python -c "from engine.warmup import warm_up; warm_up()"
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder -m "not slow"

# The simulation studies. Status 5 means only that no test is marked.
studies: install
	$(BIN)/python -c "from engine.warmup import warm_up; warm_up()"
	$(BIN)/python -m pytest --numprocesses 2 -m slow || [ $$? -eq 5 ]

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# One after another, so that none takes a core from the next. R and Chromium come from the system.
bench: install .venv-rivals/.installed
	set -e; for name in $(BENCHMARKS); do printf '\n== %s\n' $$name; $(BIN)/python -m benchmarks.$$name; done

.venv-rivals/.installed: benchmarks/rivals/requirements.txt
	$(PYTHON) -m venv .venv-rivals
	.venv-rivals/bin/python -m pip install --quiet --requirement $<
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --requirement requirements.txt --editable .
	@touch $@

.venv/.installed-dev: requirements-dev.txt .venv/.installed
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	@touch $@
