// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reading, copying and comparing stretches of files on the host. */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "span.h"

#define BLOCK 16384

int slcd_span_of_file(struct slcd_span *span, int fd)
{
	struct stat st;

	if (fstat(fd, &st))
		return slcd_fail_errno("cannot use the file on the host");
	if (!S_ISREG(st.st_mode))
		return slcd_fail(-EINVAL, "the file on the host is not a regular file");
	*span = (struct slcd_span){ .fd = fd, .size = st.st_size };
	return 0;
}

int slcd_span_read(const struct slcd_span *span, uint64_t position, void *data, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t length = pread(span->fd, (char *)data + done, size - done,
				       (off_t)(span->offset + position + done));

		if (length < 0)
			return slcd_fail_errno("cannot read a file on the host");
		if (!length)
			return slcd_fail(-EIO, "a file on the host shrank while it was being read");
		done += length;
	}
	return 0;
}

int slcd_write_at(int fd, uint64_t offset, const void *data, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t length = pwrite(fd, (const char *)data + done, size - done,
					(off_t)(offset + done));

		if (length <= 0)
			return slcd_fail_errno("cannot write a file on the host");
		done += length;
	}
	return 0;
}

int slcd_span_copy(const struct slcd_span *span, int fd, uint64_t offset)
{
	uint8_t block[BLOCK];
	int err = 0;

	for (uint64_t done = 0; !err && done < span->size; done += BLOCK) {
		size_t size = MIN(span->size - done, BLOCK);

		err = slcd_span_read(span, done, block, size);
		if (!err)
			err = slcd_write_at(fd, offset + done, block, size);
	}
	return err;
}

int slcd_span_starts_with(const struct slcd_span *span, const struct slcd_span *start)
{
	uint8_t a[BLOCK], b[BLOCK];

	if (start->size > span->size)
		return 0;
	for (uint64_t done = 0; done < start->size; done += BLOCK) {
		size_t size = MIN(start->size - done, BLOCK);
		int err = slcd_span_read(span, done, a, size);

		if (!err)
			err = slcd_span_read(start, done, b, size);
		if (err)
			return err;
		if (memcmp(a, b, size) != 0)
			return 0;
	}
	return 1;
}

int slcd_span_equal(const struct slcd_span *a, const struct slcd_span *b)
{
	return a->size == b->size ? slcd_span_starts_with(a, b) : 0;
}

int slcd_span_crc(const struct slcd_span *span, uint32_t *crc)
{
	uint8_t block[BLOCK];
	int err = 0;

	*crc = 0;
	for (uint64_t done = 0; !err && done < span->size; done += BLOCK) {
		size_t size = MIN(span->size - done, BLOCK);

		err = slcd_span_read(span, done, block, size);
		*crc = crc32(*crc, block, err ? 0 : size);
	}
	return err;
}

int slcd_temporary_file(const char *dir)
{
	char path[PATH_MAX];
	int fd;

	/* Not every file system has O_TMPFILE. */
	snprintf(path, sizeof(path), "%s/" SLCD_TEMPORARY "XXXXXX", dir);
	fd = mkostemp(path, O_CLOEXEC);
	if (fd < 0)
		return slcd_fail_errno("cannot create a file in %s", dir);
	unlink(path);
	return fd;
}
