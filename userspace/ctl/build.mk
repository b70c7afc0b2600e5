# SPDX-License-Identifier: GPL-2.0-only

PROGRAMS += smartlcdctl
smartlcdctl_SOURCES += $(wildcard userspace/ctl/*.c userspace/ctl/*/*.c)
smartlcdctl_CFLAGS += $(PRODUCT_CFLAGS)
smartlcdctl_PKGS += 'libdrm >= 2.4.114' json-c libevdev libproc2 libtsm mount
smartlcdctl_LDLIBS += -lm -lsensors -lutil -pthread
smartlcdctl_USES += libapply libconfig libmedia libcore libcommon
