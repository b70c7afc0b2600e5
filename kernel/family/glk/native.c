// SPDX-License-Identifier: GPL-2.0-only
/* GLK commands from the character device. */
#include <linux/capability.h>

#include <smartlcd/compat.h>

#include <shared/glk-bauds.h>

#include "glk.h"

#define GLK_PACE_STEP	32
/* Time for the module to take a new speed over. */
#define GLK_BAUD_MS	50
#define GLK_NEW_BAUD_MS	500
/* The start of an XModem block, its number twice, and one byte in case one of those is lost. */
#define GLK_BLOCK_HEAD	4
#define GLK_COMPLAINT_MS 150
#define GLK_ANY_BAUD_LEN 6

static const struct {
	u8 code;
	unsigned int baud;
} glk_bauds[] = {
#define GLK_BAUD_ROW(baud, code) { code, baud },
	GLK_BAUDS(GLK_BAUD_ROW)
};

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

static int glk_send_whole(struct glk *glk, const u8 *data, size_t len)
{
	if (len > smartlcd_glk_window(glk))
		return glk_send_slowly(glk, data, len);
	return smartlcd_glk_send_as_is(glk, data, len);
}

/*
 * A wrong rate or address could not be put right. So one more byte follows, to stand in for a
 * lost one: the only argument again, or the top byte of an impossible rate. It is printed if
 * it is not needed, so the picture is repainted.
 */
static int glk_send_to_port(struct glk *glk, const u8 *data, size_t len)
{
	u8 command[GLK_ANY_BAUD_LEN + 1];

	if (len > GLK_ANY_BAUD_LEN)
		return -EINVAL;

	memcpy(command, data, len);
	command[len] = len == 3 ? data[2] : GLK_MILD_BYTE;
	smartlcd_link_restore(glk->lcd);
	return smartlcd_glk_send_as_is(glk, command, len + 1);
}

/*
 * The module saves a new rate at once, so first see whether the port can follow. A module
 * whose address lock is on ignores the command.
 */
static int glk_change_baud(struct glk *glk, const u8 *data, size_t len, unsigned int baud)
{
	struct smartlcd *lcd = glk->lcd;
	unsigned int old = lcd->port.rate * SMARTLCD_UART_BITS;
	unsigned int change_ms = GLK_BAUD_MS + smartlcd_link_ms(lcd, len);
	u8 by_number[GLK_ANY_BAUD_LEN] = { GLK_PREFIX, GLK_ANY_BAUD };
	int err;

	/* The code for 38400 is also the command that changes the I2C address. */
	if (!glk_is_safe(data, len)) {
		put_unaligned_le32(baud, by_number + 2);
		data = by_number;
		len = sizeof(by_number);
	}

	err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	if (!err)
		err = smartlcd_link_check_baud(lcd, baud);
	if (!err)
		err = smartlcd_glk_fence(glk, data, len, false);
	if (!err)
		err = glk_send_to_port(glk, data, len);
	if (!err)
		err = smartlcd_link_sleep(lcd, jiffies, change_ms * USEC_PER_MSEC);
	if (!err)
		err = smartlcd_link_set_baud(lcd, baud, true);
	if (err)
		return err;

	/* The first question may come while the module is still saving. */
	err = smartlcd_glk_sync(glk, GLK_NEW_BAUD_MS);
	if (err == -ETIMEDOUT)
		err = smartlcd_glk_sync(glk, GLK_NEW_BAUD_MS);
	if (err != -ETIMEDOUT)
		return err;

	/* If the module has changed after all, the next resync finds it at the other rate. */
	lcd->link.other_baud = 0;
	glk->may_save = true;
	err = smartlcd_link_set_baud(lcd, old, false);
	if (!err)
		err = smartlcd_glk_resync(lcd, true);
	if (err)
		return err;

	lcd->link.other_baud = 0;
	return -EKEYREJECTED;
}

/* Keep up with a command that changes what the driver relies on. */
static int glk_follow(struct glk *glk, const u8 *data, size_t len)
{
	if (glk_is(data, len, GLK_TOUCH_MODE, 1))
		smartlcd_glk_set_touch_mode(glk, !!data[2]);
	if (glk_is(data, len, GLK_REGION_EVENTS, 1))
		glk->region_events = data[2] & GLK_ALL_REGION_EVENTS;
	if (glk_is(data, len, GLK_RUN_ANIMATION, 2) && data[2] < GLK_ANIMATIONS)
		assign_bit(data[2], &glk->animations, data[3]);
	if (glk_is(data, len, GLK_DELETE_ANIMATION, 1) && data[2] < GLK_ANIMATIONS)
		clear_bit(data[2], &glk->animations);

	if (!glk_is(data, len, GLK_LOCK, 3) && !glk_is(data, len, GLK_SAVE_LOCK, 3))
		return 0;
	glk->locks = data[4];
	return glk->locks & GLK_LOCKS_OUT ? smartlcd_glk_set_locks(glk) : 0;
}

/*
 * A module that misses the start of a block ends the upload, and takes the file's bytes for
 * commands. So if they hold a harmful one, they wait until it has had time to complain.
 */
