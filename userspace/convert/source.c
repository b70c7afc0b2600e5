// SPDX-License-Identifier: GPL-2.0-only
/* Opens input files and tells their kind from their content. */
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/util.h"
#include "picture.h"

#define MPEG_TS_PACKET	188
#define MPEG_TS_SYNC	0x47
#define NAME_SHOWN	200

#define MAGIC(at, text)	at, text, sizeof(text) - 1

static const struct signature {
	size_t at;
	const char *magic;
	size_t length;
	enum format format;
	const char *kind, *demuxer;
} signatures[] = {
	{ MAGIC(0, "\x89PNG\r\n\x1a\n"), FORMAT_PNG, "a PNG picture", "apng" },
	{ MAGIC(0, "\xff\xd8\xff"), FORMAT_JPEG, "a JPEG picture", NULL },
	{ MAGIC(0, "GIF87a"), FORMAT_OTHER_PICTURE, "a GIF picture", "gif" },
	{ MAGIC(0, "GIF89a"), FORMAT_OTHER_PICTURE, "a GIF picture", "gif" },
	{ MAGIC(8, "WEBPVP8"), FORMAT_OTHER_PICTURE, "a WebP picture", "webp_pipe" },
	{ MAGIC(0, "II*\0"), FORMAT_OTHER_PICTURE, "a TIFF picture", "tiff_pipe" },
	{ MAGIC(0, "MM\0*"), FORMAT_OTHER_PICTURE, "a TIFF picture", "tiff_pipe" },
	{ MAGIC(0, "\0\1\0\0\0"), FORMAT_TRUETYPE, "a TrueType font", NULL },
	{ MAGIC(0, "true\0"), FORMAT_TRUETYPE, "a TrueType font", NULL },
	{ MAGIC(0, "OTTO\0"), FORMAT_OTHER_FONT, "an OpenType font", NULL },
	{ MAGIC(0, "ttcf\0"), FORMAT_OTHER_FONT, "a font collection", NULL },
	{ MAGIC(0, "wOFF"), FORMAT_OTHER_FONT, "a WOFF font", NULL },
	{ MAGIC(0, "wOF2"), FORMAT_OTHER_FONT, "a WOFF font", NULL },
	{ MAGIC(0, "STARTFONT "), FORMAT_OTHER_FONT, "a BDF font", NULL },
	{ MAGIC(0, "\1fcp"), FORMAT_OTHER_FONT, "a PCF font", NULL },
	{ MAGIC(0, "CFFF"), FORMAT_CFA835_FONT, "a CFA835 font", NULL },
	{ MAGIC(8, "AVI LIST"), FORMAT_AVI, "an AVI video", "avi" },
	{ MAGIC(4, "ftyp"), FORMAT_OTHER_VIDEO, "an MP4 or QuickTime video", "mov" },
	{ MAGIC(4, "moov"), FORMAT_OTHER_VIDEO, "a QuickTime video", "mov" },
	{ MAGIC(0, "\x1a\x45\xdf\xa3"), FORMAT_OTHER_VIDEO, "a Matroska video", "matroska" },
	{ MAGIC(0, "OggS"), FORMAT_OTHER_VIDEO, "an Ogg file", "ogg" },
	{ MAGIC(0, "FLV\1"), FORMAT_OTHER_VIDEO, "a Flash video", "flv" },
	{ MAGIC(0, "\0\0\1\xba"), FORMAT_OTHER_VIDEO, "an MPEG video", "mpeg" },
	{ MAGIC(0, "\x30\x26\xb2\x75"), FORMAT_OTHER_VIDEO, "a Windows Media video", "asf" },
	{ MAGIC(0, "YUV4MPEG2"), FORMAT_OTHER_VIDEO, "a Y4M video", "yuv4mpegpipe" },
};

static bool is_transport_stream(const struct source *src)
{
	for (size_t packet = 0; packet < 4; packet++) {
		const uint8_t *header;

		if (src->size < (packet + 1) * MPEG_TS_PACKET)
			return false;
		header = src->data + packet * MPEG_TS_PACKET;
		/* A packet has a payload or an adaptation field; a run of 'G's has neither. */
		if (header[0] != MPEG_TS_SYNC || !(header[3] & 0x30))
			return false;
	}
	return true;
}

