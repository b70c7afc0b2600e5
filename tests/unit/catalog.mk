# SPDX-License-Identifier: GPL-2.0-only

# All that needs no display.
CATALOG_SOURCES := userspace/ctl/script.c userspace/ctl/script-verbs.c \
	$(filter-out %-send.c,$(wildcard userspace/lib/catalog*.c userspace/lib/commands-*.c)) \
	userspace/lib/text.c userspace/lib/util.c
CATALOG_CFLAGS := -Iuserspace/lib -Iuserspace/ctl

UNIT_TESTS += catalog
catalog_SOURCES += tests/unit/catalog.c $(CATALOG_SOURCES)
catalog_CFLAGS += $(CATALOG_CFLAGS)
