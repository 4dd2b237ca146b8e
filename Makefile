# Each target sets up .venv if need be. The compiled objects are kept in build/, so that only what
# has changed is compiled again.
PYTHON ?= python3
VENV ?= .venv
BUILD ?= build

INSTALL = $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --editable
NATIVE = solver/native/CMakeLists.txt $(wildcard solver/native/*/*pp)

.PHONY: run test test-slow lint benchmark

run: $(VENV)/installed
	$(VENV)/bin/python -m solver run n=14 k=8

test: $(VENV)/installed-for-tests
	$(VENV)/bin/python -m pytest --numprocesses=auto --dist=worksteal

test-slow: $(VENV)/installed-for-tests
	$(VENV)/bin/python -m pytest -m slow

lint: $(VENV)/installed-for-tests
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/python .ci/lint_native.py

benchmark: $(VENV)/installed
	$(VENV)/bin/python -m benchmarks

$(VENV)/dependencies: EXTRAS = build
$(VENV)/dependencies-for-tests: EXTRAS = build,dask,lint,proofs,test

# This installs the package without its compiled modules, for the sake of what it requires.
$(VENV)/dependencies $(VENV)/dependencies-for-tests: pyproject.toml
	@echo "Installing the Python packages into $(VENV): about a minute."
	@rm -f $(VENV)/installed $(VENV)/installed-for-tests
	@$(PYTHON) -m venv $(VENV)
	@SKBUILD_WHEEL_CMAKE=false $(INSTALL) '.[$(EXTRAS)]'
	@touch $(VENV)/dependencies $@

$(VENV)/installed: $(VENV)/dependencies
$(VENV)/installed-for-tests: $(VENV)/dependencies-for-tests

# An isolated build has its tools under a new path each time, and so would compile everything.
$(VENV)/installed $(VENV)/installed-for-tests: $(NATIVE)
	@test -d $(BUILD) && echo "Compiling any C++ that has changed." || \
	  echo "Compiling the C++ into $(BUILD)/, once: about three minutes on one core."
	@SKBUILD_BUILD_DIR='$(BUILD)/{cache_tag}' $(INSTALL) . --no-build-isolation --no-deps
	@touch $(VENV)/installed $@
