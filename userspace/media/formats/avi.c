// SPDX-License-Identifier: GPL-2.0-only
/* Reads enough of an AVI file to tell whether a CFA039A0 plays it. */
#include "media/headers.h"

#define TAG_SIZE	4
#define CHUNK_HEADER	8

/* Offsets in a video stream's "strf" chunk. */
enum { AT_WIDTH = 4, AT_HEIGHT = 8, AT_CODEC = 16 };

static bool is_tag(const uint8_t *data, const char *tag)
{
	return !memcmp(data, tag, TAG_SIZE);
}

static void probe_frame(const struct source *src, const uint8_t *data, size_t size,
			struct avi_info *info)
{
	struct source frame = {
		.data = data, .size = size, .name = "", .kind = "", .err = src->err
	};
	struct picture_header picture = { 0 };

	info->yuv420 = !jpeg_header(&frame, &picture) && picture.yuv420 && !picture.oddity;
}

int avi_probe(const struct source *src, struct avi_info *info)
{
	bool in_video_stream = false;
	size_t at = 0;

	memset(info, 0, sizeof(*info));
	/* Stepping into every list visits the chunks in order, without recursion. */
	while (at + CHUNK_HEADER + TAG_SIZE <= src->size) {
		const uint8_t *tag = src->data + at, *body = tag + CHUNK_HEADER;
		size_t size = slcd_get_le(tag + TAG_SIZE, 4);

		at += CHUNK_HEADER;
		if (size > src->size - at)
			return source_cut_short(src);
		if (is_tag(tag, "RIFF") || is_tag(tag, "LIST")) {
			size = TAG_SIZE;
		} else if (is_tag(tag, "strh")) {
			in_video_stream = is_tag(body, "vids");
			info->sound |= is_tag(body, "auds");
		} else if (is_tag(tag, "strf") && in_video_stream && size >= AT_CODEC + TAG_SIZE) {
			info->width = slcd_get_le(body + AT_WIDTH, 4);
			info->height = slcd_get_le(body + AT_HEIGHT, 4);
			info->mjpeg = !strncasecmp((const char *)body + AT_CODEC, "MJPG", TAG_SIZE);
		} else if (tag[2] == 'd' && (tag[3] == 'c' || tag[3] == 'b') && size) {
			if (info->mjpeg)
				probe_frame(src, body, size, info);
			return 0;
		}
		at += size + size % 2;
	}
	return source_fail(src, -EBADMSG, "the AVI file has no video frames");
}
