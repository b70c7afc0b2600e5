# SPDX-License-Identifier: GPL-2.0-only

UNIT_TESTS += convert
convert_SOURCES += tests/unit/convert.c $(CONVERT_SOURCES)
convert_CFLAGS += -Iuserspace/convert
convert_PKGS += $(CONVERT_PKGS)
convert_LDLIBS += -lm
