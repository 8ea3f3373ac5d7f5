# REFERENCE is auto, live or recorded. With live, a missing R is an error.
REFERENCE ?= auto
export REFERENCE

# The gate and the tests start many interpreters, which should not each compile anew.
unexport PYTHONDONTWRITEBYTECODE

# Extra arguments: make parity ARGS="--seed 3", or make test ARGS="-k battery".
ARGS ?=

PY := .venv/bin/python

.PHONY: parity test test-all lint record setup clean

parity: setup
	@$(PY) -m weibull_parity check --reference $(REFERENCE) --out parity-report $(ARGS)

test: setup
	$(PY) -m pytest -n auto --dist loadfile -m "not slow" $(ARGS)

test-all: setup
	$(PY) -m pytest -n auto --dist loadfile $(ARGS)

lint: setup
	$(PY) -m flake8
	$(PY) -m black --check --quiet --diff .
	$(PY) -m mypy

record: setup
	$(PY) -m weibull_parity record $(ARGS)

setup:
	@bash scripts/setup.sh >&2

clean:
	rm -rf .venv .tox .mypy_cache .pytest_cache build dist parity-report
