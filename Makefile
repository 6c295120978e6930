PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: demo test pytest lint wheel bench

demo: $(INSTALLED)
	$(BIN)/ffp run experiments/quick.toml
	$(BIN)/ffp report outputs/quick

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

# BENCH names the benchmarks to run; `make bench BENCH=--help` lists them.
bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(BENCH)

# pip would byte-compile on one core. Like pip, this passes over a library's file that will not compile.
$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt -e '.[dev]'
	$(BIN)/python -m compileall -qq -j 0 -x '/tests?/' ffp .venv/lib || true
	touch $@
