PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-quick lint wheel-check screenshot benchmark mutation

demo: .venv/has-package
	$(BIN)/nominate-or demo --size 6

# With COVERAGE=1, as in CI, it also fails if the tests reach too little of the code.
test: .venv/has-test
	$(BIN)/pytest -q -n auto $(if $(COVERAGE),--cov --cov-report=term:skip-covered)

test-quick: .venv/has-test
	$(BIN)/pytest -q -n auto --quick

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The wheel must carry its presets and templates, so it is run far from the checkout.
wheel-check: .venv/has-lint
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	$(BIN)/python -m build --wheel --outdir "$$scratch" . >/dev/null; \
	$(PYTHON) -m venv "$$scratch/env"; cd "$$scratch"; \
	env/bin/pip install --quiet ./*.whl; \
	env/bin/nominate-or demo --out plan.json >/dev/null; \
	env/bin/nominate-or report plan.json --out plan.html

# The README's picture of the report. It needs Chromium.
screenshot: .venv/has-test
	$(BIN)/python -m benchmarks.screenshot

benchmark: .venv/has-benchmark
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.slow_line
	$(BIN)/python -m benchmarks.few_papers 0daa920

# Slow, so outside CI. What it lists at the end are changes to the code that no test noticed.
mutation: .venv/has-mutation
	$(BIN)/mutmut run
	$(BIN)/mutmut results

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-package: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
