# `make demo`, `make test` and `make lint` need only Python 3.11+, and set up .venv themselves.

PYTHON ?= python3
BIN := .venv/bin

# A strict editable install, which mypy needs, links the package file by file. So the stamp of
# an install is named after the list of files, and a new or deleted file calls for another.
FOLDERS := $(wildcard analysis api checker cli compiler examples lang render stdlib)
FILE_LIST := $(shell find *.py $(FOLDERS) -name '*.py' -o -name '*.rpp' -o -name '*.lark' -o -name '*.css' | sort | cksum | tr -cd 0-9)
INSTALLED := .venv/installed-$(FILE_LIST)
INSTALLED_DEV := $(INSTALLED)-dev
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check \
	--constraint constraints.txt --config-settings editable_mode=strict --editable
# As pip does for a wheel. Where Python may not write bytecode, each start would compile rpp anew.
COMPILE := $(BIN)/python -m compileall -q build/__editable__.*

.PHONY: demo test lint bench format picture clean

demo: $(INSTALLED)
	$(BIN)/rpp run-analysis examples/and_or.rpp
	$(BIN)/rpp explain examples/and_or.rpp --reward runtime

test: $(INSTALLED_DEV)
	$(BIN)/pytest -n 2

lint: $(INSTALLED_DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd .venv && bin/mypy --config-file ../pyproject.toml --strict -p rpp
	$(BIN)/lint-imports

format: $(INSTALLED_DEV)
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: $(INSTALLED_DEV)
	$(BIN)/python benchmarks/run.py $(TABLES)

picture: $(INSTALLED)
	$(BIN)/python docs/picture.py

clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("rpp needs Python 3.11 or later; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
	@rm -f .venv/installed-*
	$(INSTALL) .
	@$(COMPILE)
	@touch $@

$(INSTALLED_DEV): pyproject.toml constraints.txt | $(BIN)/pip
	@rm -f .venv/installed-*
	$(INSTALL) '.[dev,lsp,plot,cluster]'
	@$(COMPILE)
	@touch $(INSTALLED) $@
