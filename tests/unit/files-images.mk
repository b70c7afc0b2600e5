# SPDX-License-Identifier: GPL-2.0-only

UNIT_TESTS += files-images
files-images_SOURCES += tests/unit/files-images.c \
	$(addprefix userspace/lib/,pdscreen/image.c storage/backup.c) \
	$(addprefix userspace/common/,crc.c span.c util.c)
files-images_CFLAGS += $(PRODUCT_CFLAGS)
