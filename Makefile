PYTHON ?= python3
BIN := .venv/bin
PLAIN := .venv/.plain
DEV := .venv/.ready

.PHONY: demo test lint docs

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(PLAIN): pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

$(DEV): pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ $(PLAIN)

demo: $(PLAIN)
	$(BIN)/felt-inverse demo --out out

test: $(DEV)
	$(BIN)/python -m pytest -n auto --dist loadfile

lint: $(DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python tools/catalogue.py --check

docs: $(DEV)
	$(BIN)/sphinx-build --fail-on-warning --quiet docs build/site
