// SPDX-License-Identifier: GPL-2.0-only
/* The storage back ends against any replies, and the readers of the host's own files. */
#include <string.h>
#include <unistd.h>

#include "lib/storage/backup.h"
#include "lib/storage/storage.h"
#include "host.h"

static int listed(void *context, const char *name, uint64_t size, uint32_t flags)
{
	(void)context, (void)size, (void)flags;
	require_printable(name);
	return 0;
}

/* Whatever is returned as a file came from the module, and intact. */
static void get(struct smartlcd_storage *storage, int fd)
{
	uint8_t content[4096];
	ssize_t size;

	if (!succeeds(smartlcd_storage_get(storage, display_file_name(), fd)))
		return;
	size = pread(fd, content, sizeof(content), 0);
	require(size >= 0 && display_has_sent(content, size));
}

static void put(struct smartlcd_storage *storage, int fd)
{
	struct smartlcd_upload *upload;

	require(!smartlcd_upload_new(".", &upload));
	require(!smartlcd_upload_add(upload, display_file_name(), fd));
	succeeds(smartlcd_storage_put(storage, upload, listed, NULL));
	smartlcd_upload_free(upload);
}

static void operate(struct smartlcd_storage *storage, uint8_t operation)
{
	int fd = host_file((struct input){ (const uint8_t *)"BM", 2 });
	uint64_t total, available;

	switch (operation % 7) {
	case 0:
		succeeds(smartlcd_storage_list(storage, listed, NULL));
		break;
	case 1:
		get(storage, fd);
		break;
	case 2:
		put(storage, fd);
		break;
	case 3:
		succeeds(smartlcd_storage_remove(storage, display_file_name()));
		break;
	case 4:
		succeeds(smartlcd_storage_space(storage, "flash", &total, &available));
		break;
	case 5:
		succeeds(smartlcd_storage_backup(storage, fd));
		break;
	default:
		succeeds(smartlcd_storage_format(storage, "flash"));
	}
	close(fd);
}

static void use_storage(struct input *input)
{
	uint8_t operation = take(input);
	struct smartlcd_storage *storage;
	struct smartlcd_display *display;

	display_plug(input);
	require(!smartlcd_display_open(NULL, &display));
	if (succeeds(smartlcd_storage_open(display, ".", &storage))) {
		operate(storage, operation);
		smartlcd_storage_close(storage);
	}
	smartlcd_display_close(display);
}

static void storage_replies(struct input *input)
{
	host_reset();
	use_storage(input);
}

FUZZ_TARGET("storage-replies", storage_replies)

/* A backup is taken only if sealing its image gives the same bytes. */
static void check_backup(struct input content)
{
	struct slcd_span backup = { host_file(content), 0, content.size }, image;
	char header[SLCD_BACKUP_HEADER];

	if (succeeds(slcd_backup_open(&backup, "glk-8.1", &image))) {
		require(!slcd_backup_seal(&image, "glk-8.1"));
		require(!slcd_span_read(&backup, 0, header, sizeof(header)));
		require(!memcmp(header, content.data, sizeof(header)));
	}
	close(backup.fd);
}

static void state_files(struct input *input)
{
	static const char *const paths[] = {
		DISPLAY_ID "/journal", DISPLAY_ID "/index", DISPLAY_ID "/journal." PART_NEW,
		DISPLAY_ID "/journal." PART_OLD,
	};
	static const char changes[] = "smartlcd-index-changes";

	host_reset();
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		struct input content = take_piece(input);

		if (content.size >= strlen(changes) && !memcmp(content.data, changes, strlen(changes)))
			host_write(DISPLAY_ID "/index-changes", content);
		else if (content.size)
			host_write(paths[i], content);
	}
	check_backup(take_piece(input));
	use_storage(input);
}

FUZZ_TARGET("state-files", state_files)
