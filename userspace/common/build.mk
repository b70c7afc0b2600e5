# SPDX-License-Identifier: GPL-2.0-only

# For all of the product's userspace, and for the tests that compile parts of it.
PRODUCT_CFLAGS := -Iuserspace -Ikernel/include -D_FILE_OFFSET_BITS=64

ARCHIVES += libcommon
libcommon_SOURCES += $(wildcard userspace/common/*.c)
libcommon_CFLAGS += $(PRODUCT_CFLAGS)
libcommon_PKGS += libcap libudev zlib
libcommon_LDLIBS += -lunistring
NEEDS += unistr.h

ifneq ($(SYSTEMD),no)
libcommon_CFLAGS += -DWITH_SYSTEMD
libcommon_PKGS += libsystemd
endif
