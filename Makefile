PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check

# `make test COVERAGE=1`. SlipCover costs far less than a tracer, but Numba cannot compile the probes that it inserts.
ifdef COVERAGE
KERNELS := $(shell grep -rlE --include='*.py' 'numba|linesim\.compiled' linesim | paste -sd, -)
COVER := -m slipcover --source linesim --omit $(KERNELS) --skip-covered --missing-width 40
endif

.PHONY: run test test-lowest lint docs examples gallery clean

run: .venv/.product
	$(BIN)/linesim run scenarios/engine-line.yaml

test: .venv/.tools
	$(BIN)/python $(COVER) -m pytest -q -n 2
	$(if $(COVER),@echo 'Compiled kernels are not traced: their modules are left out above. Nor are subprocesses followed.')

# The suite on the oldest versions that pyproject.toml allows. The tools for testing stay the newest.
LOWEST ?= .venv-lowest
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check -c $(LOWEST)/constraints.txt -e '.[test]'
	$(LOWEST)/bin/python -m pytest -q -n 2

lint: .venv/.tools .ci/eslint/node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node .ci/eslint/lint.mjs

docs: .venv/.docs
	$(BIN)/mkdocs build --strict

examples: .venv/.docs
	mkdir -p plots/examples
	cd plots/examples && for each in ../../examples/*.py; do MPLBACKEND=agg ../../$(BIN)/python $$each || exit; done

gallery: .venv/.product
	$(BIN)/python plots/gallery/make.py

clean:
	rm -rf .venv .venv-lowest dist site .ci/eslint/node_modules

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "linesim needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(INSTALL) -e .
	@touch $@

.venv/.tools: pyproject.toml | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	@touch $@ .venv/.product

.venv/.docs: pyproject.toml | $(BIN)/python
	$(INSTALL) -e '.[docs]'
	@touch $@ .venv/.product

.ci/eslint/node_modules: .ci/eslint/package-lock.json
	cd .ci/eslint && npm ci --ignore-scripts --loglevel=error
	@touch $@
