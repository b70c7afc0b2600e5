// SPDX-License-Identifier: GPL-2.0-only
/* A canvas as a PNG. libpng would bring a decoder into smartlcdctl. */
#include <stdlib.h>
#include <zlib.h>

#include "common/span.h"
#include "media/source.h"
#include "canvas.h"

#define SIGNATURE "\x89PNG\r\n\x1a\n"

static void put_chunk(FILE *out, const char *type, const void *data, size_t size)
{
	put_be(out, size, 4);
	put_bytes(out, type, 4);
	put_bytes(out, data, size);
	put_be(out, crc32_z(crc32_z(0, (const Bytef *)type, 4), data, size), 4);
}

/* Each row starts with its filter, which is none. Returns NULL without memory. */
static uint8_t *pack_rows(const struct canvas *canvas, uLongf *packed_size)
{
	size_t stride = 1 + 3 * (size_t)canvas->width, size = stride * canvas->height;
	uint8_t *rows = calloc(size, 1), *packed = malloc(compressBound(size));

	for (int y = 0; rows && y < canvas->height; y++)
		canvas_to_rgb(&(struct canvas){ canvas->pixels + (size_t)y * canvas->width,
						canvas->width, 1, canvas->depth },
			      rows + y * stride + 1);
	*packed_size = compressBound(size);
	if (!rows || !packed || compress(packed, packed_size, rows, size) != Z_OK) {
		free(packed);
		packed = NULL;
	}
	free(rows);
	return packed;
}

int canvas_write_png(const struct canvas *canvas, int fd, const char *name)
{
	enum { DEPTH = 8, COLOUR_RGB = 2 };
	const uint8_t header[] = {
		0, 0, canvas->width >> 8, canvas->width, 0, 0, canvas->height >> 8, canvas->height,
		DEPTH, COLOUR_RGB, 0, 0, 0
	};
	uLongf packed_size;
	uint8_t *packed = pack_rows(canvas, &packed_size);
	char *png = NULL;
	size_t size = 0;
	FILE *out = packed ? open_memstream(&png, &size) : NULL;
	int err = -ENOMEM;

	if (out) {
		put_bytes(out, SIGNATURE, strlen(SIGNATURE));
		put_chunk(out, "IHDR", header, sizeof(header));
		put_chunk(out, "IDAT", packed, packed_size);
		put_chunk(out, "IEND", "", 0);
		err = fclose(out) ? -ENOMEM : slcd_write_at(fd, 0, png, size);
	}
	free(packed);
	free(png);
	return err ? slcd_fail(err, "cannot write %s: %s", name, strerror(-err)) : 0;
}
