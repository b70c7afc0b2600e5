# SPDX-License-Identifier: GPL-2.0-only

ARCHIVES += libapply
libapply_SOURCES += $(wildcard userspace/apply/*.c)
libapply_CFLAGS += $(PRODUCT_CFLAGS)
libapply_LDLIBS += -lsensors
NEEDS += sensors/sensors.h
