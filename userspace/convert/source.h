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

/* The order matters to format_is_picture() and the like. */
enum format {
	FORMAT_UNKNOWN,
	FORMAT_GZIP,		/* with something else than media in it */
	FORMAT_PACKED,		/* by another compressor */
	FORMAT_PNG,
	FORMAT_JPEG,
	FORMAT_BMP,
	FORMAT_GIF,
	FORMAT_TIFF,
	FORMAT_WEBP,
	FORMAT_HEIF,
	FORMAT_TRUETYPE,
	FORMAT_PSF,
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
	bool unpacked;		/* it came out of gzip, and @fd is our own */

	/* Set by source_identify(). */
	enum format format;
	const char *kind;	/* "a PNG picture" */
	const char *demuxer;	/* ffmpeg's name for the container, or NULL */
};

int source_open(struct source *src, int fd, const char *name, struct convert_error *err);
void source_close(struct source *src);
void source_identify(struct source *src);
/* What has been read of a mapped file counts as memory in use, until this is called. */
void source_release_pages(const struct source *src);

/* *@fd gets a temporary file with the content of @src, or -1 if that is not media. */
int gzip_unpack_media(const struct source *src, int *fd);

/* The format that a file name's extension promises, and its @kind unless that is NULL. */
enum format format_from_name(const char *name, const char **kind);

static inline bool format_is_packed(enum format format)
{
	return format == FORMAT_GZIP || format == FORMAT_PACKED;
}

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
	return format >= FORMAT_PNG && format <= FORMAT_HEIF;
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

void source_explain(const struct source *src, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Pass "NAME: message" to @options->warn. */
void source_warn(const struct source *src, const struct convert_options *options,
		 const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Record "NAME: message" and evaluate to @result, an errno or a verdict. */
#define source_fail(src, result, ...) (source_explain(src, __VA_ARGS__), (result))

static inline int source_cut_short(const struct source *src)
{
	return source_fail(src, -EBADMSG, "the file is cut short; copy or export it again");
}

static inline int source_damaged(const struct source *src, const char *detail)
{
	return source_fail(src, -EBADMSG, "is %s that is damaged or cut short (%s)", src->kind, detail);
}

static inline int source_no_memory(const struct source *src)
{
	return source_fail(src, -ENOMEM, "not enough memory to convert it");
}

/* A nameless file under $TMPDIR, or a negative errno. */
int temporary_file(const struct source *src);
/* The failure, by errno, of a write to such a one. */
int source_write_failed(const struct source *src);

/* @child is what fork() returned. A signal that ends the wait kills it. */
int wait_for_child(const struct source *src, pid_t child, int *status);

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
