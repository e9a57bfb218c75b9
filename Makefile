PYTHON ?= python3
CASE ?= pitch_faults
ENGINE ?= auto
COUNT ?= 300

BIN := .venv/bin
RUNS := .venv/.runs
READY := .venv/.installed

.PHONY: run-case test lint docs plants tune references properties mutation

run-case: $(RUNS)
ifeq ($(ENGINE),openfast)
	$(BIN)/windftc install openfast
endif
	$(BIN)/windftc run "$(CASE)" --engine "$(ENGINE)"

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

docs: $(READY)
	$(BIN)/python -m tools.studies.key_reference > docs/keys.md
	$(BIN)/python -m tools.studies.case_schema > openfast_cases/case.schema.json

plants: $(READY)
	$(BIN)/python -m tools.studies.linearise

tune: $(READY)
	$(BIN)/python -m tools.studies.tune

# Needs OpenFAST. For example: make references ONLY="learnt stop"
references: $(READY)
	$(BIN)/python -m tools.studies.regression $(ONLY)

properties: $(READY)
	$(BIN)/python -m tools.studies.properties $(COUNT)

# For example: make mutation OPTIONS="--seed 7 --count 30 --areas supervisor"
mutation: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[mutation]"
	$(BIN)/python -m tools.studies.mutation $(OPTIONS)

# pip would byte-compile the packages' own tests too, on one core. This spares both time and room.
define install
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --editable "$(1)"
	-$(BIN)/python -m compileall -qq -j0 -x '$(SELDOM_IMPORTED)' .venv/lib $(SOURCES)
endef
SELDOM_IMPORTED := /(tests?|bokeh|fontTools|mypyc?|narwhals|tornado)/
SOURCES := controller bindings tools openfast_cases

# All that a user needs.
$(RUNS): pyproject.toml
	$(call install,.)
	touch $@

# And the tools of development.
$(READY): pyproject.toml
	$(call install,.[dev])
	touch $(RUNS) $@
