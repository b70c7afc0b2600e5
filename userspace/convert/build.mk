# SPDX-License-Identifier: GPL-2.0-only

CONVERT_SOURCES := $(wildcard userspace/convert/*.c)
CONVERT_PKGS := libpng libjpeg freetype2

ARCHIVES += libconvert
libconvert_SOURCES += $(CONVERT_SOURCES)
libconvert_CFLAGS += $(PRODUCT_CFLAGS)
libconvert_PKGS += $(CONVERT_PKGS)
libconvert_LDLIBS += -lm
