// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reading and writing the PD.Screen's media image, under each reading of its datasheet. */
#include <string.h>
#include <sys/param.h>

#include "image.h"

#define TYPE_SHIFT 28
/* N, and the count of used bytes. */
#define FIXED_FIELDS 8
#define MAX_HEADER (FIXED_FIELDS + (PD_MAX_SLOTS + 1) * PD_WORD)
#define BLOCK 4096

enum media_type { TYPE_BMP = 1, TYPE_JPG, TYPE_PNG, TYPE_FNT };

unsigned int pd_readings_with(unsigned int flag, bool present)
{
	unsigned int readings = 0;

	for (unsigned int reading = 0; reading < PD_READINGS; reading++)
		if (!!(reading & flag) == present)
			readings |= 1U << reading;
	return readings;
}

unsigned int pd_readings_like(const struct pd_image *image, unsigned int reading)
{
	unsigned int readings = PD_EVERY_READING, matters = image->count ? PD_N_ENTRIES : 0;

	for (uint32_t slot = 0; slot < image->count; slot++) {
		uint32_t size = pd_slot_size(image, slot);

		matters |= (size ? 0 : PD_BARE_GAPS) | (size % PD_WORD ? PD_CRC_PADDING : 0);
	}
	for (unsigned int flag = 1; flag < PD_READINGS; flag <<= 1)
		if (matters & flag)
			readings &= pd_readings_with(flag, reading & flag);
	return readings;
}

/* Without its CRC. */
static size_t header_size(uint32_t count)
{
	return FIXED_FIELDS + (size_t)count * PD_WORD;
}

static uint64_t slot_room(uint32_t size, unsigned int reading)
{
	return !size && (reading & PD_BARE_GAPS) ? 0 : pd_stored_size(size);
}

uint64_t pd_image_offset(const struct pd_image *image, unsigned int reading, uint32_t slot)
{
	uint64_t offset = image->count ? header_size(image->count) + PD_WORD : PD_BLANK_SIZE;

	for (uint32_t i = 0; i < slot; i++)
		offset += slot_room(pd_slot_size(image, i), reading);
	return offset;
}

static bool take_header(struct pd_image *image, const uint8_t *header, size_t size, uint32_t count)
{
	size_t end = header_size(count);

	if (count > PD_MAX_SLOTS || end + PD_WORD > size)
		return false;
	for (image->crc = 0; image->crc < SLCD_CRC_KINDS; image->crc++) {
		if (slcd_crc32(image->crc, header, end) != slcd_get_le(header + end, PD_WORD))
			continue;
		image->count = count;
		for (uint32_t slot = 0; slot < count; slot++)
			image->entries[slot] = slcd_get_le(header + header_size(slot), PD_WORD);
		return true;
	}
	return false;
}

static int damaged_header(void)
{
	return slcd_fail(-EBADMSG, "the media image has a damaged or unknown header");
}

/*
 * A file's CRC cannot tell whether the gaps before it have one: in the wrong place
 * there may be another file of its size, or erased flash, which zlib's CRC passes.
 * Return 1 if the gaps are bare, else 0 or an error.
 */
static int gaps_are_bare(const struct pd_image *image, const struct pd_source *source, uint32_t gap,
			 uint32_t used)
{
	uint64_t position = pd_image_offset(image, 0, gap);
	uint8_t word[PD_WORD];
	int err;

	if (used == pd_image_offset(image, 0, image->count))
		return 0;
	if (used == pd_image_offset(image, PD_BARE_GAPS, image->count) ||
	    position + PD_WORD > source->size)
		return 1;
	/* The CRC of nothing is all zeros or all ones, and no picture or font starts so. */
	err = source->read(source->context, position, word, PD_WORD);
	if (err)
		return err;
	return slcd_get_le(word, PD_WORD) && slcd_get_le(word, PD_WORD) != UINT32_MAX;
}

int pd_image_read_header(struct pd_image *image, const struct pd_source *source)
{
	uint8_t header[MAX_HEADER + PD_WORD];
	uint32_t n, gap = 0;
	size_t size;
	int err;

	image->count = 0;
	image->crc = SLCD_CRC_ZLIB;
	image->readings = PD_EVERY_READING;
	if (source->size < FIXED_FIELDS)
		return damaged_header();
	err = source->read(source->context, 0, header, FIXED_FIELDS);
	if (err)
		return err;
	n = slcd_get_le(header, PD_WORD);
	if (n == UINT32_MAX && slcd_get_le(header + PD_WORD, PD_WORD) == UINT32_MAX)
		return 0;
	if (n > PD_MAX_SLOTS)
		return damaged_header();

	size = MIN(header_size(n + 1) + PD_WORD, source->size);
	err = source->read(source->context, 0, header, size);
	if (err)
		return err;
	if (!take_header(image, header, size, n) && !take_header(image, header, size, n + 1))
		return damaged_header();
	image->readings = pd_readings_with(PD_N_ENTRIES, image->count == n);

	while (gap < image->count && pd_slot_size(image, gap))
		gap++;
	if (gap < image->count) {
		err = gaps_are_bare(image, source, gap, slcd_get_le(header + PD_WORD, PD_WORD));
		if (err < 0)
			return err;
		image->readings &= pd_readings_with(PD_BARE_GAPS, err);
	}
	if (pd_image_size(image) > source->size)
		return slcd_fail(-EBADMSG, "the media image lists more than it has room for");
	return 0;
}

