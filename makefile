BUILD  ?= build
CC     := mpicc
CFLAGS ?= -O2 -g

PETSC_CFLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I PETSc SLEPc))
PETSC_LIBS   := $(shell pkg-config --libs PETSc SLEPc) -llapack -lblas -lm
COMPILE = $(CC) -std=gnu11 -Wall -Wextra -fPIC -fvisibility=hidden -fno-math-errno -MMD -MP -Iinclude -Isrc $(PETSC_CFLAGS) $(CFLAGS)

# src/moment/residual.c is compiled once for each vector width; src/moment/model.c picks one at run time.
LANES := 1 2 $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),4 8)
LANE_FLAGS_4 := -mavx2 -mfma
LANE_FLAGS_8 := -mavx512f -mfma
KERNEL   := $(wildcard src/moment/residual.c)
LIB_SRC  := $(filter-out $(KERNEL),$(wildcard src/solver/*.c src/moment/*.c src/flow/*.c src/flow/*/*.c))
LIB_OBJ  := $(LIB_SRC:%.c=$(BUILD)/obj/%.o) $(if $(KERNEL),$(LANES:%=$(BUILD)/obj/lanes/%.o))
CLI_OBJ  := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard src/io/*.c src/cli/*.c))
TEST_BIN := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/*.c))

all: $(BUILD)/lib/libnmlm.so $(if $(CLI_OBJ),$(BUILD)/bin/nmlm)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(LANES:%=$(BUILD)/obj/lanes/%.o): $(BUILD)/obj/lanes/%.o: $(KERNEL)
	@mkdir -p $(@D)
	$(COMPILE) -ffp-contract=fast -DLANES=$* $(LANE_FLAGS_$*) -c $< -o $@

$(BUILD)/lib/libnmlm.so: $(LIB_OBJ)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -shared $^ $(PETSC_LIBS) -o $@

$(BUILD)/lib/libinternal.a: $(LIB_OBJ)
	@mkdir -p $(@D)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/bin/nmlm: $(CLI_OBJ) $(LIB_OBJ)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $^ $(PETSC_LIBS) -o $@

$(BUILD)/tests/%: tests/%.c $(BUILD)/lib/libinternal.a
	@mkdir -p $(@D)
	$(COMPILE) -Itests $< $(BUILD)/lib/libinternal.a $(PETSC_LIBS) -o $@

test: all $(TEST_BIN)
	NMLM_BUILD=$(abspath $(BUILD)) /usr/bin/python3 -m pytest -q tests

.PHONY: all test
-include $(LIB_OBJ:.o=.d) $(CLI_OBJ:.o=.d) $(TEST_BIN:=.d)
