# SPDX-License-Identifier: GPL-2.0-only

GUEST_PROGRAMS += files-device files-client

files-device_SOURCES += tests/system/files-device.c
files-device_CFLAGS += -Iuserspace/lib
files-device_USES += libsmartlcd

files-client_SOURCES += tests/system/files-client.c userspace/lib/util.c \
	userspace/daemon/protocol.c userspace/daemon/transport.c
files-client_CFLAGS += -Iuserspace/lib -Iuserspace/daemon

LINT_ONLY += files-abi32
files-abi32_SOURCES += tests/system/files-abi32.c
files-abi32_CFLAGS += -DDEVICE='"/dev/smartlcd0"'
