# SPDX-License-Identifier: GPL-2.0-only

TOOLS += smartlcd-fan-curves
smartlcd-fan-curves_SOURCES += $(wildcard userspace/fan-curves/*.c)
smartlcd-fan-curves_CFLAGS += $(PRODUCT_CFLAGS) -pthread
smartlcd-fan-curves_LDLIBS += -pthread
smartlcd-fan-curves_USES += libapply libconfig libcore libcommon
