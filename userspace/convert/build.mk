# SPDX-License-Identifier: GPL-2.0-only

# The converter is left out where libvips is missing. Its module for HEIF is loaded by name.
vips = $(shell $(or $(PKG_CONFIG),pkg-config) $1 'vips >= 8.14' 2>/dev/null)
VIPS_VERSION := $(call vips,--modversion)
VIPS_MODULES := $(call vips,--variable=libdir)/vips-modules-$(basename $(VIPS_VERSION))

CONVERT_CFLAGS := $(PRODUCT_CFLAGS) -DVIPS_HEIF_MODULE='"$(VIPS_MODULES)/vips-heif.so"'
CONVERT_PKGS := vips gmodule-2.0 libcap libjpeg libmagic libpng libtiff-4 libwebp freetype2 zlib
# For the tests that compile it.
CONVERT_SOURCES := $(filter-out %/allocator.c %/main.c,$(wildcard userspace/convert/*.c)) \
	$(wildcard userspace/media/*.c userspace/media/*/*.c)

PROGRAMS += $(if $(VIPS_VERSION),smartlcd-convert)
smartlcd-convert_SOURCES += $(wildcard userspace/convert/*.c)
smartlcd-convert_CFLAGS += $(CONVERT_CFLAGS)
smartlcd-convert_PKGS += $(CONVERT_PKGS)
smartlcd-convert_LDLIBS += -lm
smartlcd-convert_USES += libmedia libcommon
