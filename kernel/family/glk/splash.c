// SPDX-License-Identifier: GPL-2.0-only
/*
 * Drawing the start screen again after the probe. A GLK prints whatever is no command,
 * so a guess at its baud rate, or the byte that ends a cut command, leaves marks on it.
 */
#include <linux/sizes.h>

#include <smartlcd/compat.h>

#include "glk.h"

#define GLK_START_SCREEN	1
#define GLK_START_SCRIPT	0
#define GLK_ID_BITS		12
#define GLK_MAX_ENTRIES		1024
/* An entry is a page, which is 0 if it is unused, then the type over the ID, and the size. */
#define GLK_ENTRY_SIZE		8
/* A module that is asked for a file either sends it at once, or waits to be told to. */
#define GLK_STREAM_MS		300

/* The files that a module shows at power-up. */
struct glk_start {
	bool bitmap, script;
};

/* On I2C, a number that is 0 looks like no reply. */
static int glk_read_number(struct glk *glk, u8 *number, size_t size)
{
	int err = smartlcd_wire_try_read(&glk->wire, number, size, GLK_TIMEOUT_MS);

	return err == -ETIMEDOUT && glk_is_clocked(glk) ? 0 : err;
}

static int glk_search_directory(struct glk *glk, struct glk_start *start)
{
	u8 head[2], entry[GLK_ENTRY_SIZE];
	unsigned int left;
	int err;

	err = glk_put(glk, GLK_DIRECTORY);
	if (!err)
		err = glk_read_number(glk, head, sizeof(head));
	if (err)
		return err;

	left = get_unaligned_le16(head);
	if (left > GLK_MAX_ENTRIES)
		return -EPROTO;

	for (; left; left--) {
		unsigned int file;

		err = smartlcd_wire_read(&glk->wire, entry, sizeof(entry), GLK_TIMEOUT_MS);
		if (err)
			return err;
		file = get_unaligned_le16(entry) ? get_unaligned_le16(entry + 2) : 0;
		start->bitmap |= file == (GLK_BITMAP << GLK_ID_BITS | GLK_START_SCREEN);
		start->script |= file == (GLK_SCRIPT << GLK_ID_BITS | GLK_START_SCRIPT);
	}
	return 0;
}

/* @command ends with a file's ID and zeros. Before 8.1, an ID has no second byte. */
static int glk_send_with_id(struct glk *glk, const u8 *command, size_t len)
{
	return smartlcd_glk_send(glk, command, len - (glk->version < GLK_VERSION_8_1));
}

/* Ask for the bitmap itself, which has a size of 0 if it is missing. */
static int glk_fetch_bitmap(struct glk *glk, struct glk_start *start)
{
	static const u8 download[] = {
		GLK_PREFIX, GLK_DOWNLOAD, GLK_BITMAP, GLK_START_SCREEN, 0
	};
	unsigned long began = jiffies;
	size_t left, count;
	u8 data[64];
	int err;

	err = glk_send_with_id(glk, download, sizeof(download));
	if (!err)
		err = glk_read_number(glk, data, sizeof(u32));
	if (err)
		return err;

	left = get_unaligned_le32(data);
	if (left > SZ_64K)
		return -EPROTO;

	start->bitmap = left;
	for (; left && !err; left -= count) {
		count = min(left, sizeof(data));
		err = smartlcd_link_interrupted(glk->lcd, began);
		if (!err)
			err = smartlcd_wire_try_read(&glk->wire, data, count, GLK_STREAM_MS);
	}
	if (err && err != -ETIMEDOUT)
		return err;

	/* A zero sends a module that waits back to its commands. */
	return smartlcd_glk_send_as_is(glk, (const u8[]){ 0 }, 1);
}

/* Before 8.1 the directory's layout is uncertain. On I2C, old units cut it short. */
static int glk_find_start(struct glk *glk, struct glk_start *start)
{
	bool listed = glk->version >= GLK_VERSION_8_1;
	int err;

	err = smartlcd_glk_silence(glk);
	if (!err && listed)
		err = glk_search_directory(glk, start);
	if (!err && !start->bitmap && (!listed || glk_is_clocked(glk)))
		err = glk_fetch_bitmap(glk, start);
	if (err)
		return err;
	return smartlcd_glk_unsilence(glk);
}

/* What a start script has drawn cannot be had again, since it may do more than draw. */
void smartlcd_glk_mend_splash(struct glk *glk)
{
	static const u8 draw[] = { GLK_PREFIX, GLK_STORED_BITMAP, GLK_START_SCREEN, 0, 0, 0 };
	struct glk_start start = {};
	int err;

	if (smartlcd_link_begin(glk->lcd, SMARTLCD_CONTROL))
		return;

	err = glk_find_start(glk, &start);
	if (!err && !start.script)
		err = glk_put(glk, GLK_CLEAR);
	if (!err && !start.script && start.bitmap)
		err = glk_send_with_id(glk, draw, sizeof(draw));
	smartlcd_glk_end(glk, err);
}
