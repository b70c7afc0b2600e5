/* SPDX-License-Identifier: GPL-2.0-only */
/* An input file in memory, what kind it is, and how to complain about it. */
#ifndef CONVERT_SOURCE_H
#define CONVERT_SOURCE_H

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/param.h>

#include "convert.h"

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#endif

enum format {
	FORMAT_UNKNOWN,
	FORMAT_PNG,
	FORMAT_JPEG,
	FORMAT_BMP,
	FORMAT_OTHER_PICTURE,	/* read through ffmpeg */
	FORMAT_TRUETYPE,
	FORMAT_OTHER_FONT,	/* read through FreeType */
	FORMAT_CFA835_FONT,
	FORMAT_AVI,
	FORMAT_OTHER_VIDEO,
};

struct source {
	const uint8_t *data;
	size_t size;
	int fd;			/* the same bytes, for ffmpeg; -1 if only in memory */
	const char *name;
	struct convert_error *err;

	/* Set by source_identify(). */
	enum format format;
	const char *kind;	/* "a PNG picture" */
	const char *demuxer;	/* ffmpeg's name for the container, or NULL */
};

int source_open(struct source *src, int fd, const char *name, struct convert_error *err);
void source_close(struct source *src);
void source_identify(struct source *src);

/* The format that a file name's extension promises. @name may be NULL. */
enum format format_from_name(const char *name);

static inline bool format_is_picture(enum format format)
{
	return format >= FORMAT_PNG && format <= FORMAT_OTHER_PICTURE;
}

static inline bool format_is_font(enum format format)
{
	return format == FORMAT_TRUETYPE || format == FORMAT_OTHER_FONT;
}

static inline bool format_is_video(enum format format)
{
	return format == FORMAT_AVI || format == FORMAT_OTHER_VIDEO;
}

void source_explain(const struct source *src, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Record "NAME: message" and evaluate to @result, an errno or a verdict. */
#define source_fail(src, result, ...) (source_explain(src, __VA_ARGS__), (result))

static inline int source_cut_short(const struct source *src)
{
	return source_fail(src, -EBADMSG, "the file is cut short; copy or export it again");
}

static inline int source_no_memory(const struct source *src)
{
	return source_fail(src, -ENOMEM, "not enough memory to convert it");
}

/* A nameless file under $TMPDIR, or a negative errno. */
int temporary_file(const struct source *src);

static inline uint32_t get_uint(const uint8_t *p, unsigned int bytes, bool big_endian)
{
	uint32_t value = 0;

	for (unsigned int i = 0; i < bytes; i++)
		value = value << 8 | p[big_endian ? i : bytes - 1 - i];
	return value;
}

static inline uint32_t get_le(const uint8_t *p, unsigned int bytes)
{
	return get_uint(p, bytes, false);
}

static inline uint32_t get_be(const uint8_t *p, unsigned int bytes)
{
	return get_uint(p, bytes, true);
}

/* Writers leave errors in the stream; convert_file() looks once, at the end. */
static inline void put_bytes(FILE *out, const void *data, size_t size)
{
	(void)fwrite(data, 1, size, out);
}

static inline void put_byte(FILE *out, unsigned int value)
{
	(void)putc((uint8_t)value, out);
}

static inline void put_le(FILE *out, uint32_t value, unsigned int bytes)
{
	for (; bytes; bytes--, value >>= 8)
		put_byte(out, value);
}

static inline void put_be(FILE *out, uint32_t value, unsigned int bytes)
{
	while (bytes--)
		put_byte(out, value >> (8 * bytes));
}

#endif
