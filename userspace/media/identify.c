// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tells by signature the formats that libvips does not read, or that a module may take as they
 * are; and tells what a name promises. The converter knows more: see convert/recognise.c.
 */
#include "font.h"
#include "headers.h"

#define MPEG_TS_SYNC	0x47

#define MAGIC(at, text)	at, text, sizeof(text) - 1
#define NO_MAGIC	0, "", 0

static bool has_packets(const struct source *src, size_t first, size_t step)
{
	for (size_t at = first; at < first + 4 * step; at += step)
		/* A packet has a payload or an adaptation field; a run of 'G's has neither. */
		if (src->size < at + 4 || src->data[at] != MPEG_TS_SYNC || !(src->data[at + 3] & 0x30))
			return false;
	return true;
}

/* Plain, with a time before each packet (.m2ts), or with error correction after it. */
static bool is_transport_stream(const struct source *src)
{
	return has_packets(src, 0, 188) || has_packets(src, 4, 192) || has_packets(src, 0, 204);
}

/* The first row counts whose magic the file has, and whose test it passes. */
static const struct signature {
	size_t at;
	const char *magic;
	size_t length;
	bool (*test)(const struct source *src);
	enum format format;
	const char *kind;
	const char *demuxer;
} signatures[] = {
	{ MAGIC(0, "\x89PNG\r\n\x1a\n"), NULL, FORMAT_PNG, "a PNG picture", NULL },
	{ MAGIC(0, "\xff\xd8\xff"), NULL, FORMAT_JPEG, "a JPEG picture", NULL },
	{ MAGIC(0, "BM"), bmp_recognise, FORMAT_BMP, "a BMP picture", NULL },

	{ MAGIC(0, "\0\1\0\0\0"), NULL, FORMAT_TRUETYPE, "a TrueType font", NULL },
	{ MAGIC(0, "true\0"), NULL, FORMAT_TRUETYPE, "a TrueType font", NULL },
	{ MAGIC(0, "OTTO\0"), NULL, FORMAT_OTHER_FONT, "an OpenType font", NULL },
	{ MAGIC(0, "ttcf\0"), NULL, FORMAT_OTHER_FONT, "a font collection", NULL },
	{ MAGIC(0, "wOFF"), NULL, FORMAT_OTHER_FONT, "a WOFF font", NULL },
	{ MAGIC(0, "wOF2"), NULL, FORMAT_OTHER_FONT, "a WOFF font", NULL },
	{ MAGIC(0, "STARTFONT "), NULL, FORMAT_OTHER_FONT, "a BDF font", NULL },
	{ MAGIC(0, "\1fcp"), NULL, FORMAT_PCF, "a PCF font", NULL },
	{ NO_MAGIC, psf_recognise, FORMAT_PSF, "a PSF font", NULL },
	{ MAGIC(0, "CFFF"), NULL, FORMAT_CFA835_FONT, "a CFA835 font", NULL },

	{ MAGIC(8, "AVI LIST"), NULL, FORMAT_AVI, "an AVI video", "avi" },
	{ MAGIC(4, "ftyp"), NULL, FORMAT_OTHER_VIDEO, "an MP4 or QuickTime video", "mov" },
	{ MAGIC(4, "moov"), NULL, FORMAT_OTHER_VIDEO, "a QuickTime video", "mov" },
	{ MAGIC(0, "\0\0\0\x08wide"), NULL, FORMAT_OTHER_VIDEO, "a QuickTime video", "mov" },
	{ MAGIC(0, "\x1a\x45\xdf\xa3"), NULL, FORMAT_OTHER_VIDEO, "a Matroska video", "matroska" },
	{ MAGIC(0, "OggS"), NULL, FORMAT_OTHER_VIDEO, "an Ogg file", "ogg" },
	{ MAGIC(0, "FLV\1"), NULL, FORMAT_OTHER_VIDEO, "a Flash video", "flv" },
	{ MAGIC(0, "\0\0\1\xba"), NULL, FORMAT_OTHER_VIDEO, "an MPEG video", "mpeg" },
	{ MAGIC(0, "\x30\x26\xb2\x75"), NULL, FORMAT_OTHER_VIDEO, "a Windows Media video", "asf" },
	{ MAGIC(0, "YUV4MPEG2"), NULL, FORMAT_OTHER_VIDEO, "a Y4M video", "yuv4mpegpipe" },
	{ NO_MAGIC, is_transport_stream, FORMAT_OTHER_VIDEO, "an MPEG video", "mpegts" },

	{ MAGIC(0, "\x1f\x8b\x08"), NULL, FORMAT_GZIP, "compressed with gzip", NULL },
};

/* Each between blanks. */
static const char *const extensions[] = {
	[FORMAT_PACKED] = " gz bz2 xz zst z ",
	[FORMAT_PNG] = " png ",
	[FORMAT_JPEG] = " jpg jpeg ",
	[FORMAT_BMP] = " bmp ",
	[FORMAT_OTHER_PICTURE] = " gif webp tif tiff avif heic heif svg svgz pbm pgm ppm pnm pam ",
	[FORMAT_OTHER_FONT] = " ttf otf ttc woff woff2 bdf pcf psf psfu cff ",
	[FORMAT_AVI] = " avi ",
	[FORMAT_OTHER_VIDEO] = " mp4 m4v 3gp mov mkv webm ogv flv mpg mpeg vob wmv y4m m2ts mts ",
	[FORMAT_FOREIGN_PICTURE] = (" cr2 cr3 nef arw dng orf raf rw2 pfm xpm xbm ico icns jp2 j2k jxl psd"
				    " xcf qoi exr dds ras xwd pcx pdf eps wmf emf wbmp sgi fits miff tga "),
	[FORMAT_FOREIGN_FONT] = " pfa pfb fon sfd eot ",
	[FORMAT_FOREIGN_VIDEO] = " m1v m2v h264 264 h265 hevc ivf mxf rmvb dv mng swf ",
};

static bool fits(const struct source *src, const struct signature *s)
{
	return src->size >= s->at + s->length && !memcmp(src->data + s->at, s->magic, s->length) &&
	       (!s->test || s->test(src));
}

bool source_identify(struct source *src)
{
	struct signature found = { .kind = src->size ? "of no known format" : "empty" };

	for (size_t i = 0; i < ARRAY_SIZE(signatures) && !found.format; i++)
		if (fits(src, &signatures[i]))
			found = signatures[i];
	src->format = found.format;
	src->kind = found.kind;
	src->demuxer = found.demuxer;
	return format_is_media(src->format);
}

/* By the extension that ends at *@end, which is then moved to its dot. */
static enum format find_extension(const char *name, const char **end)
{
	const char *dot = memrchr(name, '.', *end - name);
	char word[16];

	if (!dot || snprintf(word, sizeof(word), " %.*s ", (int)(*end - dot - 1), dot + 1) >=
		    (int)sizeof(word))
		return FORMAT_UNKNOWN;
	*end = dot;
	for (size_t i = 0; i < ARRAY_SIZE(extensions); i++)
		if (extensions[i] && strcasestr(extensions[i], word))
			return i;
	return FORMAT_UNKNOWN;
}

enum format format_from_name(const char *name)
{
	const char *end = name + strlen(name);
	enum format found;

	do {
		found = find_extension(name, &end);
	} while (found == FORMAT_PACKED);
	return found;
}
