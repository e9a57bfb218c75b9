PYTHON ?= python3
CASE ?= pitch_faults
ENGINE ?= auto

BIN := .venv/bin
READY := .venv/.installed

.PHONY: run-case test lint docs plants tune references

run-case: $(READY)
	$(BIN)/windftc run "$(CASE)" --engine "$(ENGINE)"

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(READY)
	$(BIN)/python -m windftc_tools.key_reference > docs/keys.md

plants: $(READY)
	$(BIN)/python -m windftc_tools.linearise

tune: $(READY)
	$(BIN)/python -m windftc_tools.tune

# Needs OpenFAST.
references: $(READY)
	$(BIN)/python -m windftc_tools.regression

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
