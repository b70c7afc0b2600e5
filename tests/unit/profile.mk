# SPDX-License-Identifier: GPL-2.0-only

# The test works in a directory of its own, which stands for /etc and for the display.
UNIT_TESTS += profile
profile_SOURCES += tests/unit/profile.c userspace/apply/display.c \
	$(addprefix userspace/config/,fans.c keyfile.c profile.c) \
	$(addprefix userspace/common/,ini.c models.c number.c replace.c span.c sysfs.c text.c util.c)
profile_CFLAGS += $(PRODUCT_CFLAGS) -DKEYFILE_DIR='"./smartlcd"'
