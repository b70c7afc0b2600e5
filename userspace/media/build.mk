# SPDX-License-Identifier: GPL-2.0-only

ARCHIVES += libmedia
libmedia_SOURCES += $(wildcard userspace/media/*.c userspace/media/*/*.c)
libmedia_CFLAGS += $(PRODUCT_CFLAGS)
libmedia_PKGS += freetype2 zlib
