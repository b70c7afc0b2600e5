// SPDX-License-Identifier: GPL-2.0-only
/* What can be told from the chunks of a PNG without decoding it. */
#include <string.h>

#include "convert/video.h"

#define PNG_SIGNATURE_SIZE	8
#define PNG_CHUNK_TYPE		4
#define PNG_CHUNK_OVERHEAD	12

/* In the PNG at @at, the end of the first chunk of type @tag; 0 if there is none. */
static size_t after_chunk(const struct source *src, size_t at, const char *tag)
{
	for (at += PNG_SIGNATURE_SIZE; at + PNG_CHUNK_OVERHEAD <= src->size;) {
		const uint8_t *chunk = src->data + at;
		size_t length = get_be(chunk, 4);

		at += PNG_CHUNK_OVERHEAD;
		if (length > src->size - at)
			break;
		at += length;
		if (!memcmp(chunk + PNG_CHUNK_TYPE, tag, 4))
			return at;
	}
	return 0;
}

bool video_next_frame(const struct source *frames, size_t *at, struct source *png)
{
	size_t end = after_chunk(frames, *at, "IEND");

	if (!end)
		return false;
	*png = *frames;
	png->mapped = false;
	png->data += *at;
	png->size = end - *at;
	*at = end;
	return true;
}

bool png_is_animated(const struct source *src)
{
	return src->format == FORMAT_PNG && after_chunk(src, 0, "acTL");
}