static int glk_send_risky_block(struct glk *glk, const u8 *data, size_t len)
{
	u8 complaint;
	int err;

	err = smartlcd_wire_write(&glk->wire, data, GLK_BLOCK_HEAD);
	if (err)
		return err;

	err = smartlcd_wire_try_read(&glk->wire, &complaint, sizeof(complaint), GLK_COMPLAINT_MS);
	if (err != -ETIMEDOUT)
		return err ?: -EPROTO;
	return glk_send_whole(glk, data + GLK_BLOCK_HEAD, len - GLK_BLOCK_HEAD);
}

static int glk_send_fenced(struct glk *glk, const u8 *data, size_t len, bool claimed)
{
	u8 harmful = ~(glk->may_remember ? 0 : GLK_REMEMBERED);
	int err;

	err = smartlcd_glk_fence(glk, data, len, claimed);
	/* Text must not stand in for the second byte of the command before it. */
	if (!err && !claimed && glk->unsynced && data[0] != GLK_PREFIX)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	if (!err)
		err = smartlcd_glk_allow_saving(glk, data, len, claimed);
	if (err)
		return err;

	if (claimed && glk_is_xmodem_block(data, len) && (smartlcd_glk_risks(data, len) & harmful))
		err = glk_send_risky_block(glk, data, len);
	else if (!claimed && (smartlcd_glk_effects(data, len) & GLK_LOCK_ADDRESS))
		err = glk_send_to_port(glk, data, len);
	else
		err = glk_send_whole(glk, data, len);
	glk->may_save = smartlcd_glk_effects(data, len) & GLK_SAVES;
	if (err || claimed)
		return err;
	return glk_follow(glk, data, len);
}

/*
 * A command that has lost an argument takes the next byte in its place, and saves that. The
 * byte is the prefix of this question, so silence tells that it must be saved again.
 */
static int glk_save_setting(struct glk *glk, const u8 *data, size_t len)
{
	bool silenced = glk->silenced;
	int err;

	err = glk_send_fenced(glk, data, len, false);
	if (err)
		return err;
	err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	if (err != -ETIMEDOUT)
		return err;

	smartlcd_count(glk->lcd, SMARTLCD_RETRIES, 1);
	smartlcd_link_restore(glk->lcd);
	err = smartlcd_glk_resync(glk->lcd, false);
	if (!err)
		err = smartlcd_glk_stop_saving(glk);
	if (!err && silenced)
		err = smartlcd_glk_silence(glk);
	if (err)
		return err;
	return glk_send_fenced(glk, data, len, false);
}

static int glk_native_send(struct smartlcd *lcd, const struct smartlcd_native *cmd, bool claimed)
{
	size_t len = cmd->args.data_size;
	const u8 *data = cmd->data;
	unsigned int baud = lcd->port.ops->set_baud ? glk_new_baud(data, len) : 0;
	struct glk *glk = to_glk(lcd);
	bool contrast = glk_is(data, len, GLK_CONTRAST, 1);
	int err;

	err = smartlcd_glk_admit(glk, cmd, claimed);
	if (err)
		return err;

	if (claimed) {
		glk->unsynced = 0;
		return glk_send_fenced(glk, data, len, true);
	}
	if (baud)
		return glk_change_baud(glk, data, len, baud);
	/* The levels can be saved without Remember, which makes more of their values harmful. */
	if ((contrast || glk_is(data, len, GLK_BRIGHTNESS, 1)) &&
	    smartlcd_glk_is_to_be_remembered(glk, data, len) &&
	    (smartlcd_glk_risks(data, len) & GLK_REMEMBERED))
		return glk_save_setting(glk, GLK_BYTES(contrast ? GLK_SAVE_CONTRAST :
						       GLK_SAVE_BRIGHTNESS, data[2]), len);
	if (len > 2 && ((smartlcd_glk_effects(data, len) & GLK_LOCK_SETTINGS) ||
			smartlcd_glk_is_to_be_remembered(glk, data, len)))
		return glk_save_setting(glk, data, len);
	return glk_send_fenced(glk, data, len, false);
}

/* A late reply would come before these two answers, and could pass for at most one. */
static int glk_native_prove_idle(struct smartlcd *lcd)
{
	return smartlcd_glk_quiz(to_glk(lcd), BIT(1), 2);
}

static int glk_native_open(struct smartlcd *lcd, bool replies)
{
	struct glk *glk = to_glk(lcd);
	int err = 0;

	/* An administrator's Remember is not for the commands of others. */
	if (glk->may_remember && !capable(CAP_SYS_ADMIN))
		err = smartlcd_glk_stop_saving(glk);
	if (!err && replies)
		err = smartlcd_glk_silence(glk);
	return err;
}

static int glk_native_close(struct smartlcd *lcd, unsigned int timeout_ms)
{
	struct glk *glk = to_glk(lcd);
	int err;

	err = smartlcd_glk_sync(glk, timeout_ms);
	if (!err)
		err = smartlcd_glk_lift_fence(glk);
	if (!err)
		err = smartlcd_glk_unsilence(glk);
	if (!err && glk->unsynced)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	return err;
}

const struct wire_ops smartlcd_glk_wire_ops = {
	.open = glk_native_open,
	.send = glk_native_send,
	.prove_idle = glk_native_prove_idle,
	.close = glk_native_close,
};
