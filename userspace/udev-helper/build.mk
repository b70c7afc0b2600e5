# SPDX-License-Identifier: GPL-2.0-only

# A program of its own, so that a plug does not load smartlcdctl's picture libraries.
TOOLS += smartlcd-udev
smartlcd-udev_SOURCES += $(wildcard userspace/udev-helper/*.c)
smartlcd-udev_CFLAGS += $(PRODUCT_CFLAGS)
smartlcd-udev_USES += libapply libconfig libcommon
