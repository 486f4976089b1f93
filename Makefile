PYTHON ?= python3
# With conda, whose environment is already installed: make book BIN="$CONDA_PREFIX/bin"
VENV_BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
BIN ?= $(VENV_BIN)
INSTALLED := $(if $(filter $(VENV_BIN),$(BIN)),.venv/installed)

export PATH := $(abspath $(BIN)):$(PATH)
# The target verify empties this folder and computes the experiments, which the notebooks then read.
export REPRO_CACHE := $(CURDIR)/_build/results

.PHONY: book lab test verify lint test-built clean

book: verify
	rm -rf _build/html _build/.doctrees _build/jupyter_execute
	$(BIN)/jupyter-book build . --quiet --warningiserror --keep-going > /dev/null
	@tail -n 8 _build/verdicts.txt
	@echo "Open $(CURDIR)/_build/html/index.html"

# JupyterLab moves the sliders only of notebooks that it trusts. Only this machine can connect,
# and only with the token in the address that it prints.
lab: $(INSTALLED)
	$(BIN)/jupyter-trust $(shell sed -n 's|.*file: \(notebooks/.*\)|\1.ipynb|p' _toc.yml)
	$(BIN)/jupyter-lab --ip=127.0.0.1 --LabApp.default_url=/lab/tree/notebooks

test: verify
	$(BIN)/repro verify --profile full > /dev/null
	$(BIN)/pytest -q -n auto --dist loadfile --nbval --nbval-current-env notebooks tests repro

verify: $(INSTALLED)
	rm -rf "$(REPRO_CACHE)"
	mkdir -p _build
	$(BIN)/repro verify > _build/verdicts.txt

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Run make book first.
test-built: $(INSTALLED)
	$(BIN)/pytest -q -n 2 --dist loadfile -m "built or slow" tests

clean:
	rm -rf _build dist

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) .ci/supported_python.py
	$(PYTHON) -m venv .venv
	$(VENV_BIN)/python -m pip install --quiet -c constraints.txt -e ".[peers,dask,notebooks,book,dev]"
	touch $@
