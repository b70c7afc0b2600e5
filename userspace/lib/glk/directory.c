// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reading a GLK's directory and its free space. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "glk.h"

/* An entry is a page, the type over a 12-bit ID, and the size. Page 0 means that it is unused. */
#define ENTRY_SIZE 8
#define ID_BITS 12
/* Before 8.1 it is a flag, one byte for the type and the ID, and the size. */
#define OLD_ENTRY_SIZE 4

#define CUSTOMER_DATA 16
#define MEASURE_MARGIN_MS 20

/* After a reply, ask something whose answer is known. Any byte left over comes out in its place. */
int glk_check_end(struct smartlcd_storage *storage)
{
	const struct glk_request request = glk_request(GLK_TYPE);
	const struct glk *glk = storage->priv;
	uint8_t mark;
	int err = glk_await(storage, request.bytes, request.size, &mark, 1);

	return err || mark == glk->module_type ? err : glk_garbled();
}

/* An older unit on I2C keeps only 16 bytes, so leave it the time to make 18, and then count. */
int glk_measure_replies(struct smartlcd_storage *storage, void *context)
{
	static const uint8_t questions[] = {
		GLK_PREFIX, GLK_TYPE, GLK_PREFIX, GLK_READ_CUSTOMER_DATA,
		GLK_PREFIX, GLK_TYPE
	};
	uint8_t reply[1 + CUSTOMER_DATA + 1] = {};
	int64_t start = slcd_now_ms();
	struct glk *glk = context;
	int err = glk_check_end(storage);

	if (!err)
		err = glk_step(storage, questions, sizeof(questions), NULL, 0);
	if (err)
		return err;

	usleep(MIN(4 * (slcd_now_ms() - start) + MEASURE_MARGIN_MS, 1000) * 1000);
	err = glk_step(storage, NULL, 0, reply, sizeof(reply));
	glk->short_replies = reply[sizeof(reply) - 1] != glk->module_type;
	return err || !glk->short_replies ? err : glk_doubt_zeros(storage);
}

static void add_entry(struct glk *glk, const uint8_t *entry)
{
	uint32_t key = slcd_get_le(entry + 2, 2);

	if (slcd_get_le(entry, 2) && key >> ID_BITS < GLK_TYPES)
		glk->files[glk->count++] = (struct glk_file){
			.type = key >> ID_BITS,
			.id = key & ((1U << ID_BITS) - 1),
			.size = slcd_get_le(entry + 4, 4),
		};
}

/* This is the reading with the type in the top bit. */
static void add_old_entry(struct glk *glk, const uint8_t *entry)
{
	if (entry[0])
		glk->files[glk->count++] = (struct glk_file){
			.type = entry[1] >> GLK_OLD_ID_BITS,
			.id = entry[1] & ((1U << GLK_OLD_ID_BITS) - 1),
			.size = slcd_get_le(entry + 2, 2),
		};
}

static int read_directory(struct smartlcd_storage *storage, void *context)
{
	struct glk_request request = glk_request(GLK_DIRECTORY);
	struct glk *glk = context;
	bool old = glk->firmware < GLK_WIDE;
	size_t left, entry_size = old ? OLD_ENTRY_SIZE : ENTRY_SIZE;
	uint8_t reply[256] = {};
	int err;

	/* On I2C, a zero may also mean that the reply has not begun. */
	if (old && glk->i2c)
		err = glk_await_byte(storage, &request, reply);
	else
		err = glk_step(storage, request.bytes, request.size, reply, old ? 1 : 2);
	left = slcd_get_le(reply, 2);

	glk->count = 0;
	if (!err && left > GLK_MAX_ENTRIES)
		return glk_garbled();
	if (!err && !left)
		err = glk_doubt_zeros(storage);
	while (!err && left) {
		size_t count = MIN(left, sizeof(reply) / entry_size);

		err = glk_step(storage, NULL, 0, reply, count * entry_size);
		for (size_t i = 0; i < count; i++)
			(old ? add_old_entry : add_entry)(glk, reply + i * entry_size);
		left -= count;
	}
	return err ? err : glk_check_end(storage);
}

