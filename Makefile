PYTHON ?= $(or $(wildcard .venv/bin/python),python3)
PROFILE ?= paper
FLAGS ?=

BIN := .venv/bin
SIDE_BY_SIDE := --numprocesses=auto --dist=worksteal
NOT_NUMERICAL := api checkpoint contract portable structure

.PHONY: book pdf serve test lab setup setup-dev arithmetic-test browser-test released-test verify reference manual faults lint bench bench-browser requirements

book:
	$(PYTHON) tasks.py book --profile $(PROFILE) $(FLAGS)

serve:
	$(PYTHON) tasks.py serve $(FLAGS)

test:
	$(PYTHON) tasks.py test

lab:
	$(PYTHON) tasks.py lab $(FLAGS)

setup:
	@$(PYTHON) tasks.py setup

setup-dev:
	@$(PYTHON) tasks.py setup dev

# As an old x86 processor computes: NumPy without its vector instructions, and another BLAS kernel.
arithmetic-test: export NPY_DISABLE_CPU_FEATURES = X86_V3
arithmetic-test: export OPENBLAS_CORETYPE = Nehalem
arithmetic-test:
	$(PYTHON) tasks.py test tests/library gacore $(NOT_NUMERICAL:%=--ignore-glob='tests/library/*test_%.py')

# These read the site that `make book` wrote.
pdf: setup-dev
	$(BIN)/python book/pdf/write.py $(FLAGS)

browser-test: setup-dev
	@$(PYTHON) tasks.py setup lab
	$(BIN)/pytest $(SIDE_BY_SIDE) tests/browser/test_*.py

released-test: PROFILE = quick
released-test: setup
	RELEASED_PROFILE=$(PROFILE) $(BIN)/pytest $(SIDE_BY_SIDE) tests/released/*.py

verify: setup
	$(BIN)/gacore verify

reference: setup
	$(BIN)/gacore verify --refresh
	$(MAKE) manual

manual: setup
	$(BIN)/python docs/generate.py

faults: setup
	$(BIN)/python tests/faults.py $(FLAGS)

lint: setup-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd book/live && npm ci --silent && npm run --silent lint
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format CITATION.cff

bench: setup
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraint requirements.txt --editable ".[bench]"
	$(BIN)/python benchmarks/speed.py

bench-browser: setup-dev
	$(BIN)/python benchmarks/browser.py

PIN := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make requirements"

requirements: setup
	$(PIN) --extra book --extra cluster --extra test --output-file requirements.txt
	$(PIN) --extra lab --constraint requirements.txt --output-file requirements-lab.txt
	$(PIN) --extra dev --constraint requirements.txt --output-file requirements-dev.txt
