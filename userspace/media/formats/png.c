// SPDX-License-Identifier: GPL-2.0-only
/* What the chunks of a PNG tell. */
#include "media/headers.h"

#define SIGNATURE_SIZE	8
#define CHUNK_OVERHEAD	12
#define USUAL_DIVISOR	100

/* Offsets in a chunk: of any, of IHDR, and of fcTL. */
enum { AT_TYPE = 4, AT_WIDTH = 8, AT_HEIGHT = 12, AT_DEPTH = 16, AT_COLOUR, AT_INTERLACE = 20 };
enum { AT_DELAY = 28, AT_DIVISOR = 30, FCTL_SIZE = 26, IHDR_SIZE = 13 };
enum { COLOUR_RGB = 2, COLOUR_RGBA = 6 };

int png_header(const struct source *src, struct picture_header *header)
{
	for (size_t at = SIGNATURE_SIZE, length; src->size - at >= CHUNK_OVERHEAD;) {
		const uint8_t *chunk = src->data + at;

		length = get_be(chunk, 4);
		if (length > src->size - at - CHUNK_OVERHEAD)
			break;
		if (source_has(src, at + AT_TYPE, "IEND"))
			return 0;
		if (at == SIGNATURE_SIZE && length == IHDR_SIZE) {
			header->width = get_be(chunk + AT_WIDTH, 4);
			header->height = get_be(chunk + AT_HEIGHT, 4);
			header->deep = chunk[AT_DEPTH] > 8;
			header->true_colour = !header->deep && (chunk[AT_COLOUR] == COLOUR_RGB ||
								chunk[AT_COLOUR] == COLOUR_RGBA);
			header->oddity = chunk[AT_INTERLACE] ? "interlaced" : NULL;
		} else if (source_has(src, at + AT_TYPE, "fcTL") && length == FCTL_SIZE) {
			header->ms += MAX(get_be(chunk + AT_DELAY, 2) * 1000 /
					  (get_be(chunk + AT_DIVISOR, 2) ?: USUAL_DIVISOR), 1);
		}
		source_advance(src, &at, CHUNK_OVERHEAD + length);
	}
	return source_cut_short(src);
}
