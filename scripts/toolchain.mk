# SPDX-License-Identifier: GPL-2.0-only
#
# The tools of the build. CROSS_COMPILE, as for the kernel, names those that are not given.

ifneq ($(CROSS_COMPILE),)
ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
ifeq ($(origin AR),default)
AR := $(CROSS_COMPILE)ar
endif
# A toolchain without its own expects PKG_CONFIG_LIBDIR and PKG_CONFIG_SYSROOT_DIR.
PKG_CONFIG ?= $(or $(shell command -v $(CROSS_COMPILE)pkg-config),pkg-config)
endif

PKG_CONFIG ?= pkg-config
RST2MAN ?= rst2man
CFLAGS ?= -O2 -g

quote = '$(subst ','\'',$1)'

# $(call check-needs,NAMES): see scripts/needs.txt
check-needs = CC=$(call quote,$(CC)) CPPFLAGS=$(call quote,$(CFLAGS) $(CPPFLAGS)) \
	PKG_CONFIG=$(call quote,$(PKG_CONFIG)) RST2MAN=$(call quote,$(RST2MAN)) \
	PYTHON=$(call quote,$(PYTHON)) scripts/check-needs $(call quote,$1)
