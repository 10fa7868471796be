PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps

.PHONY: serve test test-lowest lint lint-page lint-containers load lock

serve: $(VENV)/.runtime
	$(BIN)/manyways serve $(ARGS)

# Three processes suit two cores, as the tests of the service often wait.
# Bytecode is written first, as the many servers that they start would else each compile the source where that is off.
test: $(VENV)/.dev
	$(BIN)/python -m compileall -q cli maps migrations service solver
	MANYWAYS_OFFLINE=1 $(BIN)/python -c "from manyways.solver.warm import warm; warm()"
	MANYWAYS_OFFLINE=1 $(BIN)/pytest -n 3 --dist loadfile $(ARGS)

# The tests on the least version of each dependency that pyproject.toml allows. Needs uv on PATH.
# The test of release one's surface reads the internals of the locked Typer, so it is left out.
LOWEST := $(VENV)-lowest
test-lowest:
	uv venv --quiet --clear --seed --python $(PYTHON) $(LOWEST)
	uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct pyproject.toml --extra gis -o $(LOWEST)/lowest.txt > /dev/null
	uv pip install --quiet --python $(LOWEST) -r $(LOWEST)/lowest.txt --group dev -e .
	MANYWAYS_OFFLINE=1 $(LOWEST)/bin/python -c "from manyways.solver.warm import warm; warm()"
	MANYWAYS_OFFLINE=1 $(LOWEST)/bin/pytest --ignore tests/release_one $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Needs Node.js 20 or later, which nothing else does.
lint-page: node_modules/.package-lock.json
	npm run --silent lint

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

lint-containers: $(VENV)/.operations
	$(BIN)/hadolint Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

load: $(VENV)/.operations
	MANYWAYS_OFFLINE=1 $(BIN)/python -m benchmarks.load.soak $(ARGS)

# Needs uv on PATH. Pins stay as they are unless ARGS=--upgrade.
COMPILE := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
lock:
	$(COMPILE) pyproject.toml --extra gis --group dev -o requirements/dev.lock $(ARGS)
	$(COMPILE) pyproject.toml --extra gis -c requirements/dev.lock -o requirements/runtime.lock
	$(COMPILE) --group operations -c requirements/dev.lock -o requirements/operations.lock

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Manyways needs Python 3.11 or later: name one with PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: requirements/runtime.lock pyproject.toml | $(BIN)/python
	@echo "Installing Manyways into $(VENV) ..."
	$(INSTALL) -r requirements/runtime.lock
	$(INSTALL) -e .
	@touch $@

$(VENV)/.dev: requirements/dev.lock $(VENV)/.runtime
	$(INSTALL) -r requirements/dev.lock
	@touch $@

$(VENV)/.operations: requirements/operations.lock $(VENV)/.runtime
	$(INSTALL) -r requirements/operations.lock
	@touch $@
