# `make` builds ./smacofss and libsmacofss.so with a C compiler alone. `make help` lists the rest.

PROGRAM ?= smacofss
LIBRARY := $(patsubst ./%,%,$(dir $(PROGRAM)))libsmacofss.so
BUILD ?= build/release
CFLAGS ?= -O3
PREFIX ?= /usr/local
MPICC ?= mpicc

REQUIRED := -std=c11 -D_GNU_SOURCE -pthread -Ic -Wall -Wextra
# The code needs NaN, tiny numbers and sums in the order written, so these follow the user's flags.
# Contraction is off so that only the kernels fuse multiplications, whatever the compiler.
EXACT := -fno-fast-math -ffp-contract=off -fno-math-errno
# No later flag undoes what these do when linking: they make the CPU take tiny numbers for zero.
FLUSHING := -ffast-math -funsafe-math-optimizations -mdaz-ftz
exactly = $(patsubst -Ofast,-O3,$(filter-out $(FLUSHING),$(1))) $(EXACT)
# `make OPENMP=` gives a program that starts no threads.
OPENMP ?= yes
THREADING := $(if $(OPENMP),,-DONE_THREAD)

MACHINE := $(firstword $(subst -, ,$(shell $(CC) -dumpmachine)))
KERNELS_x86_64 := avx2 avx512
KERNELS_aarch64 := neon
KERNELS_arm64 := neon
FLAGS_avx2 := -mavx2 -mfma
FLAGS_avx512 := -mavx512f -mfma

SOURCES := $(filter-out c/kernels/passes.c c/parallel/transport_mpi.c,$(wildcard c/*/*.c c/*/*/*.c))
KERNEL_OBJECTS := $(patsubst %,$(BUILD)/kernels/passes-%.o,portable $(KERNELS_$(MACHINE)))
OBJECTS := $(KERNEL_OBJECTS) $(SOURCES:c/%.c=$(BUILD)/%.o)
# The library and the program are linked from the same objects, so both give the same bytes.
SHARING := -fPIC -fvisibility=hidden
COMPILE := $(call exactly,$(CC) $(REQUIRED) $(SHARING) $(THREADING) $(CPPFLAGS) $(CFLAGS))
LINK := $(call exactly,$(CC) -pthread $(CFLAGS) $(LDFLAGS))

.DELETE_ON_ERROR:
.PHONY: all lib mpi static install help clean always

all: $(PROGRAM) lib

$(PROGRAM): $(OBJECTS)
	$(LINK) $(OBJECTS) -lm -o $@

lib: $(LIBRARY) ## Build libsmacofss.so, which Python calls; c/api/smacofss.h declares it

$(LIBRARY): $(filter-out $(BUILD)/cli/%,$(OBJECTS))
	$(filter-out -static -static-pie -pie -no-pie,$(LINK)) -shared $^ -lm -o $@

$(KERNEL_OBJECTS): $(BUILD)/kernels/passes-%.o: c/kernels/passes.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) $(FLAGS_$*) -DKERNEL=$* -DKERNEL_$* -MMD -MP -c $< -o $@

$(BUILD)/%.o: c/%.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c $< -o $@

# Another compiler or other flags rebuild everything.
$(BUILD)/flags: always
	@mkdir -p $(@D)
	@echo '$(COMPILE) $(LDFLAGS)' | cmp -s - $@ || echo '$(COMPILE) $(LDFLAGS)' > $@

-include $(OBJECTS:.o=.d)

# All but the transport are the very objects of smacofss, so both give the same bytes.
MPI_OBJECTS := $(OBJECTS:%/transport_none.o=%/transport_mpi.o)
mpi: $(PROGRAM)-mpi ## Build smacofss-mpi, for mpirun and srun; needs mpicc

$(PROGRAM)-mpi: $(MPI_OBJECTS)
	$(call exactly,$(MPICC) -pthread $(CFLAGS) $(LDFLAGS)) $(MPI_OBJECTS) -lm -o $@

$(BUILD)/parallel/transport_mpi.o: c/parallel/transport_mpi.c c/parallel/transport.h $(BUILD)/flags $(BUILD)/mpicc
	@mkdir -p $(@D)
	$(call exactly,$(MPICC) $(REQUIRED) $(CPPFLAGS) $(CFLAGS)) -c $< -o $@

# Loading another MPI module rebuilds it.
$(BUILD)/mpicc: always
	@mkdir -p $(@D)
	@command -v $(firstword $(MPICC)) > $@.new || { rm $@.new; \
		echo '$(MPICC) was not found: load or install an MPI, or give make MPICC=...' >&2; exit 1; }
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

static: ## Build smacofss-static, one file that needs no libraries
	$(MAKE) BUILD=$(BUILD)-static PROGRAM=$(PROGRAM)-static LDFLAGS='$(LDFLAGS) -static' $(PROGRAM)-static

install: all $(wildcard $(PROGRAM)-mpi) ## Install what was built, and the man page, under PREFIX
	install -d '$(DESTDIR)$(PREFIX)/bin' '$(DESTDIR)$(PREFIX)/share/man/man1'
	install -d '$(DESTDIR)$(PREFIX)/lib' '$(DESTDIR)$(PREFIX)/include'
	install -m 755 $(PROGRAM) '$(DESTDIR)$(PREFIX)/bin/smacofss'
	test ! -f $(PROGRAM)-mpi || install -m 755 $(PROGRAM)-mpi '$(DESTDIR)$(PREFIX)/bin/smacofss-mpi'
	install -m 644 docs/smacofss.1 '$(DESTDIR)$(PREFIX)/share/man/man1/smacofss.1'
	install -m 755 $(LIBRARY) '$(DESTDIR)$(PREFIX)/lib/libsmacofss.so'
	install -m 644 c/api/smacofss.h '$(DESTDIR)$(PREFIX)/include/smacofss.h'

clean: ## Remove what was built
	rm -rf build $(LIBRARY) $(PROGRAM) $(PROGRAM)-static $(PROGRAM)-mpi

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' $(filter-out %.d,$(MAKEFILE_LIST)) | expand -t 15

include develop.mk
