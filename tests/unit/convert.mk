# SPDX-License-Identifier: GPL-2.0-only

UNIT_TESTS += convert
convert_SOURCES += tests/unit/convert.c $(CONVERT_SOURCES) userspace/common/span.c \
	userspace/common/util.c
convert_CFLAGS += $(CONVERT_CFLAGS)
convert_PKGS += $(CONVERT_PKGS)
convert_LDLIBS += -lm
