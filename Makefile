PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test quick lint gallery docs benchmark

demo: .venv/installed
	$(BIN)/geoint demo

test: .venv/installed-test
	$(BIN)/pytest -n auto

quick: .venv/installed-test
	$(BIN)/pytest -n auto -m "not slow"

lint: .venv/installed-lint .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

gallery: .venv/installed
	$(BIN)/python data/build_gallery.py

docs: .venv/installed-docs
	$(BIN)/python docs/build.py
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . site

benchmark: .venv/installed-benchmark
	$(BIN)/python benchmarks/run.py

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
