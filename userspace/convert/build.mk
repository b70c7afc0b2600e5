# SPDX-License-Identifier: GPL-2.0-only

CONVERT_SOURCES := $(wildcard userspace/convert/*.c)
CONVERT_PKGS := libpng libjpeg freetype2

ARCHIVES += libconvert
libconvert_SOURCES += $(CONVERT_SOURCES)
libconvert_CFLAGS += -D_FILE_OFFSET_BITS=64
libconvert_PKGS += $(CONVERT_PKGS)
libconvert_LDLIBS += -lm

smartlcdctl_USES += libconvert
smartlcdctl_CFLAGS += -Iuserspace/convert
smartlcdctl_PKGS += 'libdrm >= 2.4.114'
