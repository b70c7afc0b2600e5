// SPDX-License-Identifier: GPL-2.0-only
/* Media inside gzip, which is how distributions install bitmap fonts. */
#define ZLIB_CONST
#include <limits.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "common/span.h"
#include "convert/source.h"

/* Holds a PSF 1 font, the only one that is known by its size, and any other's start. */
#define BLOCK_SIZE	(256 << 10)
#define GZIP_ONLY	(16 + MAX_WBITS)
#define MOST_MB		256

struct unpacker {
	z_stream stream;
	int status;
	size_t size;
	uint8_t block[BLOCK_SIZE];
};

static void next_block(struct unpacker *u)
{
	u->stream.next_out = u->block;
	u->stream.avail_out = sizeof(u->block);
	do {
		/* A file may be several members, one after another. */
		if (u->status == Z_STREAM_END)
			inflateReset(&u->stream);
		u->status = inflate(&u->stream, Z_NO_FLUSH);
		if (u->status == Z_STREAM_END && (!u->stream.avail_in || !*u->stream.next_in)) {
			u->stream.avail_in = 0;
			break;
		}
	} while (u->stream.avail_out && (u->status == Z_OK || u->status == Z_STREAM_END));
	u->size = sizeof(u->block) - u->stream.avail_out;
}

static int write_all(const struct source *src, struct unpacker *u, int fd)
{
	for (uint64_t at = 0; at < MOST_MB * 1000000ULL; next_block(u)) {
		if (u->status == Z_BUF_ERROR)
			return source_cut_short(src);
		if (u->status != Z_OK && u->status != Z_STREAM_END)
			return source_fail(src, -EBADMSG, "its gzip data is damaged");
		if (slcd_write_at(fd, at, u->block, u->size))
			return source_write_failed(src);
		if (u->status == Z_STREAM_END && !u->stream.avail_in)
			return 0;
		at += u->size;
	}
	return source_fail(src, -EFBIG, "unpacks to more than %d MB; unpack it first", MOST_MB);
}

static int unpack_media(const struct source *src, struct unpacker *u, int *fd)
{
	struct source head = { .data = u->block };
	int ret;

	next_block(u);
	head.size = u->size;
	source_identify(&head);
	if (!format_is_media(head.format))
		return 0;
	/* The default fonts of "term" and "status" must open where nothing can be written. */
	*fd = format_is_font(head.format) ? memfd_create("font", MFD_CLOEXEC) : -1;
	if (*fd < 0)
		*fd = temporary_file(src);
	ret = *fd < 0 ? *fd : write_all(src, u, *fd);
	if (ret && *fd >= 0)
		close(*fd);
	return ret;
}

int gzip_unpack_media(const struct source *src, int *fd)
{
	struct unpacker *u = calloc(1, sizeof(*u));
	int ret;

	*fd = -1;
	if (!u || inflateInit2(&u->stream, GZIP_ONLY) != Z_OK) {
		free(u);
		return source_no_memory(src);
	}
	u->stream.next_in = src->data;
	u->stream.avail_in = MIN(src->size, UINT_MAX);
	ret = unpack_media(src, u, fd);
	inflateEnd(&u->stream);
	free(u);
	return ret;
}
