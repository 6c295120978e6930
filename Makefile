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
	$(BIN)/ffp solve instances/samples/erdos_60.in -D 2 --method grasp --cores 2 --time-limit 2

test: $(INSTALLED)
	OPENBLAS_NUM_THREADS=1 $(MAKE) --no-print-directory --jobs 3 lint wheel pytest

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

# pip uses one core, so another compiles kernels meanwhile. If that fails, the first run does it.
# The arguments are what to install, and settings for the kernels.
define install
	$(INSTALL) numba psutil pydantic
	$(2) $(BIN)/python -c '$(FIRST_RUN)' 2> /dev/null & $(INSTALL) -e '$(1)' && wait
endef

$(RUNNABLE): pyproject.toml constraints.txt | $(BIN)/python
	$(call install,.)
	touch $@

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/python
	$(call install,.[dev],NUMBA_BOUNDSCHECK=1)
	touch $(RUNNABLE) $@
