// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * A set of files to upload, copied one after another into a private file, so
 * that nothing their owner does can change or stall a transfer.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "storage.h"

/* Every module counts sizes in 32 bits or fewer. */
#define MAX_FILE_SIZE UINT32_MAX
/* This copy, the journal's, and the one that is read back. */
#define COPIES 3

int smartlcd_upload_new(const char *dir, struct smartlcd_upload **result)
{
	struct smartlcd_upload *upload;
	int fd = slcd_temporary_file(dir);

	if (fd < 0)
		return fd;
	upload = calloc(1, sizeof(*upload));
	if (!upload) {
		close(fd);
		return slcd_no_memory();
	}
	upload->fd = fd;
	*result = upload;
	return 0;
}

void smartlcd_upload_free(struct smartlcd_upload *upload)
{
	if (!upload)
		return;
	close(upload->fd);
	free(upload->files);
	free(upload);
}

static int append(struct smartlcd_upload *upload, struct slcd_span *content, int fd)
{
	struct slcd_span source;
	struct statvfs disk;
	int err = slcd_span_of_file(&source, fd);

	if (err)
		return err;
	if (source.size > MAX_FILE_SIZE)
		return slcd_fail(-EFBIG, "a module cannot hold a file of 4 GiB or more");
	if (!fstatvfs(upload->fd, &disk) && disk.f_blocks &&
	    source.size * COPIES > (uint64_t)disk.f_bavail * disk.f_frsize)
		return slcd_fail(-ENOSPC, "the host needs %d times its size free for the journal",
				 COPIES);
	/* Reserve it where that is possible, so that the next upload's check sees it gone. */
	fallocate(upload->fd, 0, (off_t)upload->size, (off_t)source.size);
	*content = (struct slcd_span){ upload->fd, upload->size, source.size };
	return slcd_span_copy(&source, upload->fd, upload->size);
}

int smartlcd_upload_add(struct smartlcd_upload *upload, const char *name, int fd)
{
	struct slcd_change *file = slcd_grow(upload->files, upload->count, sizeof(*file));
	int err;

	if (!file)
		return slcd_no_memory();
	upload->files = file;
	file += upload->count;
	if (!slcd_copy_string(file->name, sizeof(file->name), name))
		return slcd_fail(-ENAMETOOLONG, "%s...: the name is too long", file->name);
	err = append(upload, &file->content, fd);
	if (err)
		return slcd_fail(err, "%s: %s", name, smartlcd_error());
	upload->size += file->content.size;
	upload->count++;
	return 0;
}