static int read_space(struct smartlcd_storage *storage, void *context)
{
	struct glk_request request = glk_request(GLK_SPACE);
	uint8_t reply[4] = {};
	int err = glk_step(storage, request.bytes, request.size, reply, sizeof(reply));

	*(uint32_t *)context = slcd_get_le(reply, sizeof(reply));
	if (!err && !*(uint32_t *)context)
		err = glk_doubt_zeros(storage);
	return err ? err : glk_check_end(storage);
}

/* The same old entry, if its type is in the lowest bit. */
static struct glk_file other_reading(const struct glk_file *file)
{
	unsigned int byte = file->type << GLK_OLD_ID_BITS | file->id;

	return (struct glk_file){ .type = byte & 1, .id = byte >> 1, .size = file->size };
}

static bool other_reading_has(const struct glk *glk, const struct glk_file *file)
{
	for (size_t i = 0; i < glk->count; i++) {
		struct glk_file other = other_reading(&glk->files[i]);

		if (other.type == file->type && other.id == file->id && other.size == file->size)
			return true;
	}
	return false;
}

/* Old units differ in which bit is the type. Ask for a file that only one reading gives. */
static int settle_type_bit(struct smartlcd_storage *storage)
{
	struct glk *glk = storage->priv;
	const struct glk_file *witness = NULL;

	for (size_t i = 0; glk->type_bit == GLK_TYPE_BIT_UNKNOWN && i < glk->count; i++)
		if (glk->files[i].size && !other_reading_has(glk, &glk->files[i]) &&
		    (!witness || glk->files[i].size < witness->size))
			witness = &glk->files[i];
	if (witness) {
		struct glk_file found = *witness;
		int err = glk_measure_file(storage, &found);

		if (err)
			return err;
		glk->type_bit = found.size == witness->size ? GLK_TYPE_BIT_TOP : GLK_TYPE_BIT_LOW;
	}

	for (size_t i = 0; glk->type_bit == GLK_TYPE_BIT_LOW && i < glk->count; i++)
		glk->files[i] = other_reading(&glk->files[i]);
	return 0;
}

static int compare_files(const void *left, const void *right)
{
	const struct glk_file *a = left, *b = right;

	return a->type != b->type ? a->type - b->type : a->id - b->id;
}

int glk_load_directory(struct smartlcd_storage *storage)
{
	struct glk *glk = storage->priv;
	int err = 0;

	if (!glk->listed || !glk->measured)
		err = glk_converse(storage, read_space, &glk->available);
	glk->measured = !err;
	if (err || glk->listed)
		return err;
	if (!glk->short_replies)
		err = glk_converse(storage, read_directory, glk);
	if (!err && glk->firmware < GLK_WIDE)
		err = settle_type_bit(storage);
	qsort(glk->files, glk->count, sizeof(*glk->files), compare_files);
	glk->listed = !err;
	return err;
}

void glk_note_upload(struct glk *glk, const struct glk_file *file)
{
	struct glk_file *place = glk->files, *end = glk->files + glk->count;

	glk->measured = false;
	glk->listed &= glk->count < GLK_MAX_ENTRIES;
	if (!glk->listed)
		return;
	while (place < end && compare_files(place, file) < 0)
		place++;
	if (place == end || compare_files(place, file)) {
		memmove(place + 1, place, (end - place) * sizeof(*place));
		glk->count++;
	}
	*place = *file;
}

int glk_look_up(struct smartlcd_storage *storage, struct glk_file *file)
{
	const struct glk *glk = storage->priv;
	int err = glk->short_replies ? glk_ask_size(storage, file) : glk_load_directory(storage);
	const struct glk_file *found;

	if (err)
		return err;
	if (glk->short_replies)
		found = file->size ? file : NULL;
	else
		found = bsearch(file, glk->files, glk->count, sizeof(*file), compare_files);
	if (!found)
		return slcd_fail(-ENOENT, "no such file");
	file->size = found->size;
	return 0;
}
