# SPDX-License-Identifier: GPL-2.0-only

# The test works in a directory of its own, which stands for /etc and for the display.
UNIT_TESTS += profile
profile_SOURCES += tests/unit/profile.c userspace/ctl/keyfile.c userspace/ctl/profile.c \
	userspace/lib/sysfs.c userspace/lib/text.c userspace/lib/util.c
profile_CFLAGS += -Iuserspace/lib -Iuserspace/ctl -DKEYFILE_DIR='"./smartlcd"'
