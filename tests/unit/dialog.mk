# SPDX-License-Identifier: GPL-2.0-only

# All of a dialog but its commands, which need a display.
DIALOG_SOURCES := $(filter-out %/ask.c %/message.c %/present.c,$(wildcard userspace/ctl/dialog/*.c)) \
	$(wildcard $(addprefix userspace/ctl/panel/,canvas.c signs.c typeface*.c)) \
	tests/unit/dialog-script.c

# The system tests run it on the host.
GUEST_PROGRAMS += dialog-picture
dialog-picture_SOURCES += tests/system/dialog-picture.c userspace/ctl/panel/canvas-png.c \
	$(DIALOG_SOURCES)
dialog-picture_CFLAGS += $(PRODUCT_CFLAGS)
dialog-picture_LDLIBS += -lm
dialog-picture_USES += libmedia libcommon

UNIT_TESTS += dialog-views
dialog-views_SOURCES += tests/unit/dialog-views.c $(DIALOG_SOURCES)
dialog-views_CFLAGS += $(PRODUCT_CFLAGS)
dialog-views_LDLIBS += -lm -Wl,--wrap=typeface_draw
dialog-views_USES += libmedia libcommon

UNIT_TESTS += dialog-states
dialog-states_SOURCES += tests/unit/dialog-states.c tests/unit/dialog-script.c \
	$(addprefix userspace/ctl/dialog/,dialog.c fields.c line.c prose.c) \
	$(addprefix userspace/common/,number.c util.c)
dialog-states_CFLAGS += $(PRODUCT_CFLAGS)
