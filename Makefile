PYTHON ?= python3
BIN := .venv/bin
RUNNABLE := .venv/runnable
INSTALLED := .venv/installed
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt
FIRST_RUN := from ffp.execution.early_worker import compile_usual; compile_usual()

# Libraries are byte-compiled as they are first imported, which spares the many files that never are.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo demo-report demo-cores test pytest lint wheel docs hosts bench

# A batch with a run on each core. Then its report, and one run whose construction has two cores.
demo: $(RUNNABLE)
	$(BIN)/ffp run experiments/quick.toml
	@$(MAKE) --no-print-directory --jobs 2 --output-sync demo-report demo-cores

demo-report:
	$(BIN)/ffp report outputs/quick

demo-cores:
	$(BIN)/ffp solve instances/samples/geom_150.in -D 2 --method grasp --cores 2 --time-limit 2

# Side by side, since the tests begin by waiting for one core to compile the kernels.
test: $(INSTALLED)
	$(MAKE) --no-print-directory --jobs 3 lint wheel pytest

pytest: $(INSTALLED)
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: $(INSTALLED)
	bash .ci/wheel $(BIN)/python

docs: $(RUNNABLE)
	$(INSTALL) -e '.[docs]'
	$(BIN)/python docs/commands.py > docs/commands.md
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/zensical build --strict

# Needs root and iproute2.
hosts: $(INSTALLED)
	$(BIN)/pytest -m hosts tests/hosts

# BENCH names the benchmarks to run; `make bench BENCH=--help` lists them.
bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(BENCH)

$(BIN)/python:
	$(PYTHON) -m venv .venv

# pip uses one core, so another compiles the kernels meanwhile. If that fails, the first run does it.
$(RUNNABLE): pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) numba psutil pydantic
	$(BIN)/python -c '$(FIRST_RUN)' 2> /dev/null & $(INSTALL) -e . && wait
	touch $@

# pip would byte-compile on one core. Like pip, this passes over a library's file that will not compile.
$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	$(BIN)/python -m compileall -qq -j 0 -x '/tests?/' ffp .venv/lib || true
	touch $(RUNNABLE) $@
