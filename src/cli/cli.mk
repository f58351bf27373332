# What the program needs beyond the library: HDF5, and the cases, which are built in so that it runs from anywhere.
override CPPFLAGS += -I$(BUILD)/generated $(patsubst -I%,-isystem %,$(call petsc_variable,HDF5_INCLUDE))
CLI_LIBS  += $(call petsc_variable,HDF5_LIB) -ldl
CASES     := $(sort $(basename $(notdir $(wildcard options/*.opts))))
GENERATED += $(BUILD)/generated/cases.inc

# Each file becomes {"name", "line\n" ...}, an entry of a C array.
$(BUILD)/generated/cases.inc: $(CASES:%=options/%.opts) options src/cli/cli.mk
	$(call quiet,GEN) for name in $(CASES); do \
	  echo "{\"$$name\","; tr -d '\r' < options/$$name.opts | sed 's/[\\"]/\\&/g; s/.*/"&\\n"/'; echo '},'; \
	done > $@

$(BUILD)/obj/src/cli/cases.o: $(BUILD)/generated/cases.inc
