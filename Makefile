PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: demo test test-slow lint smoke benchmarks constraints

demo: $(INSTALLED)
	$(BIN)/foodbank demo

test: $(INSTALLED)
	$(BIN)/pytest -n 2 -m "not slow"

# The slow tests need Chromium on PATH, and FOODBANK_TEST_POSTGRES_URL.
test-slow: $(INSTALLED)
	$(BIN)/pytest -n 2 -m slow --dist loadgroup

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

smoke: $(INSTALLED)
	$(BIN)/python scripts/smoke_test.py

benchmarks: $(INSTALLED)
	status=0; for name in allocation kinds rounds ingest daily_files study waiting; do $(BIN)/python -m benchmarks.$$name || status=1; done; exit $$status

# Pins what is installed now. Upgrade in .venv first.
constraints:
	$(BIN)/pip list --format=freeze --exclude foodbank --exclude pip --exclude setuptools > constraints.txt

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@
