# SPDX-License-Identifier: GPL-2.0-only

UNIT_TESTS += catalog
catalog_SOURCES += tests/unit/catalog.c $(addprefix userspace/ctl/native/,script.c script-verbs.c) \
	$(libcore_SOURCES) $(libcommon_SOURCES)
catalog_CFLAGS += $(PRODUCT_CFLAGS)
catalog_PKGS += libudev
