PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
JOBS ?= 1
SEEDS ?= 200000 3000

.PHONY: paper test lint fuzz mutation survivors benchmark derivations notebooks

paper: $(VENV)/.main
	$(BIN)/exactsub paper --out report

test: $(VENV)/.test
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

fuzz: $(VENV)/.main
	$(BIN)/python tests/cross_check.py $(SEEDS)

# MODULES="kernels.balls notation" chooses among the modules that pyproject.toml lists for mutmut.
# It starts afresh, because mutmut would keep verdicts that an edited test no longer earns.
mutation: $(VENV)/.mutation
	rm -rf build/mutants
	nice $(BIN)/mutmut run --max-children $(JOBS) $(patsubst %,'exactsub.%.*',$(MODULES))

# The diff of each mutant in the last run that no test noticed, or that no test reached.
survivors: $(VENV)/.mutation
	@$(BIN)/mutmut results | awk -F: '/: (survived|no tests)$$/ {print $$1}' \
		| while read -r mutant; do $(BIN)/mutmut show "$$mutant"; done

benchmark: $(VENV)/.main
	$(BIN)/python benchmarks/whole_jobs.py
	$(BIN)/python benchmarks/run.py
	$(BIN)/python benchmarks/estimates.py
	$(BIN)/python benchmarks/identities.py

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

$(VENV)/.test $(VENV)/.lint $(VENV)/.mutation: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
