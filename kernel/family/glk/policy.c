// SPDX-License-Identifier: GPL-2.0-only
/* Which native GLK commands need CAP_SYS_ADMIN. */
#include <linux/capability.h>
#include <linux/string.h>

#include "glk.h"

static const u8 glk_reserved[] = {
	/* These cut the link. The numbers are the commands of flow control. */
	GLK_BAUD, GLK_ANY_BAUD, GLK_ADDRESS, GLK_PROTOCOL, 58, 60, 62, 63, GLK_LOCK, GLK_SAVE_LOCK,
	GLK_RESTART,
	/* These save or erase. */
	GLK_REMEMBER, GLK_SAVE_CONTRAST, GLK_SAVE_BRIGHTNESS, GLK_SAVE_OUTPUT, GLK_CUSTOMER_DATA,
	GLK_KEY_CODES, GLK_CALIBRATE, GLK_ERASE_ALL,
};

/* These get keys or touches into a reply. */
static const u8 glk_input[] = { GLK_POLL_KEY, GLK_SEND_KEYS, GLK_TOUCH_MODE, GLK_REGION_EVENTS };

static const u8 glk_uploads[] = {
	GLK_UPLOAD_FONT, GLK_UPLOAD_OTHER, GLK_UPLOAD_BITMAP, GLK_UPLOAD_ALL, GLK_XMODEM_UPLOAD_ALL,
	GLK_XMODEM_UPLOAD,
};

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
