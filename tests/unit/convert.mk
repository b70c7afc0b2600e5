# SPDX-License-Identifier: GPL-2.0-only

UNIT_TESTS += convert
convert_SOURCES += tests/unit/convert.c $(CONVERT_SOURCES)
convert_CFLAGS += -Iuserspace/convert
convert_PKGS += $(CONVERT_PKGS)
convert_LDLIBS += -lm

LINT_ONLY += convert-fuzzers
convert-fuzzers_SOURCES += $(wildcard tests/fuzz/fuzz_convert_*.c)
convert-fuzzers_CFLAGS += -Iuserspace/convert
