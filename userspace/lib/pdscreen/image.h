/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The PD.Screen's media image. These functions know nothing of a board or of
 * files: the bytes come and go through callbacks, a few kilobytes at a time.
 *
 *	u32 N, u32 bytes used, one u32 for each slot (type << 28 | size), u32 CRC
 *	for each slot: its content, padding to a multiple of four, u32 CRC
 */
#ifndef SLCD_PDSCREEN_IMAGE_H
#define SLCD_PDSCREEN_IMAGE_H

#include "common/crc.h"

#define PD_MAX_SLOTS 4096
#define PD_MAX_MEDIA 0x0fffffffU
#define PD_WORD 4
/* An image without media is this many bytes of erased flash. */
#define PD_BLANK_SIZE 8
#define PD_ERASED 0xff

/* A reading of the datasheet is a combination of these. */
#define PD_N_ENTRIES 1U		/* the header has N entries, not N + 1 */
#define PD_CRC_PADDING 2U	/* a slot's CRC covers its padding */
#define PD_BARE_GAPS 4U		/* an empty slot has no CRC */
#define PD_READINGS 8U
/* Sets of readings have a bit for each. */
#define PD_EVERY_READING ((1U << PD_READINGS) - 1)

struct pd_source {
	/* Never asked for anything past @size. */
	int (*read)(void *context, uint64_t position, void *data, size_t size);
	void *context;
	uint64_t size;
};

struct pd_image {
	enum slcd_crc crc;
	/* The readings that fit what has been seen of it. */
	unsigned int readings;
	uint32_t count;
	uint32_t entries[PD_MAX_SLOTS];
};

static inline uint32_t pd_slot_size(const struct pd_image *image, uint32_t slot)
{
	return slot < image->count ? image->entries[slot] & PD_MAX_MEDIA : 0;
}

/* The bytes that a file of @size takes, with padding and CRC. */
static inline uint64_t pd_stored_size(uint64_t size)
{
	return (size + PD_WORD - 1) / PD_WORD * PD_WORD + PD_WORD;
}

/* The likeliest of a set of readings that is not empty. */
static inline unsigned int pd_first_reading(unsigned int readings)
{
	return __builtin_ctz(readings);
}

/* The set of readings that have, or lack, @flag. */
unsigned int pd_readings_with(unsigned int flag, bool present);
/* The set of readings under which @image has the same bytes as under @reading. */
unsigned int pd_readings_like(const struct pd_image *image, unsigned int reading);

/* Where @slot starts. With @image->count for @slot, that is the image's size. */
uint64_t pd_image_offset(const struct pd_image *image, unsigned int reading, uint32_t slot);

static inline uint64_t pd_image_size(const struct pd_image *image)
{
	/* Without entries it may also be a header whose N is 0, which has a CRC. */
	return pd_image_offset(image, pd_first_reading(image->readings), image->count) +
	       (!image->count && image->readings != PD_EVERY_READING ? PD_WORD : 0);
}

/*
 * These fail with -EBADMSG for what does not parse. The first checks only the
 * header, which is enough to know where each slot is.
 */
int pd_image_read_header(struct pd_image *image, const struct pd_source *source);
int pd_image_read(struct pd_image *image, const struct pd_source *source);

/* Return the readings under which a file of @size at @position has the right CRC, if any. */
int pd_image_check_slot(const struct pd_source *source, enum slcd_crc crc, uint64_t position,
			uint32_t size);

/* The entry for a file of @size that begins with the two bytes at @start. */
uint32_t pd_image_entry(const uint8_t *start, uint32_t size);

struct pd_builder {
	int (*read)(void *context, uint32_t slot, uint64_t position, void *data, size_t size);
	int (*write)(void *context, uint64_t position, const void *data, size_t size);
	void *context;
};

int pd_image_write(const struct pd_image *image, unsigned int reading,
		   const struct pd_builder *builder);

#endif
