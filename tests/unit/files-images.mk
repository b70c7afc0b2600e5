# SPDX-License-Identifier: GPL-2.0-only

UNIT_TESTS += files-images
files-images_SOURCES += tests/unit/files-images.c \
	$(addprefix userspace/lib/,backup.c crc.c pdscreen-image.c span.c util.c)
files-images_CFLAGS += -Iuserspace/lib -D_FILE_OFFSET_BITS=64
