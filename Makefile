# Each target first sets up what it needs in .venv. It takes Python 3.11 or later and a C++20 compiler.
PYTHON ?= python3
VENV := .venv
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)
# Packages are installed without bytecode, as few of their modules are used. Those must be free to cache theirs.
unexport PYTHONDONTWRITEBYTECODE

SOURCES := $(shell find cpp bindings -type f) CMakeLists.txt
CXX_FILES := $(shell find cpp bindings examples -name '*.[ch]pp' -o -name '*.[ch]')
CORES := $(shell getconf _NPROCESSORS_ONLN)
BUILD := --no-build-isolation --config-settings=build-dir=build/dev

.PHONY: demo test sanitize wheel bench docs lint format clean

demo: $(VENV)/installed
	windtwin demo --out demo

test: $(VENV)/installed
	ctest --test-dir build/dev/cpp --output-on-failure --no-tests=error
	pytest

lint: $(VENV)/installed
	ruff check .
	ruff format --check .
	mypy
	clang-format --dry-run --Werror $(CXX_FILES)
	sed -n 's/^ *"file": "\(.*\)",*$$/\1/p' build/dev/compile_commands.json | xargs -P $(CORES) -n 1 clang-tidy --quiet -p build/dev

# The engine alone, as a host would build it.
sanitize: $(VENV)/tools
	set -e; for kinds in address,undefined thread; do \
	  cmake -S cpp -B build/$${kinds%,*} -G Ninja -DCMAKE_BUILD_TYPE=Sanitized -DCMAKE_CXX_FLAGS='-Og -g1 -DNDEBUG' \
	    -DWINDTWIN_SANITIZE=$$kinds -DWINDTWIN_TESTS=ON -DPython_EXECUTABLE=$(CURDIR)/$(VENV)/bin/python; \
	  cmake --build build/$${kinds%,*} --parallel $(CORES); \
	  ctest --test-dir build/$${kinds%,*} --output-on-failure --no-tests=error --parallel $(CORES); \
	done

# The wheel and the sdist, in dist/. The wheel then runs the demo in an environment of its own.
wheel: $(VENV)/installed
	rm -rf dist
	python -m build --no-isolation --sdist
	python -m pip wheel --quiet --no-deps --wheel-dir dist $(BUILD) .
	python .ci/check_wheel.py dist

# BENCH passes options to pytest, such as BENCH='-k rainflow'.
bench: $(VENV)/peers
	pytest benchmarks --benchmark-json=build/benchmarks.json --benchmark-quiet $(BENCH)
	python benchmarks/summary.py build/benchmarks.json

docs: demo
	python docs/python_reference.py
	python docs/picture.py demo

format: $(VENV)/installed
	ruff format .
	clang-format -i $(CXX_FILES)

$(VENV)/tools: pyproject.toml
	test -x $(VENV)/bin/python || $(PYTHON) -m venv $(VENV)
	python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['build-system']['requires'], sep='\n')" > $@.txt
	python -m pip install --quiet --requirement $@.txt cmake ninja
	touch $@

# One build serves the extension, the engine's tests and clang-tidy.
$(VENV)/installed: $(VENV)/tools $(SOURCES)
	python -m pip install --quiet --no-compile $(BUILD) --editable '.[dev,rosco]' \
	  --config-settings=cmake.define.WINDTWIN_TESTS=ON --config-settings=cmake.define.CMAKE_EXPORT_COMPILE_COMMANDS=ON \
	  --config-settings=cmake.define.WINDTWIN_WERROR=$(if $(CI),ON,OFF)
	touch $@

$(VENV)/peers: $(VENV)/installed
	python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']['bench'], sep='\n')" > $@.txt
	python -m pip install --quiet --requirement $@.txt
	touch $@

clean:
	rm -rf $(VENV) build dist
