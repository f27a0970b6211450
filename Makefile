# Every target builds .venv first if it is missing or out of date. Needs Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n 2 --dist loadscope
INSTALLED := .venv/installed
PACKAGE := '.[dev,foodweb,dask]'

.PHONY: reports test test-reports lint install lab bench notebooks manual accept pins

reports: $(INSTALLED)
	$(BIN)/piscivore run params/*.yml --out reports
	$(BIN)/python -m piscivore.run.maintain scorecard

test: lint
	$(PYTEST) -m "not reports" --nbval --nbval-current-env --nbval-sanitize-with tests/nbval_sanitize.cfg notebooks tests

test-reports: reports
	$(PYTEST) -m reports tests

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

install: $(INSTALLED)

lab: $(INSTALLED)
	$(BIN)/jupyter lab notebooks

bench: $(INSTALLED)
	$(BIN)/python benchmarks/run.py

notebooks: $(INSTALLED)
	$(BIN)/python -m piscivore.run.maintain notebooks

manual: $(INSTALLED)
	$(BIN)/python docs/update_study_file.py

pins:
	$(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet --editable $(PACKAGE)
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

accept: reports
	$(BIN)/python -m piscivore.run.maintain accept
	cp reports/sf_estuary/figures/uncertainty-population.png reports/readme_figures/estuary.png

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Piscivore needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable $(PACKAGE)
	touch $@
