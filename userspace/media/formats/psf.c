// SPDX-License-Identifier: GPL-2.0-only
/* The Linux console's fonts. FreeType does not read them, so they are rewritten as BDF. */
#include <string.h>

#include "common/util.h"
#include "media/font.h"

#define PSF1_MAGIC	"\x36\x04"
#define PSF1_HEADER	4
#define PSF1_512	0x01
#define PSF1_TABLE	0x06
#define PSF1_LAST_MODE	0x07
#define PSF2_MAGIC	"\x72\xb5\x4a\x86"
#define PSF2_HEADER	32
#define PSF2_TABLE	0x01

#define MAX_SIDE	255
#define MAX_GLYPHS	65536
/* Each character gets a copy of its glyph, in hex. */
#define MAX_BITMAP_BYTES (16 << 20)

/* The words of a PSF 2 header. */
enum { AT_HEADER_SIZE = 8, AT_FLAGS = 12, AT_COUNT = 16, AT_BYTES = 20, AT_HEIGHT = 24,
       AT_WIDTH = 28 };
/* In the table, after the characters of a glyph: its sequences, and the end of its entry. */
enum { SEQUENCE = 0x110000, END_OF_ENTRY, BROKEN };

struct psf {
	const struct source *src;
	bool version_2, has_table;
	size_t start, count, width, height, bytes;
};

static bool read_header(const struct source *src, struct psf *psf)
{
	const uint8_t *data = src->data;

	if (src->size >= PSF2_HEADER && !memcmp(data, PSF2_MAGIC, strlen(PSF2_MAGIC)))
		*psf = (struct psf){
			src, true, slcd_get_le(data + AT_FLAGS, 4) & PSF2_TABLE,
			slcd_get_le(data + AT_HEADER_SIZE, 4), slcd_get_le(data + AT_COUNT, 4),
			slcd_get_le(data + AT_WIDTH, 4), slcd_get_le(data + AT_HEIGHT, 4),
			slcd_get_le(data + AT_BYTES, 4),
		};
	else if (src->size >= PSF1_HEADER && !memcmp(data, PSF1_MAGIC, strlen(PSF1_MAGIC)) &&
		 data[2] <= PSF1_LAST_MODE && data[3])
		*psf = (struct psf){
			src, false, data[2] & PSF1_TABLE, PSF1_HEADER, data[2] & PSF1_512 ? 512 : 256,
			8, data[3], data[3],
		};
	else
		return false;
	return true;
}

static bool has_glyphs(const struct psf *psf)
{
	return psf->start <= psf->src->size &&
	       (uint64_t)psf->count * psf->bytes <= psf->src->size - psf->start;
}

/* Version 1 has only two bytes to go by, so its size must fit too. */
bool psf_recognise(const struct source *src)
{
	struct psf psf;

	return read_header(src, &psf) && (psf.version_2 || has_glyphs(&psf));
}

static uint32_t next_code(const struct psf *psf, size_t *at)
{
	const uint8_t *data = psf->src->data + *at;
	size_t left = psf->src->size - *at, length = psf->version_2 ? 1 : 2;
	uint32_t end = psf->version_2 ? UINT8_MAX : UINT16_MAX, code;

	if (left < length)
		return BROKEN;
	code = slcd_get_le(data, length);
	if (code >= end - 1)
		code = code == end ? END_OF_ENTRY : SEQUENCE;
	else if (psf->version_2 && code > 0x7f)
		length = slcd_utf8_decode((const char *)data, left, &code);
	*at += length;
	return length ? code : BROKEN;
}

static void put_glyph(const struct psf *psf, size_t index, uint32_t code, FILE *out)
{
	const uint8_t *bits = psf->src->data + psf->start + index * psf->bytes;
	size_t stride = howmany(psf->width, 8);

	fprintf(out, "STARTCHAR c\nENCODING %u\nSWIDTH 500 0\nDWIDTH %zu 0\nBBX %zu %zu 0 0\nBITMAP\n",
		code, psf->width, psf->width, psf->height);
	for (size_t i = 0; i < psf->height * stride; i++)
		fprintf(out, "%02X%s", bits[i], (i + 1) % stride ? "" : "\n");
	fputs("ENDCHAR\n", out);
}

/* Returns the number of characters, or -1. With @out, it writes them too. */
static long each_character(const struct psf *psf, FILE *out)
{
	size_t at = psf->start + psf->count * psf->bytes;
	long count = 0;

	for (size_t index = 0; index < psf->count; index++) {
		uint32_t code = psf->has_table ? next_code(psf, &at) : index;
		bool single = true;

		for (; code != END_OF_ENTRY; code = psf->has_table ? next_code(psf, &at) : END_OF_ENTRY) {
			if (code == BROKEN)
				return -1;
			single &= code != SEQUENCE;
			count += single;
			if (single && out)
				put_glyph(psf, index, code, out);
		}
	}
	return count;
}

int psf_to_bdf(const struct source *src, FILE *out)
{
	struct psf psf;
	long count;

	if (!read_header(src, &psf) || !psf.width || psf.width > MAX_SIDE || !psf.height ||
	    psf.height > MAX_SIDE || psf.count > MAX_GLYPHS ||
	    psf.bytes < psf.height * howmany(psf.width, 8))
		return source_damaged(src, "its header makes no sense");
	if (!has_glyphs(&psf))
		return source_cut_short(src);
	count = each_character(&psf, NULL);
	if (count <= 0 || (uint64_t)count * MAX(psf.bytes, 64) > MAX_BITMAP_BYTES)
		return source_damaged(src, "its table of characters does not parse");

	fprintf(out, "STARTFONT 2.1\nFONT console\nSIZE %zu 72 72\nFONTBOUNDINGBOX %zu %zu 0 0\n",
		psf.height, psf.width, psf.height);
	fprintf(out, "STARTPROPERTIES 7\nFAMILY_NAME \"Console\"\nSPACING \"C\"\nPIXEL_SIZE %zu\n"
		"FONT_ASCENT %zu\nFONT_DESCENT 0\nCHARSET_REGISTRY \"%s\"\nCHARSET_ENCODING \"1\"\n"
		"ENDPROPERTIES\nCHARS %ld\n", psf.height, psf.height,
		psf.has_table ? "ISO10646" : "unstated", count);
	each_character(&psf, out);
	fputs("ENDFONT\n", out);
	return 0;
}