int pd_image_check_slot(const struct pd_source *source, enum slcd_crc crc, uint64_t position,
			uint32_t size)
{
	uint32_t words = size - size % PD_WORD, sum = slcd_crc32_start(crc), stored;
	size_t last = pd_stored_size(size) - PD_WORD - words;
	unsigned int readings = 0;
	uint8_t block[BLOCK];
	int err;

	if (position + pd_stored_size(size) > source->size)
		return 0;
	for (uint32_t done = 0; done < words; done += BLOCK) {
		size_t length = MIN(words - done, BLOCK);

		err = source->read(source->context, position + done, block, length);
		if (err)
			return err;
		sum = slcd_crc32_add(crc, sum, block, length);
	}
	err = source->read(source->context, position + words, block, last + PD_WORD);
	if (err)
		return err;
	stored = slcd_get_le(block + last, PD_WORD);
	if (slcd_crc32_add(crc, sum, block, size - words) == stored)
		readings |= pd_readings_with(PD_CRC_PADDING, false);
	if (slcd_crc32_add(crc, sum, block, last) == stored)
		readings |= pd_readings_with(PD_CRC_PADDING, true);
	return (int)readings;
}

int pd_image_read(struct pd_image *image, const struct pd_source *source)
{
	int ret = pd_image_read_header(image, source);
	unsigned int reading = pd_first_reading(image->readings);
	uint64_t position = pd_image_offset(image, reading, 0);

	for (uint32_t slot = 0; ret >= 0 && slot < image->count; slot++) {
		uint32_t size = pd_slot_size(image, slot);

		/* Nothing says what the CRC of an empty slot is. */
		ret = size ? pd_image_check_slot(source, image->crc, position, size) :
			     (int)image->readings;
		if (ret < 0)
			return ret;
		if (!(image->readings & ret))
			return slcd_fail(-EBADMSG, "slot %u of the media image is damaged", slot);
		image->readings &= ret;
		position += slot_room(size, reading);
	}
	return MIN(ret, 0);
}

uint32_t pd_image_entry(const uint8_t *start, uint32_t size)
{
	/* An entry must have a type, so plain data passes for a BMP. */
	uint32_t type = TYPE_BMP;

	if (start[0] == 0xff && start[1] == 0xd8)
		type = TYPE_JPG;
	else if (start[0] == 0x89 && start[1] == 'P')
		type = TYPE_PNG;
	else if (start[0] == 'F' && (start[1] == 'N' || start[1] == 'U'))
		type = TYPE_FNT;
	return type << TYPE_SHIFT | size;
}

static int write_header(const struct pd_image *image, unsigned int reading,
			const struct pd_builder *builder)
{
	uint8_t header[MAX_HEADER], *end = header;

	if (!image->count) {
		memset(header, PD_ERASED, PD_BLANK_SIZE);
		return builder->write(builder->context, 0, header, PD_BLANK_SIZE);
	}
	end = slcd_put_le(end, image->count - !(reading & PD_N_ENTRIES), PD_WORD);
	end = slcd_put_le(end, pd_image_offset(image, reading, image->count), PD_WORD);
	for (uint32_t slot = 0; slot < image->count; slot++)
		end = slcd_put_le(end, image->entries[slot], PD_WORD);
	end = slcd_put_le(end, slcd_crc32(image->crc, header, end - header), PD_WORD);
	return builder->write(builder->context, 0, header, end - header);
}

static int write_slot(const struct pd_image *image, unsigned int reading,
		      const struct pd_builder *builder, uint32_t slot, uint64_t position)
{
	uint32_t size = pd_slot_size(image, slot), sum = slcd_crc32_start(image->crc);
	uint8_t block[BLOCK];

	for (uint32_t done = 0; done < size; done += BLOCK) {
		size_t length = MIN(size - done, BLOCK), padded = pd_stored_size(length) - PD_WORD;
		int err = builder->read(builder->context, slot, done, block, length);

		memset(block + length, 0, padded - length);
		if (!err)
			err = builder->write(builder->context, position + done, block, padded);
		if (err)
			return err;
		sum = slcd_crc32_add(image->crc, sum, block,
				     reading & PD_CRC_PADDING ? padded : length);
	}
	slcd_put_le(block, sum, PD_WORD);
	return builder->write(builder->context, position + pd_stored_size(size) - PD_WORD, block,
			      PD_WORD);
}

int pd_image_write(const struct pd_image *image, unsigned int reading,
		   const struct pd_builder *builder)
{
	uint64_t position = pd_image_offset(image, reading, 0);
	int err = write_header(image, reading, builder);

	for (uint32_t slot = 0; !err && slot < image->count; slot++) {
		uint64_t room = slot_room(pd_slot_size(image, slot), reading);

		if (room)
			err = write_slot(image, reading, builder, slot, position);
		position += room;
	}
	return err;
}
