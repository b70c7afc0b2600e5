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

/* Step over the next chunk of this @type and @size, and return it; or NULL. */
static const uint8_t *find_chunk(const struct source *src, size_t *at, const char *type, size_t size)
{
	for (*at = *at ?: SIGNATURE_SIZE; src->size - *at >= CHUNK_OVERHEAD;) {
		const uint8_t *chunk = src->data + *at;
		size_t length = get_be(chunk, 4);

		if (length > src->size - *at - CHUNK_OVERHEAD)
			break;
		source_advance(src, at, CHUNK_OVERHEAD + length);
		if (length == size && !memcmp(chunk + AT_TYPE, type, strlen(type)))
			return chunk;
	}
	return NULL;
}

int png_header(const struct source *src, struct picture_header *header)
{
	size_t at = 0;
	const uint8_t *chunk = find_chunk(src, &at, "IHDR", IHDR_SIZE);

	if (!chunk || !find_chunk(src, &at, "IEND", 0))
		return source_cut_short(src);
	header->width = get_be(chunk + AT_WIDTH, 4);
	header->height = get_be(chunk + AT_HEIGHT, 4);
	header->deep = chunk[AT_DEPTH] > 8;
	header->true_colour = !header->deep &&
			      (chunk[AT_COLOUR] == COLOUR_RGB || chunk[AT_COLOUR] == COLOUR_RGBA);
	header->oddity = chunk[AT_INTERLACE] ? "interlaced" : NULL;
	return 0;
}

int png_next_delay(const struct source *src, size_t *at)
{
	const uint8_t *chunk = find_chunk(src, at, "fcTL", FCTL_SIZE);

	return chunk ? (int)(get_be(chunk + AT_DELAY, 2) * 1000 /
			     (get_be(chunk + AT_DIVISOR, 2) ?: USUAL_DIVISOR)) : -1;
}
