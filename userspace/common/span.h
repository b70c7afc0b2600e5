/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Stretches of files on the host. Nothing here holds more than a small buffer in memory. */
#ifndef SLCD_SPAN_H
#define SLCD_SPAN_H

#include "util.h"

struct slcd_span {
	int fd;
	uint64_t offset;
	uint64_t size;
};

/* All of @fd, which must be a regular file. */
int slcd_span_of_file(struct slcd_span *span, int fd);

/* Read exactly @size bytes, from @position within the span. */
int slcd_span_read(const struct slcd_span *span, uint64_t position, void *data, size_t size);

/* Write the span into @fd at @offset. */
int slcd_span_copy(const struct slcd_span *span, int fd, uint64_t offset);

/* Return 1 if @span begins with the bytes of @start, else 0 or an error. */
int slcd_span_starts_with(const struct slcd_span *span, const struct slcd_span *start);
int slcd_span_equal(const struct slcd_span *a, const struct slcd_span *b);

/* zlib's CRC-32 */
int slcd_span_crc(const struct slcd_span *span, uint32_t *crc);

/* Write exactly @size bytes. */
int slcd_write_at(int fd, uint64_t offset, const void *data, size_t size);

/* How the name of every temporary file starts. */
#define SLCD_TEMPORARY ".smartlcd-"

/* Return a descriptor of a new, nameless file in @dir. */
int slcd_temporary_file(const char *dir);

#endif
