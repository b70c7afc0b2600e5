# SPDX-License-Identifier: GPL-2.0-only
#
# The library, the driver and the simulator in one program, from the fuzzers' objects.

LINT_ONLY += lossy-kernel lossy-user
lossy-kernel_SOURCES := tests/lossy/device.c
lossy-kernel_CFLAGS = $(fuzz-kernel_CFLAGS)
lossy-kernel_PKGS = $(fuzz-kernel_PKGS)
lossy-kernel_DEPS := $(FUZZ_HEADERS)
lossy-user_SOURCES := tests/lossy/main.c
lossy-user_CFLAGS = $(fuzz-user_CFLAGS)
build/lint/tidy/lossy-kernel/tests/lossy/device.ok: | $(FUZZ_HEADERS)

LOSSY_KERNEL := $(FUZZ_DRIVER) tests/lossy/device.c tests/fuzz/fuzz.c \
	$(addprefix tests/fuzz/kernel/,module.c rig.c runtime.c)
LOSSY_USER = $(libcommon_SOURCES) $(filter-out %/discover.c,$(libcore_SOURCES)) \
	tests/lossy/main.c $(addprefix tests/fuzz/user/,discovery.c host.c)

build/fuzz/lose-each-byte: $(LOSSY_KERNEL:%.c=build/fuzz/obj/fuzz-kernel/%.o) \
			   $(LOSSY_USER:%.c=build/fuzz/obj/fuzz-user/%.o) build/fuzz/sim.o
	@$(SAY) '  LD      $@'
	$(Q)$(FUZZ_CC) $(SANITIZE) -o $@ $^ $(call ldlibs,lossy-kernel) $(fuzz-user_LDLIBS)
-include $(wildcard build/fuzz/obj/*/tests/lossy/*.d)
