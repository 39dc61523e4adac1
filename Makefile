PYTHON ?= python3
BIN := .venv/bin
BENCHMARKS ?= kernels pore_volume voxels costs scaling compiling accuracy recipe commands inversion

.PHONY: test lint docs demo bench lock

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

# The peers are large, and only the benchmarks need them.
.venv-bench/installed: pyproject.toml
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install --quiet --editable ".[bench]"
	touch $@

# Pin the newest releases that pyproject.toml allows, for every platform and Python. Users' installs ignore the pins.
lock:
	$(PYTHON) -m venv build/lock
	build/lock/bin/python -m pip install --quiet --upgrade uv
	build/lock/bin/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --upgrade --quiet \
		--no-annotate --no-emit-package mudrock --custom-compile-command "make lock" --output-file constraints.txt

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site, in build/site. A broken link or anchor fails the build.
docs: .venv/installed
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

test: lint docs
	$(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4

demo: .venv/installed
	mkdir -p build
	rm -f build/well.las
	$(BIN)/mudrock example well -o build/well.las
	$(BIN)/mudrock study build/well.las -o build/study
	$(BIN)/mudrock run clay-water examples/jensen_table2_wet.csv -o build/demo.csv --report build/demo.html

bench: .venv-bench/installed
	for name in $(BENCHMARKS); do echo; PYTHONPATH=tests .venv-bench/bin/python benchmarks/$$name.py || exit; done
