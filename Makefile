# Each target installs or builds what it lacks. All that it makes goes under build/.
.PHONY: help demo test retest lint format portability bench validate bindings abi-baseline clean
.PHONY: compiler test-tools python-package configure-all build-all julia

# .ci/run makes its targets side by side, and gives the time at which it began. The linters and the
# other builds then take only the processor time that the tests leave.
ifdef OVERLAP_SINCE
lint portability: private SHELL := nice
lint portability: private .SHELLFLAGS := -n 19 /bin/sh -c
portability: | configure-all
ended = @echo "make $@ ended after $$(($$(date +%s) - $(OVERLAP_SINCE))) s"
else
.NOTPARALLEL:
endif

PYTHON ?= python3
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
# The tests that run at once. Each may use every core.
WORKERS ?= 2

release := build/release
venv := $(CURDIR)/build/venv
python := $(venv)/bin/python
packages := scripts/install-packages.sh
configure := cmake -S . -G Ninja -DCMAKE_CXX_COMPILER_LAUNCHER="$$(command -v ccache)"
prefix := $(CURDIR)/build/prefix

export PATH := $(PATH):$(CURDIR)/build/tools/bin
export CMAKE_BUILD_PARALLEL_LEVEL ?= $(JOBS)
# ccache compiles the core once for this build and for those that the installation tests make.
export CCACHE_BASEDIR := $(CURDIR)
export CCACHE_SLOPPINESS := locale
# pip compiles nothing here, so Python keeps the bytecode of what is used. Container images often
# forbid that, and each of the tests' many processes would then compile Matplotlib anew.
unexport PYTHONDONTWRITEBYTECODE
export PYTHONPYCACHEPREFIX := $(CURDIR)/build/bytecode
run := PYTHONPATH="$(CURDIR)/$(release)/python:$(CURDIR)" "$(python)"
# Tests run side by side, so a thread with nothing to do must sleep.
sharing := OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1
ctest := $(sharing) ctest --output-on-failure --no-tests=error --parallel $(WORKERS) --test-dir
pytest = AMPLUX_PREFIX="$(prefix)" $(sharing) $(run) -m pytest -m "not validation" \
  --numprocesses $(WORKERS) --dist loadfile $(ARGS)
# Any finding ends the program. At -Og the checks take half as long to compile as at -O1. The checks
# of each use of a pointer are left out, as the most costly and much the same as AddressSanitizer's.
UNCHECKED ?= -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr
sanitized := -Og -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
  $(UNCHECKED) -D_GLIBCXX_ASSERTIONS
# Builds a folder whose sources are in batches, or file by file if they do not compile together.
build_batched = cmake --build $(1) -- -k 0 || \
  { echo "Trying again, file by file"; cmake -S . -B $(1) -DAMPLUX_BATCHED= && cmake --build $(1); }

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1:\2/p' Makefile | awk -F: '{printf "%-14s%s\n", $$1, $$2}'

demo: build/venv/demo.group python-package ## Draw the two-stream problem and the spiral galaxy
	$(run) -m examples.python.demo build/demo

test: build/venv/test.group build-all julia ## Run CTest, then pytest against a moved installation
	$(ctest) $(release)
	rm -rf build/unmoved "$(prefix)"
	cmake --install $(release) --prefix "$(CURDIR)/build/unmoved" >/dev/null
	mv build/unmoved "$(prefix)"
	$(pytest)
	$(ended)

retest: ## Run pytest alone, against what the last `make test` built and installed
	@test -d "$(prefix)" || { echo "Nothing is installed yet: run make test first."; exit 1; }
	$(pytest)

lint: build/venv/lint.group configure-all ## Run the formatters' checks, the linters and mypy
	@$(packages) clang-format clang-tidy libomp-dev shellcheck
	"$(python)" -m ruff format --check
	"$(python)" -m ruff check
	"$(python)" -m mypy
	shellcheck .ci/run cmake/*.sh scripts/*.sh
	clang-format --dry-run --Werror $(c_sources)
	"$(python)" scripts/tidy.py $(release)
	$(ended)

format: build/venv/lint.group ## Format the C, C++ and Python sources
	@$(packages) clang-format
	"$(python)" -m ruff format
	clang-format -i $(c_sources)

portability: test-tools ## Test a Serial-only build with sanitizers and contracts; compile for Kokkos 5 and CUDA
	$(configure) -B build/serial -DCMAKE_DISABLE_FIND_PACKAGE_Kokkos=ON -DAMPLUX_OPENMP=OFF \
	  -DAMPLUX_TESTS=ON -DAMPLUX_FORTRAN=OFF -DAMPLUX_WERROR=ON -DAMPLUX_MPI=OFF \
	  -DCMAKE_CXX_FLAGS_RELEASE="$(sanitized)" -DCMAKE_C_FLAGS_RELEASE="$(sanitized)" \
	  -DAMPLUX_SANITIZED=ON -DAMPLUX_BATCHED="amplux_core;unit_tests;capi_tests"
	$(call build_batched,build/serial)
	$(ctest) build/serial
	scripts/check-device-code.sh build/tools/kokkos-5
	$(ended)

bench: build/venv/bench.group python-package ## Measure speed and memory
	$(run) -m bench $(ARGS)

validate: build/venv/test.group python-package ## Run the long tests of the physics
	$(run) -m pytest -m validation $(ARGS)

bindings: build/venv/demo.group ## Generate every language's wrappers and reference tables from amplux.h
	cd bindings/swig && "$(python)" -m generate

abi-baseline: configure-all ## Record the present ABI in capi/amplux.abi
	cmake --build $(release) --target amplux_shared
	scripts/abi.sh record $(release)/libamplux.so capi/amplux.h capi/amplux.abi

clean: ## Delete build/
	rm -rf build

c_sources = $(shell find lib capi bindings examples tests bench \
  -name '*.c' -o -name '*.h' -o -name '*.cpp' -o -name '*.hpp')

compiler:
	@$(packages) g++ cmake ninja-build ccache ca-certificates debian-archive-keyring \
	  libspdlog-dev libfmt-dev libhwy-dev librandom123-dev voro++-dev libhdf5-dev swig \
	  python3-dev python3-venv

test-tools: compiler
	@$(packages) catch2 gfortran pkgconf abigail-tools git libopenmpi-dev openmpi-bin

# Without Julia its tests are skipped, which in CI is a failure.
julia:
	@command -v julia >/dev/null || scripts/install-julia.sh build/tools || \
	  echo "Julia could not be installed. Put one on the PATH to test its package."

build/venv/ready: | compiler
	$(PYTHON) -m venv "$(venv)"
	"$(python)" -m pip install --quiet "pip>=25.1"
	@touch $@

build/venv/%.group: pyproject.toml build/venv/ready
	"$(python)" -m pip install --quiet --no-compile --group $*
	@touch $@

# One pip at a time.
build/venv/lint.group: | build/venv/test.group

python-package: build/venv/ready
	$(configure) -B $(release) -DAMPLUX_PYTHON=ON -DPython_EXECUTABLE="$(python)"
	cmake --build $(release) --target amplux_python

configure-all: build/venv/ready test-tools
	$(configure) -B $(release) -DAMPLUX_PYTHON=ON -DPython_EXECUTABLE="$(python)" \
	  -DAMPLUX_TESTS=ON -DAMPLUX_FORTRAN=ON -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
	  -DAMPLUX_BATCHED="unit_tests;capi_tests"

build-all: configure-all
	$(call build_batched,$(release))
	$(ended)
