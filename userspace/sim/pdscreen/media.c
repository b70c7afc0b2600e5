// SPDX-License-Identifier: GPL-2.0-only
/* The media image in flash, and the board's cached copy of its header. */
#include <stdlib.h>

#include "pdscreen/pdscreen.h"

#define IMAGE_START	0x1000
#define WORD		4
#define FIXED_FIELDS	(2 * WORD)
#define TYPE_SHIFT	28
#define MAX_ENTRIES	0x7000	/* so that 0x8000 plus an index is no other answer */
#define BAD_HEADER	0xffff
#define BAD_MEDIA	0x8000

/* With the CRC that follows the @len bytes. The caller frees it. */
static uint8_t *fetch(struct pd *p, size_t address, size_t len)
{
	uint8_t *data = sim_alloc(len + WORD);

	pd_flash_read(p, address, data, len + WORD);
	return data;
}

static bool intact(struct pd *p, const struct pd_media *media)
{
	size_t padded = roundup(media->size, WORD);
	uint8_t *data = fetch(p, media->address, padded);
	bool ok = get_le32(data + padded) == pd_crc(p, data, p->config.media_crc ? padded :
										   media->size);

	free(data);
	return ok;
}

static bool has_crc(const struct pd *p, const struct pd_media *media)
{
	return media->size || p->config.gap_crc;
}

static bool read_header(struct pd *p)
{
	uint8_t first[WORD], *header;
	size_t count, len, at;
	bool ok;

	pd_flash_read(p, IMAGE_START, first, WORD);
	if (get_le32(first) >= MAX_ENTRIES)
		return false;
	count = get_le32(first) + !p->config.header_entries;
	len = FIXED_FIELDS + count * WORD;
	header = fetch(p, IMAGE_START, len);
	p->media = sim_grow(p->media, count, sizeof(*p->media));
	at = IMAGE_START + len + WORD;
	for (size_t i = 0; i < count; i++) {
		uint32_t entry = get_le32(header + FIXED_FIELDS + i * WORD);

		p->media[i] = (struct pd_media){ entry >> TYPE_SHIFT, at, entry % BIT(TYPE_SHIFT) };
		at += roundup(p->media[i].size, WORD) + (has_crc(p, &p->media[i]) ? WORD : 0);
	}
	ok = get_le32(header + len) == pd_crc(p, header, len) && at <= (size_t)p->config.flash_size;
	free(header);
	if (ok) {
		p->media_count = count;
		p->media_end = at;
	}
	return ok;
}

int pd_recache(struct pd *p, bool check)
{
	p->s.media_stale = false;
	p->media_count = 0;
	p->media_end = IMAGE_START;
	if (!read_header(p))
		return BAD_HEADER;
	for (size_t i = 0; check && i < p->media_count; i++)
		if (has_crc(p, &p->media[i]) && !intact(p, &p->media[i]))
			return BAD_MEDIA + (int)i;
	return 0;
}

uint8_t *pd_load_media(struct pd *p, const struct pd_call *call, int index)
{
	if (p->s.media_stale)
		pd_refuse(p, call, "the flash has changed since the last recache");
	else if ((size_t)index >= p->media_count || !p->media[index].size)
		pd_refuse(p, call, "the media image has no such entry");
	else
		return fetch(p, p->media[index].address, p->media[index].size);
	return NULL;
}

void pd_media_status(struct pd *p, struct json *j)
{
	static const char *const names[] = { "none", "bmp", "jpg", "png", "fnt" };

	json_bool(j, "media_stale", p->s.media_stale);
	json_array(j, "media");
	for (size_t i = 0; i < p->media_count; i++) {
		const struct pd_media *media = &p->media[i];

		if (!media->size)
			continue;
		json_object(j, NULL);
		json_int(j, "index", (int64_t)i);
		json_string(j, "type", media->type <= MEDIA_FNT ? names[media->type] : "unknown");
		json_int(j, "address", (int64_t)media->address);
		json_int(j, "size", (int64_t)media->size);
		json_object_end(j);
	}
	json_array_end(j);
}
