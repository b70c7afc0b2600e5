// SPDX-License-Identifier: GPL-2.0-only
/* Tells a file's format from its content, and what its name promises. */
#include <ctype.h>
#include <string.h>

#include "font.h"
#include "picture.h"

#define MPEG_TS_SYNC	0x47
/* How far into a text its telling words are looked for. */
#define TEXT_HEAD	4096

#define MAGIC(at, text)	at, text, sizeof(text) - 1
#define NO_MAGIC	0, NULL, 0

static bool has(const struct source *src, size_t at, const char *text, size_t length)
{
	return src->size >= at + length && !memcmp(src->data + at, text, length);
}

static bool head_has(const struct source *src, const char *text)
{
	return memmem(src->data, MIN(src->size, TEXT_HEAD), text, strlen(text));
}

static bool has_brand(const struct source *src, const char *brand)
{
	size_t end = MIN(get_be(src->data, 4), MIN(src->size, TEXT_HEAD));

	for (size_t at = 8; at < end; at += 4)
		if (has(src, at, brand, 4))
			return true;
	return false;
}

static bool is_avif(const struct source *src)
{
	return has_brand(src, "avif");
}

static bool is_avif_sequence(const struct source *src)
{
	return is_avif(src) && has_brand(src, "avis");
}

static bool is_heif(const struct source *src)
{
	return has_brand(src, "mif1") || has_brand(src, "heic") || has_brand(src, "heix");
}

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

static bool starts_with_tag(const struct source *src)
{
	size_t at = has(src, MAGIC(0, "\xef\xbb\xbf")) ? 3 : 0;

	while (at < MIN(src->size, TEXT_HEAD) && isspace(src->data[at]))
		at++;
	return has(src, MAGIC(at, "<"));
}

static bool is_svg(const struct source *src)
{
	return starts_with_tag(src) && head_has(src, "<svg") && !head_has(src, "<html");
}

/* After the two letters come a blank, any comments, and a line of numbers. */
static bool is_netpbm(const struct source *src)
{
	size_t end = MIN(src->size, TEXT_HEAD), at = 2, digits = 0;
	bool comment = false;

	if (at >= end || !isspace(src->data[at]))
		return false;
	for (; at < end; at++) {
		uint8_t c = src->data[at];

		comment = c == '#' || (comment && c != '\n');
		if (comment || isspace(c)) {
			if (digits > 1 && c == '\n')
				return true;
		} else if (isdigit(c)) {
			digits++;
		} else {
			break;
		}
	}
	return digits > 2;
}

static bool is_xbm(const struct source *src)
{
	return head_has(src, "#define ") && head_has(src, "_width ") && head_has(src, "_bits[]");
}

/* The first entry's data must lie behind the directory, and within the file. */
static bool is_icon(const struct source *src)
{
	enum { AT_COUNT = 4, HEADER = 6, AT_DATA = 18, ENTRY = 16 };

	return src->size > HEADER + ENTRY && get_le(src->data + AT_COUNT, 2) &&
	       get_le(src->data + AT_DATA, 4) >= HEADER + ENTRY * get_le(src->data + AT_COUNT, 2) &&
	       get_le(src->data + AT_DATA, 4) < src->size;
}

/* TGA has no signature, only a header of which few values make sense. */
static bool is_tga(const struct source *src)
{
	enum { AT_MAPPED = 1, AT_TYPE, AT_COLOURS = 5, AT_WIDTH = 12, AT_HEIGHT = 14, AT_DEPTH = 16,
	       AT_FLAGS, HEADER };
	enum { MAPPED = 1, GREY = 3, RUNS = 8 };
	const uint8_t *header = src->data;
	unsigned int type, depth;

	if (src->size <= HEADER)
		return false;
	type = header[AT_TYPE] & ~RUNS;
	depth = header[AT_DEPTH];
	return type >= MAPPED && type <= GREY && header[AT_MAPPED] == (type == MAPPED) &&
	       !get_le(header + AT_COLOURS, 2) == (type != MAPPED) &&
	       get_le(header + AT_WIDTH, 2) && get_le(header + AT_HEIGHT, 2) &&
	       (depth == 1 || depth == 15 || (depth && depth <= 32 && depth % 8 == 0)) &&
	       header[AT_FLAGS] < 0x40;
}

