# SPDX-License-Identifier: GPL-2.0-only

FILES_UNIT_CFLAGS := -Iuserspace/lib -Iuserspace/daemon -D_FILE_OFFSET_BITS=64

UNIT_TESTS += files-formats files-storage

files-formats_SOURCES += tests/unit/files-formats.c $(LIB_SOURCES) \
	userspace/daemon/manifest.c userspace/daemon/protocol.c
files-formats_CFLAGS += $(FILES_UNIT_CFLAGS)
files-formats_PKGS += libudev

# The test stands in for the character device and for discovery.
files-storage_SOURCES += tests/unit/files-storage.c tests/unit/files-module.c \
	$(addprefix userspace/lib/,crystalfontz-name.c crystalfontz-storage.c index.c journal.c \
		replace.c span.c state.c storage.c upload.c util.c)
files-storage_CFLAGS += $(FILES_UNIT_CFLAGS)
