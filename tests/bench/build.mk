# SPDX-License-Identifier: GPL-2.0-only

GUEST_PROGRAMS += bench-encode
bench-encode_SOURCES := tests/bench/encode.c $(addprefix kernel/pixel/,convert.c diff.c photo.c png.c \
	scroll.c)
bench-encode_CFLAGS = $(SHIM_CFLAGS)
bench-encode_DEPS = $(SHIM_HEADERS)
bench-encode_PKGS := libxxhash zlib

# The kernel has no vector instructions.
GUEST_PROGRAMS += bench-photograph
bench-photograph_SOURCES := tests/bench/photograph.c \
	$(addprefix kernel/pixel/,convert.c diff.c jpeg.c photo.c png.c)
bench-photograph_CFLAGS = $(SHIM_CFLAGS) -fno-tree-vectorize
bench-photograph_DEPS = $(SHIM_HEADERS)
bench-photograph_PKGS := libxxhash zlib

GUEST_PROGRAMS += $(if $(filter no,$(CONVERTER)),,bench-vips-floor)
bench-vips-floor_SOURCES := tests/bench/vips-floor.c
bench-vips-floor_CFLAGS := $(CONVERT_CFLAGS)
bench-vips-floor_PKGS := vips gmodule-2.0

.PHONY: bench
bench: test-packages
	$(Q)scripts/install-packages tests/bench/debian-packages.txt
	$(Q)$(MAKE) -s $(PARALLEL) guest-files KERNELS=$(ONE_KERNEL)
	$(Q)$(WITH_RIG) tests/bench/bench.py --kernel $(ONE_KERNEL) $(PROFILE:%=--profile %) $(T)