/* The version, the one kind of compression, and the bits of a plane. */
static bool is_pcx(const struct source *src)
{
	return src->size > 128 && src->data[1] <= 5 && src->data[2] == 1 && src->data[3] &&
	       src->data[3] <= 8 && powerof2(src->data[3]);
}

static bool is_windows_font(const struct source *src)
{
	return head_has(src, "FONTRES");
}

/*
 * The first row that fits counts. A row fits if the file has its magic and passes its test.
 * A row that has neither goes by the name alone.
 */
static const struct signature {
	size_t at;
	const char *magic;
	size_t length;
	bool (*test)(const struct source *src);
	enum format format;
	const char *kind;
	/* Each between blanks. */
	const char *extensions;
	const char *demuxer;
} signatures[] = {
	{ MAGIC(0, "\x89PNG\r\n\x1a\n"), NULL, FORMAT_PNG, "a PNG picture", " png ", "apng" },
	{ MAGIC(0, "\xff\xd8\xff"), NULL, FORMAT_JPEG, "a JPEG picture", " jpg jpeg ", NULL },
	{ MAGIC(0, "BM"), bmp_recognise, FORMAT_BMP, "a BMP picture", " bmp ", NULL },
	{ MAGIC(0, "GIF87a"), NULL, FORMAT_GIF, "a GIF picture", " gif ", "gif" },
	{ MAGIC(0, "GIF89a"), NULL, FORMAT_GIF, "a GIF picture", "", "gif" },
	{ MAGIC(8, "WEBPVP8"), NULL, FORMAT_WEBP, "a WebP picture", " webp ", NULL },
	{ MAGIC(0, "II*\0\x10\0\0\0CR"), NULL, FORMAT_FOREIGN_PICTURE, "a camera's raw picture",
	  " cr2 cr3 nef arw dng orf raf rw2 ", NULL },
	{ MAGIC(4, "ftypcrx "), NULL, FORMAT_FOREIGN_PICTURE, "a camera's raw picture", "", NULL },
	{ MAGIC(0, "II*\0"), NULL, FORMAT_TIFF, "a TIFF picture", " tif tiff ", NULL },
	{ MAGIC(0, "MM\0*"), NULL, FORMAT_TIFF, "a TIFF picture", "", NULL },
	{ MAGIC(0, "II+\0"), NULL, FORMAT_TIFF, "a TIFF picture", "", NULL },
	{ MAGIC(0, "MM\0+"), NULL, FORMAT_TIFF, "a TIFF picture", "", NULL },
	{ MAGIC(4, "ftyp"), is_avif_sequence, FORMAT_HEIF, "an AVIF picture", "", "mov" },
	{ MAGIC(4, "ftyp"), is_avif, FORMAT_HEIF, "an AVIF picture", " avif ", NULL },
	{ MAGIC(4, "ftyp"), is_heif, FORMAT_HEIF, "a HEIC picture", " heic heif ", NULL },

	{ MAGIC(0, "\0\1\0\0\0"), NULL, FORMAT_TRUETYPE, "a TrueType font", " ttf ", NULL },
	{ MAGIC(0, "true\0"), NULL, FORMAT_TRUETYPE, "a TrueType font", "", NULL },
	{ MAGIC(0, "OTTO\0"), NULL, FORMAT_OTHER_FONT, "an OpenType font", " otf ", NULL },
	{ MAGIC(0, "ttcf\0"), NULL, FORMAT_OTHER_FONT, "a font collection", " ttc ", NULL },
	{ MAGIC(0, "wOFF"), NULL, FORMAT_OTHER_FONT, "a WOFF font", " woff woff2 ", NULL },
	{ MAGIC(0, "wOF2"), NULL, FORMAT_OTHER_FONT, "a WOFF font", "", NULL },
	{ MAGIC(0, "STARTFONT "), NULL, FORMAT_OTHER_FONT, "a BDF font", " bdf ", NULL },
	{ MAGIC(0, "\1fcp"), NULL, FORMAT_OTHER_FONT, "a PCF font", " pcf ", NULL },
	{ NO_MAGIC, psf_recognise, FORMAT_PSF, "a PSF font", " psf psfu ", NULL },
	{ MAGIC(0, "CFFF"), NULL, FORMAT_CFA835_FONT, "a CFA835 font", " cff ", NULL },

	{ MAGIC(8, "AVI LIST"), NULL, FORMAT_AVI, "an AVI video", " avi ", "avi" },
	{ MAGIC(4, "ftyp"), NULL, FORMAT_OTHER_VIDEO, "an MP4 or QuickTime video", " mp4 m4v 3gp ",
	  "mov" },
	{ MAGIC(4, "moov"), NULL, FORMAT_OTHER_VIDEO, "a QuickTime video", " mov ", "mov" },
	{ MAGIC(0, "\0\0\0\x08wide"), NULL, FORMAT_OTHER_VIDEO, "a QuickTime video", "", "mov" },
	{ MAGIC(0, "\x1a\x45\xdf\xa3"), NULL, FORMAT_OTHER_VIDEO, "a Matroska video", " mkv webm ",
	  "matroska" },
	{ MAGIC(0, "OggS"), NULL, FORMAT_OTHER_VIDEO, "an Ogg file", " ogv ", "ogg" },
	{ MAGIC(0, "FLV\1"), NULL, FORMAT_OTHER_VIDEO, "a Flash video", " flv ", "flv" },
	{ MAGIC(0, "\0\0\1\xba"), NULL, FORMAT_OTHER_VIDEO, "an MPEG video", " mpg mpeg vob ", "mpeg" },
	{ MAGIC(0, "\x30\x26\xb2\x75"), NULL, FORMAT_OTHER_VIDEO, "a Windows Media video", " wmv ",
	  "asf" },
	{ MAGIC(0, "YUV4MPEG2"), NULL, FORMAT_OTHER_VIDEO, "a Y4M video", " y4m ", "yuv4mpegpipe" },
	{ NO_MAGIC, is_transport_stream, FORMAT_OTHER_VIDEO, "an MPEG video", " m2ts mts ", "mpegts" },

	{ NO_MAGIC, is_svg, FORMAT_FOREIGN_PICTURE, "an SVG drawing", " svg svgz ", NULL },
	{ MAGIC(0, "P1"), is_netpbm, FORMAT_FOREIGN_PICTURE, "a PBM picture", " pbm ", NULL },
	{ MAGIC(0, "P4"), is_netpbm, FORMAT_FOREIGN_PICTURE, "a PBM picture", "", NULL },
	{ MAGIC(0, "P2"), is_netpbm, FORMAT_FOREIGN_PICTURE, "a PGM picture", " pgm ", NULL },
	{ MAGIC(0, "P5"), is_netpbm, FORMAT_FOREIGN_PICTURE, "a PGM picture", "", NULL },
	{ MAGIC(0, "P3"), is_netpbm, FORMAT_FOREIGN_PICTURE, "a PPM picture", " ppm pnm ", NULL },
	{ MAGIC(0, "P6"), is_netpbm, FORMAT_FOREIGN_PICTURE, "a PPM picture", "", NULL },
	{ MAGIC(0, "PF"), is_netpbm, FORMAT_FOREIGN_PICTURE, "a PFM picture", " pfm ", NULL },
	{ MAGIC(0, "P7\nWIDTH"), NULL, FORMAT_FOREIGN_PICTURE, "a PAM picture", " pam ", NULL },
	{ MAGIC(0, "/* XPM */"), NULL, FORMAT_FOREIGN_PICTURE, "an XPM picture", " xpm ", NULL },
	{ NO_MAGIC, is_xbm, FORMAT_FOREIGN_PICTURE, "an XBM picture", " xbm ", NULL },
	{ MAGIC(0, "\0\0\1\0"), is_icon, FORMAT_FOREIGN_PICTURE, "an ICO icon", " ico ", NULL },
	{ MAGIC(0, "\0\0\2\0"), is_icon, FORMAT_FOREIGN_PICTURE, "a CUR cursor", "", NULL },
	{ MAGIC(0, "icns\0"), NULL, FORMAT_FOREIGN_PICTURE, "an ICNS icon", " icns ", NULL },
	{ MAGIC(4, "jP  \r\n"), NULL, FORMAT_FOREIGN_PICTURE, "a JPEG 2000 picture", " jp2 j2k ", NULL },
	{ MAGIC(0, "\xff\x4f\xff\x51"), NULL, FORMAT_FOREIGN_PICTURE, "a JPEG 2000 picture", "", NULL },
	{ MAGIC(4, "JXL \r\n"), NULL, FORMAT_FOREIGN_PICTURE, "a JPEG XL picture", " jxl ", NULL },
	{ MAGIC(0, "8BPS\0"), NULL, FORMAT_FOREIGN_PICTURE, "a Photoshop PSD picture", " psd ", NULL },
	{ MAGIC(0, "gimp xcf "), NULL, FORMAT_FOREIGN_PICTURE, "a GIMP XCF picture", " xcf ", NULL },
	{ MAGIC(0, "qoif\0"), NULL, FORMAT_FOREIGN_PICTURE, "a QOI picture", " qoi ", NULL },
	{ MAGIC(0, "v/1\1"), NULL, FORMAT_FOREIGN_PICTURE, "an OpenEXR picture", " exr ", NULL },
	{ MAGIC(0, "#?R"), NULL, FORMAT_FOREIGN_PICTURE, "a Radiance HDR picture", "", NULL },
	{ MAGIC(0, "DDS |\0"), NULL, FORMAT_FOREIGN_PICTURE, "a DDS picture", " dds ", NULL },
	{ MAGIC(0, "\x59\xa6\x6a\x95"), NULL, FORMAT_FOREIGN_PICTURE, "a Sun raster picture", " ras ",
	  NULL },
	{ MAGIC(4, "\0\0\0\7\0\0\0\2"), NULL, FORMAT_FOREIGN_PICTURE, "an XWD picture", " xwd ", NULL },
	{ MAGIC(0, "\x0a"), is_pcx, FORMAT_FOREIGN_PICTURE, "a PCX picture", " pcx ", NULL },
	{ MAGIC(0, "%PDF-"), NULL, FORMAT_FOREIGN_PICTURE, "a PDF document", " pdf ", NULL },
	{ MAGIC(0, "%!PS-Adobe-"), NULL, FORMAT_FOREIGN_PICTURE, "a PostScript drawing", " eps ", NULL },
	{ NO_MAGIC, NULL, FORMAT_FOREIGN_PICTURE, "a Windows metafile", " wmf emf ", NULL },
	{ NO_MAGIC, NULL, FORMAT_FOREIGN_PICTURE, "a WBMP picture", " wbmp ", NULL },
	{ MAGIC(0, "\1\xda\0\1\0"), NULL, FORMAT_FOREIGN_PICTURE, "an SGI picture", " sgi ", NULL },
	{ MAGIC(0, "\1\xda\1\1\0"), NULL, FORMAT_FOREIGN_PICTURE, "an SGI picture", "", NULL },
	{ MAGIC(0, "SIMPLE  =  "), NULL, FORMAT_FOREIGN_PICTURE, "a FITS picture", " fits ", NULL },
	{ MAGIC(0, "id=ImageMagick"), NULL, FORMAT_FOREIGN_PICTURE, "a MIFF picture", " miff ", NULL },

	{ MAGIC(0, "%!PS-AdobeFont"), NULL, FORMAT_FOREIGN_FONT, "a Type 1 font", " pfa pfb ", NULL },
	{ MAGIC(6, "%!PS-AdobeFont"), NULL, FORMAT_FOREIGN_FONT, "a Type 1 font", "", NULL },
	{ MAGIC(0, "MZ"), is_windows_font, FORMAT_FOREIGN_FONT, "a Windows FON font", " fon ", NULL },
	{ MAGIC(0, "SplineFontDB:"), NULL, FORMAT_FOREIGN_FONT, "a FontForge SFD font", " sfd ", NULL },
	{ MAGIC(34, "LP\0\0\0\0"), NULL, FORMAT_FOREIGN_FONT, "an EOT font", " eot ", NULL },

	{ MAGIC(0, "\0\0\1\xb3"), NULL, FORMAT_FOREIGN_VIDEO, "a bare MPEG video", " m1v m2v ", NULL },
	{ MAGIC(0, "\0\0\0\1\x67"), NULL, FORMAT_FOREIGN_VIDEO, "a bare H.264 video", " h264 264 ",
	  NULL },
	{ MAGIC(0, "\0\0\0\1\x40\1"), NULL, FORMAT_FOREIGN_VIDEO, "a bare H.265 video", " h265 hevc ",
	  NULL },
	{ MAGIC(0, "DKIF\0"), NULL, FORMAT_FOREIGN_VIDEO, "an IVF video", " ivf ", NULL },
	{ MAGIC(0, "\6\x0e\x2b\x34"), NULL, FORMAT_FOREIGN_VIDEO, "an MXF video", " mxf ", NULL },
	{ MAGIC(0, ".RMF\0"), NULL, FORMAT_FOREIGN_VIDEO, "a RealMedia video", " rmvb ", NULL },
	{ MAGIC(0, "nut/multimedia"), NULL, FORMAT_FOREIGN_VIDEO, "a NUT video", "", NULL },
	{ MAGIC(0, "\x1f\7\0"), NULL, FORMAT_FOREIGN_VIDEO, "a DV video", " dv ", NULL },
	{ MAGIC(0, "\x8aMNG\r\n"), NULL, FORMAT_FOREIGN_VIDEO, "an MNG animation", " mng ", NULL },
	{ NO_MAGIC, NULL, FORMAT_FOREIGN_VIDEO, "an SWF animation", " swf ", NULL },

	{ MAGIC(0, "\x1f\x8b\x08"), NULL, FORMAT_GZIP, "compressed with gzip", " gz ", NULL },
	{ MAGIC(4, "1AY&SY"), NULL, FORMAT_PACKED, "compressed with bzip2", " bz2 ", NULL },
	{ MAGIC(0, "\xfd" "7zXZ\0"), NULL, FORMAT_PACKED, "compressed with xz", " xz ", NULL },
	{ MAGIC(0, "\x28\xb5\x2f\xfd"), NULL, FORMAT_PACKED, "compressed with zstd", " zst ", NULL },
	{ MAGIC(0, "\x1f\x9d\x90"), NULL, FORMAT_PACKED, "compressed with compress", " z ", NULL },

	{ NO_MAGIC, is_tga, FORMAT_FOREIGN_PICTURE, "a TGA picture", " tga ", NULL },
};

