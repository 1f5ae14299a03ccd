PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: paper test lint benchmark derivations notebooks

paper: $(VENV)/.main
	$(BIN)/exactsub paper --out report

test: $(VENV)/.test
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: $(VENV)/.main
	$(BIN)/python benchmarks/run.py

derivations: $(VENV)/.main
	for script in derivations/*.py; do $(BIN)/python $$script > $${script%.py}.new \
		&& mv $${script%.py}.new $${script%.py}.tex || exit 1; done

notebooks: $(VENV)/.test
	$(BIN)/python notebooks/refresh.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.main: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
