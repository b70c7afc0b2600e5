# SPDX-License-Identifier: GPL-2.0-only

GUEST_PROGRAMS += ioctl-fuzz
ioctl-fuzz_SOURCES += $(wildcard tests/system/ioctl-fuzz/*.c)
ioctl-fuzz_CFLAGS += -pthread
ioctl-fuzz_LDLIBS += -pthread
