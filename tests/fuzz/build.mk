# SPDX-License-Identifier: GPL-2.0-only
#
# Two libFuzzer programs, since the driver and the library use the same names.
# run.py lists their targets.

FUZZ_CC ?= clang
FUZZ_PROGRAMS := fuzz-kernel fuzz-user
LINT_ONLY += $(FUZZ_PROGRAMS)

# The driver from its link upwards. Each kernel header that it includes stands for the shim.
FUZZ_DRIVER := $(wildcard kernel/family/*.c kernel/family/*/*.c kernel/pixel/*.c) \
	$(addprefix kernel/core/,backoff.c io.c link.c models.c poll.c recovery.c)
FUZZ_HEADERS := $(addprefix build/fuzz/shim/,smartlcd/trace.h $(filter-out \
	$(patsubst %,linux/%.h,errno input-event-codes ioctl),$(sort $(shell \
	sed -n 's|^.include <\(linux/.*\)>|\1|p' $(FUZZ_DRIVER) kernel/family/*.h \
		kernel/family/*/*.h kernel/include/smartlcd/*.h))))

fuzz-kernel_SOURCES := tests/fuzz/fuzz.c $(wildcard tests/fuzz/kernel/*.c) $(FUZZ_DRIVER)
fuzz-kernel_CFLAGS = -Ibuild/fuzz/shim -Itests/fuzz -Itests/fuzz/kernel $(SHIM_CFLAGS) \
	$(SIM_MODEL_CFLAGS) -Wno-missing-field-initializers -Wno-pointer-sign
fuzz-kernel_PKGS = libxxhash $(SIM_MODEL_PKGS)
fuzz-kernel_LDLIBS := -Wl,--wrap=smartlcd_piece_drawn
fuzz-kernel_DEPS := $(FUZZ_HEADERS)

fuzz-user_SOURCES := tests/fuzz/fuzz.c $(wildcard tests/fuzz/user/*.c) $(CONVERT_SOURCES) \
	$(libcommon_SOURCES) $(filter-out %/discover.c,$(libcore_SOURCES)) \
	$(addprefix userspace/config/,fans.c keyfile.c manifest.c display-conf.c) \
	$(addprefix userspace/ctl/,native/script.c native/script-verbs.c port/request.c) \
	$(addprefix userspace/ctl/term/,emulator.c grid.c parser.c sequences.c) \
	$(addprefix userspace/daemon/,queue.c request.c)
fuzz-user_CFLAGS := -Itests/fuzz $(CONVERT_CFLAGS) -DKEYFILE_DIR='"./smartlcd"'
fuzz-user_PKGS = libtsm $(CONVERT_PKGS)
fuzz-user_LDLIBS := -lm -Wl,--wrap=fsync,--wrap=ioctl,--wrap=slcd_now_ms,--wrap=usleep

build/fuzz/shim/%.h:
	@mkdir -p $(@D)
	$(Q){ $(if $(filter linux/types,$*),echo '#include_next <linux/types.h>';) \
		echo '#include "driver-shim.h"'; } > $@
.SECONDARY: $(FUZZ_HEADERS)
$(patsubst %.c,build/lint/tidy/fuzz-kernel/%.ok,$(fuzz-kernel_SOURCES)): | $(FUZZ_HEADERS)

# Only the product's coverage guides the fuzzer. The driver compares single bytes, which
# are soon guessed, so tracing its comparisons would only slow it down.
FUZZ_CFLAGS := -O1 -gline-tables-only -fsanitize-address-use-after-return=never
fuzz-user_COVERAGE := -fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth
fuzz-kernel_COVERAGE := $(fuzz-user_COVERAGE),trace-cmp,indirect-calls

define fuzz-rule
build/fuzz/obj/$1/%.o: %.c tests/fuzz/build.mk | $($1_DEPS)
	@mkdir -p $$(@D) && $$(SAY) '  CC      $$<'
	$$(Q)$$(FUZZ_CC) $$(FUZZ_CFLAGS) $$(SANITIZE) $$(call cflags,$1) \
		$$(if $$(filter tests/%,$$<),,$$($1_COVERAGE)) -MMD -MP -c -o $$@ $$<
build/fuzz/$1: $($1_SOURCES:%.c=build/fuzz/obj/$1/%.o)
	@$$(SAY) '  LD      $$@'
	$$(Q)$$(FUZZ_CC) $$(SANITIZE) -fsanitize=fuzzer -o $$@ $$^ $$(call ldlibs,$1)
-include $($1_SOURCES:%.c=build/fuzz/obj/$1/%.d)
endef
$(foreach n,$(FUZZ_PROGRAMS),$(eval $(call fuzz-rule,$n)))

# The simulator's own objects, with most names hidden. The fuzzer replaces sim_trace().
build/fuzz/fuzz-kernel: build/fuzz/sim.o
build/fuzz/sim.o: build/bin/smartlcd-sim
	@mkdir -p $(@D)
	$(Q)$(LD) -r -o $@ $(SIM_MODEL_SOURCES:%.c=build/obj/smartlcd-sim/%.o)
	$(Q)objcopy --wildcard -G 'sim_*' -G 'i2c_*' -G 'spi_*' --weaken-symbol sim_trace $@

.PHONY: fuzz fuzz-programs
fuzz-programs: $(FUZZ_PROGRAMS:%=build/fuzz/%)

fuzz:
	$(Q)scripts/install-packages $(BUILD_PACKAGES) tests/fuzz/packages.txt \
		tests/unit/kernel/packages.txt
	$(Q)$(MAKE) -s $(PARALLEL) fuzz-programs
	$(Q)$(PYTHON) tests/fuzz/run.py $(RUNS:%=--runs %) $(T)
