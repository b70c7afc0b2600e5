# SPDX-License-Identifier: GPL-2.0-only

ARCHIVES += libconfig
libconfig_SOURCES += $(wildcard userspace/config/*.c)
libconfig_CFLAGS += $(PRODUCT_CFLAGS)

$(call install-file,userspace/config/smartlcd-recode,$(HELPERDIR)/smartlcd-recode,755)
