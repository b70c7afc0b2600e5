// SPDX-License-Identifier: GPL-2.0-only
/*
 * The PD.Screen's image reader. Random bytes do not pass a CRC, so each input is
 * also used as the recipe for a sound image, which must parse, and is then spoilt.
 */
#include <stdlib.h>
#include <string.h>

#include "lib/pdscreen/image.h"
#include "fuzz.h"

#define RECIPE_SLOTS 16

enum recipe { RECIPE_CRC, RECIPE_READING, RECIPE_COUNT, RECIPE_SPOT, RECIPE_SIZES };

struct memory {
	uint8_t *data;
	size_t size;
};

static struct pd_image made, parsed;

static uint8_t *place(const struct memory *memory, uint64_t position, size_t size)
{
	require(position <= memory->size && size <= memory->size - position);
	return memory->data + position;
}

static int read_memory(void *context, uint64_t position, void *data, size_t size)
{
	memcpy(data, place(context, position, size), size);
	return 0;
}

static int write_memory(void *context, uint64_t position, const void *data, size_t size)
{
	memcpy(place(context, position, size), data, size);
	return 0;
}

static int invent_content(void *context, uint32_t slot, uint64_t position, void *data, size_t size)
{
	(void)context;
	memset(data, (int)(1 + slot + position), size);
	return 0;
}

static int parse(struct memory memory)
{
	const struct pd_source source = { read_memory, &memory, memory.size };
	int err = pd_image_read(&parsed, &source);

	require(!err || err == -EBADMSG);
	for (unsigned int reading = 0; !err && reading < PD_READINGS; reading++)
		if (parsed.readings >> reading & 1)
			require(pd_image_offset(&parsed, reading, parsed.count) <= memory.size);
	return err;
}

static void follow_recipe(const uint8_t *recipe, size_t size)
{
	unsigned int reading = recipe[RECIPE_READING] % PD_READINGS;
	struct memory memory;
	size_t header;

	made.crc = recipe[RECIPE_CRC] % SLCD_CRC_KINDS;
	made.count = 1 + recipe[RECIPE_COUNT] % RECIPE_SLOTS;
	for (size_t slot = 0; slot < made.count; slot++) {
		uint32_t length = RECIPE_SIZES + slot < size ? recipe[RECIPE_SIZES + slot] : 0;

		made.entries[slot] = length ? pd_image_entry(recipe, length * length / 7 + 1) : 0;
	}
	memory.size = pd_image_offset(&made, reading, made.count);
	memory.data = malloc(memory.size);
	require(memory.data);
	require(!pd_image_write(&made, reading,
				&(struct pd_builder){ invent_content, write_memory, &memory }));
	require(!parse(memory) && (parsed.readings >> reading & 1) && parsed.count == made.count);
	require(!memcmp(parsed.entries, made.entries, made.count * sizeof(*made.entries)));

	parse((struct memory){ memory.data, memory.size * recipe[RECIPE_SPOT] / 256 });

	/* Any entries at all, under a correct CRC. */
	header = pd_image_offset(&made, reading, 0) - PD_WORD;
	memcpy(memory.data + PD_BLANK_SIZE, recipe,
	       size < header - PD_BLANK_SIZE ? size : header - PD_BLANK_SIZE);
	slcd_put_le(memory.data + header, slcd_crc32(made.crc, memory.data, header), PD_WORD);
	parse(memory);
	free(memory.data);
}

static void flash_image(struct input *input)
{
	const uint8_t *data = input->data;
	size_t size = input->size;

	parse((struct memory){ (uint8_t *)data, size });
	if (size > RECIPE_SIZES)
		follow_recipe(data, size);
}

FUZZ_TARGET("flash-image", flash_image)
