// SPDX-License-Identifier: GPL-2.0-only
/* Which native GLK commands need CAP_SYS_ADMIN. */
#include <linux/capability.h>
#include <linux/string.h>

#include "glk.h"

static const u8 glk_reserved[] = {
	/* These cut the link: rates, the address, the protocol, flow control, locks, a restart. */
	57, 164, 51, 160, 58, 60, 62, 63, 202, 203, 253,
	/* These save: Remember, lights, outputs, customer data, key codes, the calibration. */
	147, 145, 152, 195, 52, 213, 139,
	/* This erases the file system. */
	33,
};

/* These get keys or touches into a reply. */
static const u8 glk_input[] = { GLK_POLL_KEY, GLK_SEND_KEYS, GLK_TOUCH_MODE, GLK_REGION_EVENTS };

static const u8 glk_uploads[] = { 36, 92, 94, 176, 219, 220 };

static bool glk_is_whole_bitmap(const u8 *data, size_t len)
{
	return len > GLK_BITMAP_HEAD &&
	       glk_is(data, len, GLK_BITMAP, 4 + DIV_ROUND_UP(data[4] * data[5], 8));
}

/* A file's size and its bytes may be anything. */
static bool glk_is_part_of_upload(const u8 *data, size_t len)
{
	return glk_is_xmodem_block(data, len) ||
	       (len > 2 && data[0] == GLK_PREFIX &&
		memchr(glk_uploads, data[1], sizeof(glk_uploads)));
}

int smartlcd_glk_validate(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims)
{
	size_t len = cmd->args.data_size;
	const u8 *data = cmd->data;
	bool is_payload = claims & SMARTLCD_CLAIM_LINK ? glk_is_part_of_upload(data, len) :
							 glk_is_whole_bitmap(data, len);

	if (!is_payload && glk_mentions(data, len, glk_reserved, sizeof(glk_reserved)) &&
	    !capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!is_payload && glk_mentions(data, len, glk_input, sizeof(glk_input)) &&
	    smartlcd_input_is_private(lcd))
		return -EBUSY;
	return smartlcd_wire_validate(lcd, cmd, claims);
}

/* Could these bytes become a reserved command if the one before them were incomplete? */
bool smartlcd_glk_needs_clean_start(const u8 *data, size_t len)
{
	return memchr(glk_reserved, data[0], sizeof(glk_reserved)) ||
	       (glk_is_whole_bitmap(data, len) &&
		glk_mentions(data, len, glk_reserved, sizeof(glk_reserved)));
}
