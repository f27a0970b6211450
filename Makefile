# Every target builds .venv first if it is missing or out of date. Needs Python 3.11 or later.
PYTHON ?= python3
SCRIPTS := $(if $(filter Windows_NT,$(OS)),Scripts,bin)
BIN := .venv/$(SCRIPTS)
LOWEST := .venv-lowest/$(SCRIPTS)
PYTEST := $(BIN)/pytest -q -n 2 --dist loadscope
INSTALLED := .venv/installed
PACKAGE := '.[dev,foodweb,dask,app,docs]'
# Newer ones need Python 3.11.5, or have no wheel for Intel Macs or Windows on ARM.
PORTABLE := 'soupsieve<3' 'nbconvert<7.18' 'argon2-cffi-bindings<26'

.PHONY: reports test-quick test test-reports test-lowest lint install lab app bench notebooks manual docs pictures accept pins

reports: $(INSTALLED)
	$(BIN)/piscivore run params/*.yml --out reports
	$(BIN)/python -m tools.maintain scorecard

test-quick: $(INSTALLED)
	$(PYTEST) -m "not reports and not slow" --doctest-modules lib tests

test: lint
	$(PYTEST) -m "not reports" --doctest-modules --nbval --nbval-current-env --nbval-sanitize-with tests/nbval_sanitize.cfg notebooks lib tests

test-reports: reports
	$(PYTEST) -m reports tests

# The oldest version of each dependency that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	$(LOWEST)/python -m pip install --quiet uv
	$(LOWEST)/uv pip install --quiet --python .venv-lowest --resolution lowest-direct --only-binary :all: --editable $(PACKAGE)
	$(LOWEST)/pytest -q -n 2 --dist loadscope -m "not reports" tests

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

install: $(INSTALLED)

lab: $(INSTALLED)
	$(BIN)/jupyter lab notebooks

app: $(INSTALLED)
	$(BIN)/piscivore app

bench: $(INSTALLED)
	$(BIN)/python benchmarks/run.py

notebooks: $(INSTALLED)
	$(BIN)/python -m tools.maintain notebooks

manual: $(INSTALLED)
	$(BIN)/python docs/update_settings.py
	$(BIN)/python docs/update_api.py
	$(BIN)/python docs/update_glossary.py

# Built afresh each time, so that no warning hides in a page that was not read again.
docs: $(INSTALLED)
	rm -rf build/docs build/doctrees
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs --doctree-dir build/doctrees . build/docs
	@echo "Open build/docs/index.html"

pictures: $(INSTALLED)
	$(BIN)/python -m tools.manual_pictures

pins:
	$(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet --editable $(PACKAGE) $(PORTABLE)
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

accept: reports
	$(BIN)/python -m tools.maintain accept

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Piscivore needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable $(PACKAGE)
	touch $@
