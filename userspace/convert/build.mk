# SPDX-License-Identifier: GPL-2.0-only

# The converter's module for HEIF is loaded by name, so its path must not have the sysroot in it.
VIPS := 'vips >= 8.14'
vips = $(shell PKG_CONFIG_SYSROOT_DIR=/ $(PKG_CONFIG) $1 $(VIPS) 2>/dev/null)
VIPS_MODULES := $(abspath $(call vips,--variable=libdir))/vips-modules-$(basename \
	$(call vips,--modversion))

CONVERT_CFLAGS := $(PRODUCT_CFLAGS) -DVIPS_HEIF_MODULE='"$(VIPS_MODULES)/vips-heif.so"'
CONVERT_PKGS := $(VIPS) gmodule-2.0 libcap libjpeg libmagic libpng libtiff-4 libwebp freetype2 zlib
# For the tests that compile it.
CONVERT_SOURCES := $(filter-out %/allocator.c %/main.c,$(wildcard userspace/convert/*.c)) \
	$(wildcard userspace/media/*.c userspace/media/*/*.c)

PROGRAMS += $(if $(filter no,$(CONVERTER)),,smartlcd-convert)
smartlcd-convert_SOURCES += $(wildcard userspace/convert/*.c)
smartlcd-convert_CFLAGS += $(CONVERT_CFLAGS)
smartlcd-convert_PKGS += $(CONVERT_PKGS)
smartlcd-convert_LDLIBS += -lm
smartlcd-convert_USES += libmedia libcommon
