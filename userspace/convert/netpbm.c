// SPDX-License-Identifier: GPL-2.0-only
/*
 * PBM, PGM, PPM and PAM. libvips 8.14 has no PAM, misreads a plain PBM with no blanks between
 * its digits, which is how Netpbm writes them, and fills a plain file that is cut short with black.
 */
#include "image.h"

#define MAX_HEADER	4096
#define MAX_DIGITS	9

enum { PLAIN_PBM = '1', PLAIN_PGM, PLAIN_PPM, RAW_PBM, RAW_PGM, RAW_PPM, PAM };

struct netpbm {
	const struct source *src;
	size_t at;
	int type, width, height, bands, white;
};

/* In which 1 is black. */
static bool is_pbm(const struct netpbm *file)
{
	return file->type == PLAIN_PBM || file->type == RAW_PBM;
}

/* The next one, of at most @digits digits, or -1. */
static int next_number(struct netpbm *file, int digits)
{
	const uint8_t *data = file->src->data;
	bool comment = false;
	int value = -1;

	for (; file->at < file->src->size; source_advance(file->src, &file->at, 1)) {
		uint8_t c = data[file->at];

		comment = c == '#' || (comment && c != '\n');
		if (!comment && g_ascii_isdigit(c) && digits--)
			value = MAX(value, 0) * 10 + c - '0';
		else if (value >= 0 || !(comment || g_ascii_isspace(c)))
			break;
	}
	return value;
}

static bool read_header(const struct source *src, struct netpbm *file)
{
	static const char *const keys[] = { "\nWIDTH", "\nHEIGHT", "\nDEPTH", "\nMAXVAL",
					    "\nENDHDR" };
	int *const values[] = { &file->width, &file->height, &file->bands, &file->white, NULL };

	if (src->size < 3 || src->data[0] != 'P' || src->data[1] < PLAIN_PBM ||
	    src->data[1] > PAM || !g_ascii_isspace(src->data[2]))
		return false;
	*file = (struct netpbm){ .src = src, .at = 2, .type = src->data[1] };
	for (size_t i = 0; file->type == PAM && i < ARRAY_SIZE(keys); i++) {
		const uint8_t *key = memmem(src->data, MIN(src->size, MAX_HEADER), keys[i],
					    strlen(keys[i]));

		if (!key)
			return false;
		file->at = key - src->data + strlen(keys[i]);
		if (values[i])
			*values[i] = next_number(file, MAX_DIGITS);
	}
	if (file->type != PAM) {
		file->width = next_number(file, MAX_DIGITS);
		file->height = next_number(file, MAX_DIGITS);
		file->bands = file->type == PLAIN_PPM || file->type == RAW_PPM ? 3 : 1;
		file->white = is_pbm(file) ? 1 : next_number(file, MAX_DIGITS);
	}
	file->at = MIN(file->at + 1, src->size);
	return file->width > 0 && file->height > 0 && file->bands > 0 && file->bands <= CHANNELS &&
	       file->white > 0 && file->white <= UINT16_MAX;
}

bool netpbm_recognise(const struct source *src)
{
	struct netpbm file;

	return read_header(src, &file);
}

static const char *read_row(void *state, uint8_t *row)
{
	struct netpbm *file = state;
	size_t count = (size_t)file->width * file->bands, bytes = file->white > UINT8_MAX ? 2 : 1;
	size_t packed = file->type == RAW_PBM ? howmany(count, 8) : count * bytes;
	size_t size = file->type < RAW_PBM ? 0 : packed;
	const uint8_t *raw = file->src->data + file->at;

	if (size > file->src->size - file->at)
		return "premature end";
	source_advance(file->src, &file->at, size);
	if (size && file->white == UINT8_MAX) {
		memcpy(row, raw, size);
		return NULL;
	}
	for (size_t i = 0; i < count; i++) {
		int value = !size ? next_number(file, file->type == PLAIN_PBM ? 1 : MAX_DIGITS) :
			    file->type == RAW_PBM ? raw[i / 8] >> (7 - i % 8) & 1 :
			    (int)get_be(raw + i * bytes, bytes);

		if (value < 0 || value > file->white)
			return "a sample is missing or out of range";
		row[i] = ((is_pbm(file) ? !value : value) * UINT8_MAX + file->white / 2) / file->white;
	}
	return NULL;
}

int netpbm_image(const struct source *src, VipsImage **image)
{
	struct netpbm file = {};

	read_header(src, &file);
	return image_afford(src, file.width, file.height, 0) ?:
	       image_from_rows(src, file.width, file.height, file.bands, read_row,
			       g_memdup2(&file, sizeof(file)), image);
}
