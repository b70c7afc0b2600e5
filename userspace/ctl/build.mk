# SPDX-License-Identifier: GPL-2.0-only

PROGRAMS += smartlcdctl
smartlcdctl_SOURCES += $(wildcard userspace/ctl/*.c) $(LIB_SOURCES)
smartlcdctl_CFLAGS += -Iuserspace/lib -D_FILE_OFFSET_BITS=64
smartlcdctl_PKGS += libudev
