/* SPDX-License-Identifier: GPL-2.0-only */
/* A font file opened with FreeType, whose glyphs are found by Unicode whatever its charset. */
#ifndef MEDIA_FACE_H
#define MEDIA_FACE_H

#include <iconv.h>

#include <ft2build.h>
#include FT_FREETYPE_H

#include "source.h"

struct face {
	FT_Library library;
	FT_Face ft;
	/* The font does not say what its codes beyond ASCII stand for, or we do not know it. */
	bool unknown_charset;
	/* From Unicode to the font's codes, if @recodes, of which only @code_mask counts. */
	bool recodes;
	iconv_t recoder;
	uint32_t code_mask;
	/* What FreeType reads in place of the source, or NULL. */
	char *rewritten;
};

/* @src must stay open for as long as @face. After a failure there is nothing to close. */
int face_open(const struct source *src, struct face *face);
void face_close(struct face *face);

/* 0 if the font lacks the character. */
FT_UInt face_index(const struct face *face, uint32_t code);

#endif
