// SPDX-License-Identifier: GPL-2.0-only
/* GLK commands from the character device. */
#include <smartlcd/compat.h>

#include "glk.h"

#define GLK_PACE_STEP	32
/* Time for the module to take a new speed over. */
#define GLK_BAUD_MS	50

static const struct {
	u8 code;
	unsigned int baud;
} glk_bauds[] = {
	{ 207, 9600 }, { 138, 14400 }, { 103, 19200 }, { 68, 28800 },
	{ 51, 38400 }, { 34, 57600 }, { 25, 76800 }, { 16, 115200 },
};

static bool glk_is(const u8 *data, size_t len, u8 command, size_t arguments)
{
	return len == 2 + arguments && data[0] == GLK_PREFIX && data[1] == command;
}

static unsigned int glk_new_baud(const u8 *data, size_t len)
{
	unsigned int i;

	if (glk_is(data, len, GLK_ANY_BAUD, 4))
		return get_unaligned_le32(data + 2);
	for (i = 0; glk_is(data, len, GLK_BAUD, 1) && i < ARRAY_SIZE(glk_bauds); i++)
		if (glk_bauds[i].code == data[2])
			return glk_bauds[i].baud;
	return 0;
}

/* A command that exceeds the module's buffer leaves no room for a sync, so it is paced. */
static int glk_send_slowly(struct glk *glk, const u8 *data, size_t len)
{
	size_t count = smartlcd_glk_window(glk) / 2;
	struct smartlcd *lcd = glk->lcd;
	unsigned long start = jiffies;
	int err = 0;

	if (glk->unsynced)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	for (; len && !err; count = GLK_PACE_STEP) {
		count = min(count, len);
		err = smartlcd_wire_write(&glk->wire, data, count);
		data += count;
		len -= count;
		if (len && !err)
			err = smartlcd_link_sleep(lcd, start,
						  3 * USEC_PER_MSEC * smartlcd_link_ms(lcd, count));
	}
	glk->unsynced = smartlcd_glk_window(glk);
	return err;
}

static int glk_native_send(struct smartlcd *lcd, const u8 *data, size_t len, bool claimed)
{
	unsigned int baud = lcd->port.ops->set_baud ? glk_new_baud(data, len) : 0, ms;
	struct glk *glk = to_glk(lcd);
	int err;

	if (claimed)
		glk->unsynced = 0;
	if (len <= smartlcd_glk_window(glk))
		err = smartlcd_glk_send(glk, data, len);
	else
		err = glk_send_slowly(glk, data, len);
	if (err || claimed)
		return err;

	if (glk_is(data, len, GLK_TOUCH_MODE, 1))
		smartlcd_glk_set_touch_mode(glk, data[2]);
	if (glk_is(data, len, GLK_REGION_EVENTS, 1))
		glk->region_events = data[2];
	if (glk_is(data, len, GLK_RUN_ANIMATION, 2) && data[2] < GLK_ANIMATIONS)
		assign_bit(data[2], &glk->animations, data[3]);
	if (glk_is(data, len, GLK_DELETE_ANIMATION, 1) && data[2] < GLK_ANIMATIONS)
		clear_bit(data[2], &glk->animations);
	if (!baud)
		return 0;

	ms = GLK_BAUD_MS + smartlcd_link_ms(lcd, glk->unsynced);
	err = smartlcd_link_sleep(lcd, jiffies, ms * USEC_PER_MSEC);
	if (err)
		return err;
	return smartlcd_link_set_baud(lcd, baud, true);
}

static int glk_native_open(struct smartlcd *lcd, bool replies)
{
	return replies ? smartlcd_glk_silence(to_glk(lcd)) : 0;
}

static int glk_native_close(struct smartlcd *lcd, unsigned int timeout_ms)
{
	struct glk *glk = to_glk(lcd);
	int err;

	err = smartlcd_glk_sync(glk, timeout_ms);
	if (!err)
		err = smartlcd_glk_unsilence(glk);
	if (!err && glk->unsynced)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	return err;
}

const struct wire_ops smartlcd_glk_wire_ops = {
	.open = glk_native_open,
	.send = glk_native_send,
	.close = glk_native_close,
};
