# SPDX-License-Identifier: GPL-2.0-only

UNIT_TESTS += convert
convert_SOURCES += tests/unit/convert.c $(CONVERT_SOURCES) $(libcommon_SOURCES)
convert_CFLAGS += $(CONVERT_CFLAGS) $(libcommon_CFLAGS)
convert_PKGS += $(CONVERT_PKGS) $(libcommon_PKGS)
convert_LDLIBS += -lm $(libcommon_LDLIBS)
