// SPDX-License-Identifier: GPL-2.0-only
/* Media inside gzip or in a pipe, which readers need as a file. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "common/span.h"
#include "media/source.h"

/* Holds a PSF 1 font, the only one that is known by its size, and any other's start. */
#define BLOCK_SIZE	(256 << 10)
#define MOST_MB		256

/* @block has the first @length bytes. */
static int copy_all(const struct source *src, gzFile in, uint8_t *block, int length, int out)
{
	int status;

	for (size_t at = 0; length > 0; length = gzread(in, block, BLOCK_SIZE)) {
		if (at + length > MOST_MB * 1000000UL)
			return source_fail(src, -EFBIG,
					   "has more than %d MB; store it as a plain file first",
					   MOST_MB);
		if (slcd_write_at(out, at, block, length))
			return source_no_memory(src);
		at += length;
	}
	gzerror(in, &status);
	if (status == Z_BUF_ERROR)
		return source_cut_short(src);
	if (status == Z_ERRNO || status == Z_MEM_ERROR)
		return source_system_error(src, "cannot read it");
	return status ? source_fail(src, -EBADMSG, "its gzip data is damaged") : 0;
}

int source_unpack(const struct source *src, int fd, bool (*wanted)(struct source *start), int *copy)
{
	uint8_t *block = malloc(BLOCK_SIZE);
	gzFile in = gzdopen(dup(fd), "r");
	int length = block && in ? gzread(in, block, BLOCK_SIZE) : 0, out, ret = 0;
	struct source start = {
		.data = block, .size = MAX(length, 0), .name = src->name, .err = src->err
	};

	if (!block || !in) {
		ret = source_system_error(src, "cannot read it");
	} else if (wanted(&start)) {
		out = memfd_create("unpacked", MFD_CLOEXEC);
		ret = out < 0 ? source_system_error(src, "cannot unpack it") :
				copy_all(src, in, block, length, out);
		if (!ret)
			*copy = out;
		else if (out >= 0)
			close(out);
	}
	gzclose(in);
	free(block);
	return ret;
}
