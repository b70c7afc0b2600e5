# SPDX-License-Identifier: GPL-2.0-only

# The terminal without a display.
UNIT_TESTS += term
term_SOURCES += $(wildcard tests/unit/term/*.c) \
	$(addprefix userspace/ctl/panel/,canvas.c signs.c typeface.c) \
	$(addprefix userspace/ctl/term/,child.c emulator.c grid.c grid-paint.c parser.c sequences.c) \
	$(libmedia_SOURCES) $(libcommon_SOURCES)
term_CFLAGS += $(libcommon_CFLAGS)
term_PKGS += libtsm $(libmedia_PKGS) $(libcommon_PKGS)
term_LDLIBS += -lm -lutil $(libcommon_LDLIBS)
