// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "face.h"
#include "font.h"

#include FT_BDF_H

/* Symbol fonts keep their 8-bit codes here, in the private use area. */
#define SYMBOL_BASE	0xf000
#define NAME_SIZE	64
/* X11 stores these sets without the top bits that EUC gives their two bytes. */
#define EUC_MASK	0x7f7f

static const struct {
	const char *registry, *charset;
	uint32_t mask;
} registries[] = {
	{ "JISX0208", "EUC-JP", EUC_MASK }, { "GB2312", "EUC-CN", EUC_MASK },
	{ "KSC5601", "EUC-KR", EUC_MASK }, { "KSX1001", "EUC-KR", EUC_MASK },
	{ "JISX0201", "SHIFT_JIS", UINT32_MAX }, { "BIG5", "BIG5", UINT32_MAX },
	{ "GBK", "GBK", UINT32_MAX }, { "TIS620", "TIS-620", UINT32_MAX },
	{ "VISCII", "VISCII", UINT32_MAX },
};

static const struct {
	FT_Encoding encoding;
	const char *charset;
} encodings[] = {
	{ FT_ENCODING_APPLE_ROMAN, "MACINTOSH" }, { FT_ENCODING_SJIS, "SHIFT_JIS" },
	{ FT_ENCODING_PRC, "GBK" }, { FT_ENCODING_BIG5, "BIG5" }, { FT_ENCODING_WANSUNG, "UHC" },
};

static bool recode_to(struct face *face, const char *charset, uint32_t mask)
{
	/* iconv takes an empty name for the locale's, and a slash for options. */
	if (!*charset || strchr(charset, '/'))
		return false;
	face->recoder = iconv_open(charset, "UCS-4LE");
	face->recodes = (intptr_t)face->recoder != -1;
	face->code_mask = mask;
	return face->recodes;
}

static bool find_charset(struct face *face)
{
	const char *encoding, *registry;
	char name[NAME_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++)
		if (face->ft->charmap->encoding == encodings[i].encoding)
			return recode_to(face, encodings[i].charset, UINT32_MAX);
	if (FT_Get_BDF_Charset_ID(face->ft, &encoding, &registry) || !encoding || !registry)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(registries); i++)
		if (!strncasecmp(registry, registries[i].registry, strlen(registries[i].registry)))
			return recode_to(face, registries[i].charset,
					 strcmp(encoding, "1") ? registries[i].mask : UINT32_MAX);

	/* "ISO8859-2" and "KOI8-R" are iconv's names too; of "microsoft-cp1251", the end is. */
	snprintf(name, sizeof(name), "%s-%s", registry, encoding);
	return recode_to(face, name, UINT32_MAX) ||
	       (!strncasecmp(encoding, "cp", 2) && recode_to(face, encoding, UINT32_MAX));
}

static void choose_charmap(struct face *face)
{
	/* FreeType picks a character map by itself only if it is Unicode. */
	if (face->ft->charmap || !face->ft->num_charmaps)
		return;
	for (int i = 0; i < face->ft->num_charmaps; i++)
		if (!i || face->ft->charmaps[i]->encoding == FT_ENCODING_MS_SYMBOL)
			FT_Set_Charmap(face->ft, face->ft->charmaps[i]);
	if (face->ft->charmap && face->ft->charmap->encoding != FT_ENCODING_MS_SYMBOL)
		face->unknown_charset = !find_charset(face);
}

static int rewrite(const struct source *src, struct face *face, size_t *size)
{
	FILE *out = open_memstream(&face->rewritten, size);
	int ret;

	if (!out)
		return source_no_memory(src);
	ret = psf_to_bdf(src, out);
	return fclose(out) ? source_no_memory(src) : ret;
}

int face_open(const struct source *src, struct face *face)
{
	size_t size = src->size;
	FT_Error error;
	int ret;

	*face = (struct face){};
	ret = src->format == FORMAT_PSF ? rewrite(src, face, &size) : 0;
	error = ret ? 0 : FT_Init_FreeType(&face->library) ?:
		FT_New_Memory_Face(face->library, (const FT_Byte *)face->rewritten ?: src->data,
				   (FT_Long)size, 0, &face->ft);
	if (error)
		ret = error == FT_Err_Out_Of_Memory ? source_no_memory(src) :
		      source_fail(src, -EBADMSG, "the font is damaged or cut short");
	if (ret)
		face_close(face);
	else
		choose_charmap(face);
	return ret;
}

void face_close(struct face *face)
{
	if (face->recodes)
		iconv_close(face->recoder);
	FT_Done_FreeType(face->library);
	free(face->rewritten);
	*face = (struct face){};
}

static bool recode(const struct face *face, uint32_t *code)
{
	uint32_t unicode = htole32(*code);
	uint8_t bytes[2];
	char *in = (char *)&unicode, *out = (char *)bytes;
	size_t in_left = sizeof(unicode), out_left = sizeof(bytes);

	if (iconv(face->recoder, &in, &in_left, &out, &out_left) || out_left == sizeof(bytes))
		return false;
	*code = get_be(bytes, sizeof(bytes) - out_left) & face->code_mask;
	return true;
}

FT_UInt face_index(const struct face *face, uint32_t code)
{
	FT_UInt index;

	if (face->recodes && !recode(face, &code))
		return 0;
	index = FT_Get_Char_Index(face->ft, code);
	if (!index && face->ft->charmap && face->ft->charmap->encoding == FT_ENCODING_MS_SYMBOL)
		index = FT_Get_Char_Index(face->ft, SYMBOL_BASE + code);
	return index;
}
