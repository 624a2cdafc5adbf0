PYTHON ?= python3
BIN = .venv/bin

.PHONY: run test lint bench bench-all

run: .venv/requirements.done
	$(BIN)/doems serve $(ARGS)

test: .venv/requirements-dev.done
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/requirements-dev.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: .venv/requirements-dev.done
	$(BIN)/python -m benchmarks.fans

bench-all: bench
	for name in recovery screens graded corrections selection designs interactions site kept studies large census load limits projection; do $(BIN)/python -m benchmarks.$$name || exit; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "DoEMS needs Python 3.11+: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/%.done: %.txt requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r $< -e .
	@touch $@
