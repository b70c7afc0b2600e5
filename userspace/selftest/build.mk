# SPDX-License-Identifier: GPL-2.0-only

smartlcdctl_SOURCES += $(wildcard userspace/selftest/*.c)
smartlcdctl_CFLAGS += -Iuserspace/ctl
