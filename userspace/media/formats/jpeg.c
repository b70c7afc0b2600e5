// SPDX-License-Identifier: GPL-2.0-only
/* What the markers of a JPEG tell. */
#include "media/headers.h"

/* Real files have about ten. Each costs a pass over the picture, however short it is. */
#define MAX_SCANS	200
#define SEARCH_STEP	65536
#define COMPONENT_SIZE	3
#define SAMPLED_1X1	0x11
#define SAMPLED_2X2	0x22

enum { SOF0 = 0xc0, SOF2 = 0xc2, DHT = 0xc4, SOF9 = 0xc9, DAC = 0xcc, RST0 = 0xd0, EOI = 0xd9, SOS,
       APP14 = 0xee, MARKER = 0xff };
/* Offsets from the marker: in any segment, in a frame's header, and in Adobe's segment. */
enum { AT_LENGTH = 2, AT_TEXT = 4, AT_HEIGHT = 5, AT_WIDTH = 7, AT_COUNT = 9, AT_ID, AT_SAMPLING };
enum { AT_TRANSFORM = 15 };

/* Moves *@at to the next marker that has a segment, or to the end marker. */
static bool find_marker(const struct source *src, size_t *at)
{
	while (*at + 1 < src->size) {
		size_t step = MIN(src->size - 1 - *at, SEARCH_STEP);
		const uint8_t *found = memchr(src->data + *at, MARKER, step);

		source_advance(src, at, found ? (size_t)(found - src->data) - *at : step);
		if (found && found[1] >= SOF0 && found[1] != MARKER &&
		    (found[1] < RST0 || found[1] >= EOI))
			return true;
		*at += !!found;
	}
	return false;
}

static void describe(const uint8_t *frame, bool untransformed, struct picture_header *header)
{
	const uint8_t *sampling = frame + AT_SAMPLING;
	unsigned int count = frame[AT_COUNT];
	bool rgb = count == 3 && (untransformed || frame[AT_ID] == 'R');

	header->width = get_be(frame + AT_WIDTH, 2);
	header->height = get_be(frame + AT_HEIGHT, 2);
	header->true_colour = count == 3 && !rgb;
	header->yuv420 = header->true_colour && sampling[0] == SAMPLED_2X2 &&
			 sampling[COMPONENT_SIZE] == SAMPLED_1X1 &&
			 sampling[2L * COMPONENT_SIZE] == SAMPLED_1X1;
	if (count == 4)
		header->oddity = "in CMYK";
	else if (frame[1] % 4 == SOF2 % 4)
		header->oddity = "progressive";
	else if (frame[1] >= SOF9)
		header->oddity = "arithmetic-coded";
	else if (rgb)
		header->oddity = "coded as RGB";
}

int jpeg_header(const struct source *src, struct picture_header *header)
{
	const uint8_t *frame = NULL;
	bool untransformed = false;
	unsigned int scans = 0;
	size_t at = 0, end;

	for (; find_marker(src, &at) && src->data[at + 1] != EOI; source_advance(src, &at, end)) {
		const uint8_t *marker = src->data + at;

		end = src->size - at < AT_TEXT ? SIZE_MAX :
						 AT_LENGTH + get_be(marker + AT_LENGTH, 2);
		if (end > src->size - at)
			return source_cut_short(src);
		scans += marker[1] == SOS;
		/* The usual file has one scan, which need not be searched. */
		if (scans && frame && frame[1] < SOF2 && end > AT_TEXT &&
		    marker[AT_TEXT] == frame[AT_COUNT] &&
		    source_has(src, src->size - 2, "\xff\xd9"))
			break;
		if (marker[1] == APP14 && end > AT_TRANSFORM &&
		    source_has(src, at + AT_TEXT, "Adobe"))
			untransformed = !marker[AT_TRANSFORM];
		else if (marker[1] < RST0 && marker[1] != DHT && marker[1] != DAC &&
			 end > AT_COUNT &&
			 end > AT_COUNT + (size_t)marker[AT_COUNT] * COMPONENT_SIZE)
			frame = frame ?: marker;
	}
	header->unended = at + 1 >= src->size;
	/* A single Huffman-coded scan that lacks only the end marker may be whole. */
	if (header->unended && (!frame || scans != 1 || frame[1] >= SOF2))
		return source_cut_short(src);
	if (!frame || scans > MAX_SCANS)
		return source_damaged(src, frame ? "too many scans" : "no frame");
	describe(frame, untransformed, header);
	/* With several scans, two bytes of each sample are held until the last. */
	if (scans > 1)
		header->held_bytes = (uint64_t)header->width * header->height *
				     (header->yuv420 ? 3 : 2 * frame[AT_COUNT]);
	return 0;
}
