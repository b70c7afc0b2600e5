# SPDX-License-Identifier: GPL-2.0-only

# The test works in a directory of its own, which stands for /etc and for the display.
UNIT_TESTS += display-conf
display-conf_SOURCES += tests/unit/display-conf.c $(addprefix userspace/apply/,display.c lights.c) \
	$(addprefix userspace/config/,fans.c keyfile.c display-conf.c) \
	$(addprefix userspace/common/,colour.c ini.c models.c number.c replace.c span.c sysfs.c \
		text.c util.c)
display-conf_CFLAGS += $(PRODUCT_CFLAGS) -DKEYFILE_DIR='"./smartlcd"'