static bool fits(const struct source *src, const struct signature *s)
{
	return (s->magic ? has(src, s->at, s->magic, s->length) : !!s->test) &&
	       (!s->test || s->test(src));
}

void source_identify(struct source *src)
{
	struct signature found = { .kind = src->size ? "of no known format" : "empty" };

	for (size_t i = 0; i < ARRAY_SIZE(signatures) && !found.format; i++)
		if (fits(src, &signatures[i]))
			found = signatures[i];
	src->format = found.format;
	src->kind = found.kind;
	src->demuxer = found.demuxer;
}

/* By the extension that ends at *@end, which is then moved to its dot. */
static const struct signature *find_extension(const char *name, const char **end)
{
	const char *dot = memrchr(name, '.', *end - name);
	char word[16];

	if (!dot || snprintf(word, sizeof(word), " %.*s ", (int)(*end - dot - 1), dot + 1) >=
		    (int)sizeof(word))
		return NULL;
	*end = dot;
	for (size_t i = 0; i < ARRAY_SIZE(signatures); i++)
		if (strcasestr(signatures[i].extensions, word))
			return &signatures[i];
	return NULL;
}

enum format format_from_name(const char *name, const char **kind)
{
	const char *end = name + strlen(name);
	const struct signature *found;

	do {
		found = find_extension(name, &end);
	} while (found && format_is_packed(found->format));
	if (found && kind)
		*kind = found->kind;
	return found ? found->format : FORMAT_UNKNOWN;
}
