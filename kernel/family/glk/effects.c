// SPDX-License-Identifier: GPL-2.0-only
/*
 * The lasting effects of GLK commands, and of those that a lost byte would make of them.
 *
 * If the byte after the prefix is lost, the first argument is run as a command. After any
 * other loss, the module may take the arguments for text, in which a prefix starts one.
 */
#include <linux/minmax.h>
#include <linux/string.h>

#include "protocol.h"

#define GLK_OUTPUTS		6
#define GLK_MAX_FILE_ID		1023
/* A command's number, and the longest key behind one. */
#define GLK_TELLING		5

/* From the manual's command summary, like the cases below. */
static const u8 glk_remembered[] = {
	43, 45, 47, 50, 58, 59, 60, 62, 63, 65, 66, 70, 79, 80, 81, 82, 85, 96, 99, 103, 110, 115,
	126, 132, 133, 134, 135, 136, 137, 138, 141, 142, 153, 158, 159, 160, 172, 182, 186, 188,
};

static u8 glk_if_keyed(const u8 *command, const char *key, u8 effect)
{
	return memcmp(command + 1, key, strlen(key)) ? 0 : effect;
}

/* @bytes follow a prefix. The next command's prefix follows them. */
static u8 glk_effect(const u8 *bytes, size_t len)
{
	u8 command[GLK_TELLING];

	memset(command, GLK_PREFIX, sizeof(command));
	memcpy(command, bytes, min(len, sizeof(command)));

	switch (command[0]) {
	case GLK_ADDRESS:
	case GLK_BAUD:
	case GLK_ANY_BAUD:
		return GLK_LOCK_ADDRESS;
	case GLK_CUSTOMER_DATA:
	case GLK_CALIBRATE:
	case GLK_SAVE_CONTRAST:
	case GLK_REMEMBER:
	case GLK_SAVE_BRIGHTNESS:
	case GLK_DELETE_SLIDER:
	case GLK_DELETE_SLIDERS:
	case GLK_SAVE_OUTPUT:
	case GLK_DELETE_ANIMATION:
	case GLK_KEY_CODES:
		return GLK_LOCK_SETTINGS;
	case GLK_UPLOAD_FONT:
	case GLK_UPLOAD_BITMAP:
	case GLK_DELETE_FILE:
	case GLK_UPLOAD_ALL:
	case GLK_MOVE_FILE:
		return GLK_LOCK_FILES;
	case GLK_UPLOAD_OTHER:
		return command[1] >= 2 && command[1] <= 6 ? GLK_LOCK_FILES : 0;
	case GLK_ERASE_ALL:
		return glk_if_keyed(command, "Y!", GLK_LOCK_FILES);
	case GLK_XMODEM_UPLOAD_ALL:
	case GLK_XMODEM_UPLOAD:
		return glk_if_keyed(command, "\x85\x06\x30", GLK_LOCK_FILES);
	case GLK_OUTPUT_OFF:
	case GLK_OUTPUT_ON:
		return command[1] && command[1] <= GLK_OUTPUTS ? GLK_UNLOCKABLE : 0;
	case GLK_RUN_SCRIPT:
		return (command[1] | command[2] << 8) <= GLK_MAX_FILE_ID ? GLK_UNLOCKABLE : 0;
	case GLK_LOCK:
		return glk_if_keyed(command, "\xf5\xa0", GLK_UNLOCKABLE | GLK_REMEMBERED);
	case GLK_SAVE_LOCK:
		return glk_if_keyed(command, "\xf5\xa0", GLK_UNLOCKABLE | GLK_LOCK_SETTINGS);
	case GLK_RESTART:
		return glk_if_keyed(command, "MOun", GLK_UNLOCKABLE);
	default:
		return memchr(glk_remembered, command[0], sizeof(glk_remembered)) ?
		       GLK_REMEMBERED : 0;
	}
}

/* The effects of the command that starts @data, if one does. */
u8 smartlcd_glk_effects(const u8 *data, size_t len)
{
	return len > 1 && data[0] == GLK_PREFIX ? glk_effect(data + 1, len - 1) : 0;
}

/* The effects of the other commands that one lost byte can make of @data. */
u8 smartlcd_glk_risks(const u8 *data, size_t len)
{
	u8 risks = len > 2 && data[0] == GLK_PREFIX ? glk_effect(data + 2, len - 2) : 0;
	size_t i;

	for (i = 1; i < len; i++)
		risks |= smartlcd_glk_effects(data + i, len - i);
	return risks;
}
