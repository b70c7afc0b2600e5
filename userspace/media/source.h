/* SPDX-License-Identifier: GPL-2.0-only */
/* An input file in memory, what kind it is, and how to complain about it. */
#ifndef MEDIA_SOURCE_H
#define MEDIA_SOURCE_H

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "common/crc.h"
#include "common/util.h"
#include "media.h"

/* The order matters to format_is_picture() and the like. */
enum format {
	FORMAT_UNKNOWN,
	FORMAT_GZIP,		/* with something else than media in it */
	FORMAT_PACKED,		/* by another compressor */
	FORMAT_PNG,
	FORMAT_JPEG,
	FORMAT_BMP,
	FORMAT_NETPBM,
	FORMAT_OTHER_PICTURE,	/* known only to libvips */
	FORMAT_TRUETYPE,
	FORMAT_PSF,
	FORMAT_PCF,
	FORMAT_OTHER_FONT,	/* read through FreeType */
	FORMAT_CFA835_FONT,
	FORMAT_AVI,
	FORMAT_OTHER_VIDEO,
	/* Known only well enough to be refused by name. */
	FORMAT_FOREIGN_PICTURE,
	FORMAT_FOREIGN_FONT,
	FORMAT_FOREIGN_VIDEO,
};

struct source {
	const uint8_t *data;
	size_t size;
	int fd;			/* the same bytes, for ffmpeg; -1 if only in memory */
	const char *name;
	struct convert_error *err;
	bool mapped;		/* @data is all of a file's mapping */
	bool unpacked;		/* it came out of gzip or a pipe, and @fd is our own */

	enum format format;
	const char *kind;	/* "a PNG picture" */
	const char *demuxer;	/* ffmpeg's name for the container, if ffmpeg is to read it */
	const char *loader;	/* libvips's for the format, likewise */
};

/* Map the regular file @fd. What is in gzip is unpacked if @wanted, given its start, says so. */
int source_open(struct source *src, int fd, const char *name, bool (*wanted)(struct source *start),
		struct convert_error *err);
/* The same for a stream, which is refused at once unless it is @wanted. */
int source_open_stream(struct source *src, int fd, const char *name,
		       bool (*wanted)(struct source *start), struct convert_error *err);
void source_close(struct source *src);
/* By signature: what a module reads, fonts and videos. Tells whether it is any of these. */
bool source_identify(struct source *src);
/* Add @step to the offset *@at. What has been read counts as memory in use, and is let go. */
void source_advance(const struct source *src, size_t *at, size_t step);

static inline bool source_has(const struct source *src, size_t at, const char *text)
{
	return src->size >= at + strlen(text) && !memcmp(src->data + at, text, strlen(text));
}

/* The format that a file name's extension promises. */
enum format format_from_name(const char *name);

static inline bool format_is_media(enum format format)
{
	return format >= FORMAT_PNG;
}

static inline bool format_is_foreign(enum format format)
{
	return format >= FORMAT_FOREIGN_PICTURE;
}

static inline bool format_is_picture(enum format format)
{
	return format >= FORMAT_PNG && format <= FORMAT_OTHER_PICTURE;
}

/* Some module reads it, so it is written here too. */
static inline bool format_is_module_picture(enum format format)
{
	return format >= FORMAT_PNG && format <= FORMAT_BMP;
}

static inline bool format_is_font(enum format format)
{
	return format >= FORMAT_TRUETYPE && format <= FORMAT_OTHER_FONT;
}

static inline bool format_is_video(enum format format)
{
	return format == FORMAT_AVI || format == FORMAT_OTHER_VIDEO;
}

void source_explain(const struct source *src, const char *format, ...) __printf(2, 3);

/* Record "NAME: message" and evaluate to @result, an errno or a verdict. */
#define source_fail(src, result, ...) (source_explain(src, __VA_ARGS__), (result))

static inline int source_cut_short(const struct source *src)
{
	return source_fail(src, -EBADMSG, "the file is cut short; copy or export it again");
}

static inline int source_damaged(const struct source *src, const char *detail)
{
	return source_fail(src, -EBADMSG, "is %s that is damaged or cut short (%s)", src->kind,
			   detail);
}

static inline int source_no_memory(const struct source *src)
{
	return source_fail(src, -ENOMEM, "not enough memory to convert it");
}

/* The failure, by errno, of doing @what. */
int source_system_error(const struct source *src, const char *what);

static inline uint32_t get_be(const uint8_t *p, unsigned int bytes)
{
	uint32_t value = 0;

	while (bytes--)
		value = value << 8 | *p++;
	return value;
}

/* Writers leave errors in the stream; the caller looks once, at the end. */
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
