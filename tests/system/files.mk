# SPDX-License-Identifier: GPL-2.0-only

GUEST_PROGRAMS += files-device files-client

files-device_SOURCES += tests/system/files-device.c
files-device_CFLAGS += -Iuserspace/lib
files-device_USES += libsmartlcd

files-client_SOURCES += tests/system/files-client.c
files-client_CFLAGS += $(PRODUCT_CFLAGS)
files-client_USES += libcore libcommon

GUEST_PROGRAMS += files-service
files-service_SOURCES += tests/system/files-service.c
files-service_CFLAGS += -Iuserspace/lib
files-service_USES += libsmartlcd

LINT_ONLY += files-abi32
files-abi32_SOURCES += tests/system/files-abi32.c
files-abi32_CFLAGS += -DDEVICE='"/dev/smartlcd0"'
