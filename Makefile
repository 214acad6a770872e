PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
DEV_INSTALLED := .venv/.installed-dev

.PHONY: demo test test-slow lint smoke pins benchmarks constraints

demo: $(INSTALLED)
	$(BIN)/foodbank demo

test: $(DEV_INSTALLED)
	$(BIN)/pytest -n 2 -m "not slow"

# The slow tests need Chromium on PATH, and FOODBANK_TEST_POSTGRES_URL. Several wait for a schedule,
# so three at a time keep two cores busy. One needs FOODBANK_TEST_LEAST_SQLITE, as .ci/run sets it.
test-slow: $(DEV_INSTALLED)
	$(BIN)/pytest -n 3 -m slow --dist loadgroup

lint: $(DEV_INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

smoke: $(DEV_INSTALLED)
	$(BIN)/python -m scripts.smoke_test

pins: $(DEV_INSTALLED)
	$(BIN)/python -m scripts.check_pins

# YEARS names a folder of real years for benchmarks/warehouse_years.py, which skips without it.
benchmarks: $(DEV_INSTALLED)
	status=0; for name in allocation kinds rounds ingest daily_files shipments deliveries county_nation study waiting; do $(BIN)/python -m benchmarks.$$name || status=1; done; \
	$(BIN)/python -m benchmarks.against_release $(RELEASE) || status=1; \
	$(BIN)/python -m benchmarks.reserve $(MONTHS) || status=1; \
	for name in county_months county_weeks keep_share; do $(BIN)/python -m benchmarks.$$name $(YEARS) || status=1; done; \
	$(BIN)/python -m benchmarks.warehouse_years $(YEARS) || status=1; exit $$status

# Pins what pyproject.toml has gained, for every system, and keeps the other pins.
# To move one: make constraints UPGRADE=pandas
constraints: $(DEV_INSTALLED)
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --system-certs --no-python-downloads \
		--quiet --no-header --no-annotate $(UPGRADE:%=--upgrade-package %) --output-file constraints.txt

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) scripts/install.py
	@touch $@

$(DEV_INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) scripts/install.py dev
	@touch $@ $(INSTALLED)
