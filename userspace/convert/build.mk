# SPDX-License-Identifier: GPL-2.0-only

# The optional libraries are loaded when a file needs one, so only their headers count here.
has-header = $(shell $(CC) $(CPPFLAGS) -E -include $1 -x c /dev/null >/dev/null 2>&1 && echo $2)
PICTURE_LIBRARIES := $(call has-header,gif_lib.h,GIF) $(call has-header,tiffio.h,TIFF) \
	$(call has-header,webp/demux.h,WEBP) $(call has-header,libheif/heif.h,HEIF)

CONVERT_SOURCES := $(wildcard userspace/convert/*.c userspace/convert/*/*.c)
CONVERT_CFLAGS := $(PRODUCT_CFLAGS) $(PICTURE_LIBRARIES:%=-DHAVE_%)
CONVERT_PKGS := libpng libjpeg freetype2 zlib

ARCHIVES += libconvert
libconvert_SOURCES += $(CONVERT_SOURCES)
libconvert_CFLAGS += $(CONVERT_CFLAGS)
libconvert_PKGS += $(CONVERT_PKGS)
libconvert_LDLIBS += -lm
