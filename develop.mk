# The targets that need Python. Each installs what it needs in .venv, at the versions pinned in
# constraints.txt.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORES ?= all
# A worker that is done takes tests from the others, so a few long ones leave no core idle.
PYTEST := $(BIN)/pytest -n auto --dist worksteal
C_FILES := $(wildcard c/*/*.[ch] c/*/*/*.[ch] tests/*/*.c tests/*/*/*.c)

.PHONY: paper test test-sanitized test-portable test-mpi test-page test-cluster test-readers check check-page man format bench fuzz

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Python 3.11 or later is needed; name it with make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[$*]'
	@touch $@

paper: all $(VENV)/has-workflow ## Reproduce the paper's tables and plots in results/
	$(BIN)/snakemake --cores $(CORES)
	@cat results/tables/ekman.md results/tables/morse.md
	@echo 'All tables and plots: results/report.html'

test: all $(VENV)/has-dev ## Run the tests
	$(PYTEST) $(TESTS)

SANITIZE := -O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
test-sanitized: $(VENV)/has-dev ## Run the program's tests under AddressSanitizer and UBSan
	$(MAKE) BUILD=build/sanitized PROGRAM=build/sanitized/smacofss CFLAGS='$(SANITIZE)'
	SMACOFSS_EXECUTABLE='$(CURDIR)/build/sanitized/smacofss' ASAN_OPTIONS=exitcode=99 \
		UBSAN_OPTIONS=exitcode=99 $(PYTEST) -m 'not project and not large' $(TESTS)

test-portable: $(PROGRAM) $(VENV)/has-dev ## Test other compilers and CPUs; needs clang and qemu-user
	$(PYTEST) tests/platforms/portable.py

# Open MPI may then run as root, keeps its traffic on this machine, and looks for no network.
LOCAL_MPI := OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_btl=self,vader \
	OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1 OMPI_MCA_odls_base_sigkill_timeout=0
test-mpi: all mpi $(VENV)/has-dev ## Test smacofss-mpi under mpirun; needs Open MPI
	$(LOCAL_MPI) $(PYTEST) tests/platforms/mpi*.py $(TESTS)

test-cluster: $(PROGRAM) mpi $(VENV)/has-dev $(VENV)/has-slurm ## Run the workflow on a one-node Slurm
	$(LOCAL_MPI) $(BIN)/pytest -x -v tests/platforms/cluster.py

test-page: all $(VENV)/has-browser ## Drive the page in a browser; needs chromium
	$(BIN)/pytest tests/platforms/page.py $(TESTS)

test-readers: $(PROGRAM) $(VENV)/has-dev ## Read 100,000 generated files; AGAINST=PROGRAM compares
	PYTHONPATH=tests $(BIN)/python -m generated.runner 100000 $(if $(AGAINST),--against $(AGAINST))

# Without MPI's headers its transport cannot be analysed.
MPI_HEADERS = $(patsubst -I%,-isystem %,$(filter -I%,$(shell $(MPICC) -show 2> /dev/null)))
ANALYSED = $(filter-out $(if $(MPI_HEADERS),,c/parallel/transport_mpi.c),$(filter %.c,$(C_FILES)))
# A third of the usual search for each function, which halves the time.
ANALYSER := -Xclang -analyzer-config -Xclang max-nodes=75000
check: $(PROGRAM) $(VENV)/has-dev ## Run the linters and the type checker
	$(BIN)/python tests/layers.py $(BUILD)
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	echo $(ANALYSED) | xargs -n 8 -P $$(getconf _NPROCESSORS_ONLN) sh -c \
		'$(BIN)/clang-tidy --quiet "$$@" -- $(REQUIRED) -DKERNEL=portable $(MPI_HEADERS) $(ANALYSER)' \
		clang-tidy
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check workflow

JS_TOOLS := build/js/node_modules/.bin
$(JS_TOOLS)/tsc: develop.mk
	npm install --silent --no-package-lock --prefix build/js typescript@7.1.2 @biomejs/biome@2.6.11
	@touch $@

check-page: $(JS_TOOLS)/tsc ## Lint and type-check the page's scripts; needs npm
	$(JS_TOOLS)/biome check --error-on-warnings
	$(JS_TOOLS)/tsc

man: $(PROGRAM) ## Write the man page, and the docs' list of refusals, from --help
	./$(PROGRAM) --help | awk -f docs/man.awk > docs/smacofss.1
	{ sed '/^<!-- The rest is written by/q' docs/models.md; echo; ./$(PROGRAM) --help --verbose; } > $(BUILD)/models.md
	cp $(BUILD)/models.md docs/models.md

format: $(VENV)/has-dev ## Format all code
	$(BIN)/clang-format -i $(C_FILES)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix --select I .
	$(BIN)/snakefmt workflow

bench: all $(VENV)/has-bench ## Measure speed and memory beside the peers
	if command -v $(firstword $(MPICC)); then $(MAKE) mpi; fi
	$(LOCAL_MPI) PYTHONPATH=workflow/scripts $(BIN)/python workflow/bench/run.py results/bench $(PARTS)

FUZZ_SECONDS ?= 1200
FUZZ_CC ?= clang
fuzz: $(PROGRAM) $(VENV)/has-dev ## Fuzz the readers under sanitizers; needs clang and its runtime
	mkdir -p build/fuzz/corpus
	PYTHONPATH=tests $(BIN)/python tests/fuzz/seeds.py build/fuzz/corpus
	$(FUZZ_CC) $(REQUIRED) $(EXACT) $(SANITIZE) -O2 -fsanitize=fuzzer tests/fuzz/readers.c \
		$(filter $(foreach folder,base parallel pairs schema data read write,c/$(folder)/%),$(SOURCES)) \
		c/kernels/dispatch.c $(KERNEL_OBJECTS) -lm -o build/fuzz/readers
	build/fuzz/readers -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=10 \
		-dict=tests/fuzz/signatures.dict \
		-malloc_limit_mb=1024 -artifact_prefix=build/fuzz/ build/fuzz/corpus tests/data $(wildcard tests/fuzz/finds)