static void set_kind(struct source *src, enum format format, const char *kind, const char *demuxer)
{
	src->format = format;
	src->kind = kind;
	src->demuxer = demuxer;
}

void source_identify(struct source *src)
{
	for (size_t i = 0; i < ARRAY_SIZE(signatures); i++) {
		const struct signature *s = &signatures[i];

		if (src->size >= s->at + s->length &&
		    !memcmp(src->data + s->at, s->magic, s->length)) {
			set_kind(src, s->format, s->kind, s->demuxer);
			return;
		}
	}
	if (bmp_recognise(src))
		set_kind(src, FORMAT_BMP, "a BMP picture", NULL);
	else if (is_transport_stream(src))
		set_kind(src, FORMAT_OTHER_VIDEO, "an MPEG video", "mpegts");
	else
		set_kind(src, FORMAT_UNKNOWN, src->size ? "of no known format" : "empty", NULL);
}

enum format format_from_name(const char *name)
{
	static const struct {
		const char *extension;
		enum format format;
	} names[] = {
		{ ".png", FORMAT_PNG }, { ".jpg", FORMAT_JPEG }, { ".jpeg", FORMAT_JPEG },
		{ ".bmp", FORMAT_BMP }, { ".gif", FORMAT_OTHER_PICTURE },
		{ ".ttf", FORMAT_TRUETYPE }, { ".otf", FORMAT_OTHER_FONT },
		{ ".cff", FORMAT_CFA835_FONT }, { ".avi", FORMAT_AVI },
		{ ".mp4", FORMAT_OTHER_VIDEO }, { ".mkv", FORMAT_OTHER_VIDEO },
	};
	const char *extension = name ? strrchr(name, '.') : NULL;

	for (size_t i = 0; extension && i < ARRAY_SIZE(names); i++)
		if (!strcasecmp(extension, names[i].extension))
			return names[i].format;
	return FORMAT_UNKNOWN;
}

void source_explain(const struct source *src, const char *format, ...)
{
	size_t length = strlen(src->name);
	size_t skip = length > NAME_SHOWN ? length - NAME_SHOWN : 0;
	char *text = src->err->text;
	va_list args;
	size_t used;

	/* A long path must not push the cause out of the message. */
	slcd_format(text, sizeof(src->err->text), "%s%s: ", skip ? "..." : "", src->name + skip);
	used = strlen(text);
	va_start(args, format);
	slcd_vformat(text + used, sizeof(src->err->text) - used, format, args);
	va_end(args);
}

static int system_error(const struct source *src, const char *what)
{
	int error = errno;

	return source_fail(src, -error, "%s: %s", what, strerror(error));
}

int source_open(struct source *src, int fd, const char *name, struct convert_error *err)
{
	struct stat st;

	*src = (struct source){ .data = (const uint8_t *)"", .fd = fd, .name = name, .err = err };
	if (fstat(fd, &st))
		return system_error(src, "cannot read it");
	if (!S_ISREG(st.st_mode))
		return source_fail(src, -EINVAL, "is not a regular file");
	if ((uintmax_t)st.st_size > SIZE_MAX)
		return source_fail(src, -EFBIG, "is too large for this machine");
	if (st.st_size) {
		void *map = mmap(NULL, st.st_size, PROT_READ, MAP_PRIVATE, fd, 0);

		if (map == MAP_FAILED)
			return system_error(src, "cannot read it");
		src->data = map;
		src->size = st.st_size;
	}
	source_identify(src);
	return 0;
}

void source_close(struct source *src)
{
	if (src->size)
		munmap((void *)src->data, src->size);
	src->size = 0;
}

int temporary_file(const struct source *src)
{
	const char *directory = getenv("TMPDIR");
	char path[PATH_MAX];
	int fd;

	if (!directory || !*directory)
		directory = P_tmpdir;
	(void)snprintf(path, sizeof(path), "%s/smartlcd-XXXXXX", directory);
	fd = mkostemp(path, O_CLOEXEC);
	if (fd < 0) {
		int error = errno;

		return source_fail(src, -error,
				   "cannot create a temporary file in %s: %s; set TMPDIR",
				   directory, strerror(error));
	}
	unlink(path);
	return fd;
}
