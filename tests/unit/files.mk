# SPDX-License-Identifier: GPL-2.0-only

UNIT_TESTS += files-formats files-list files-storage

files-formats_SOURCES += tests/unit/files-formats.c userspace/config/manifest.c \
	$(addprefix userspace/lib/,crystalfontz/name.c discover.c service/protocol.c) \
	$(addprefix userspace/common/,ini.c models.c name-set.c number.c sysfs.c text.c undriven.c \
		util.c)
files-formats_CFLAGS += $(PRODUCT_CFLAGS)
files-formats_PKGS += libudev

files-list_SOURCES += tests/unit/files-list.c $(addprefix userspace/ctl/files/,file-list.c local.c) \
	$(addprefix userspace/common/,name-set.c span.c util.c)
files-list_CFLAGS += $(PRODUCT_CFLAGS)

# The test stands in for the character device and for discovery.
files-storage_SOURCES += tests/unit/files-storage.c tests/unit/files-module.c \
	$(addprefix userspace/lib/crystalfontz/,name.c storage.c) \
	$(addprefix userspace/lib/storage/,index.c journal.c put-each.c replace.c state.c storage.c \
		upload.c) \
	$(addprefix userspace/common/,capability.c name-set.c replace.c span.c util.c)
files-storage_CFLAGS += $(PRODUCT_CFLAGS)
files-storage_LDLIBS += -Wl,--wrap=fsync,--wrap=slcd_state_line
