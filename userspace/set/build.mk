# SPDX-License-Identifier: GPL-2.0-only

smartlcdctl_SOURCES += $(wildcard userspace/set/*.c)
smartlcdctl_CFLAGS += -Iuserspace/ctl
