/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The commands of a GLK, and which of them are reserved, for the driver and for userspace. */
#ifndef SMARTLCD_SHARED_GLK_COMMANDS_H
#define SMARTLCD_SHARED_GLK_COMMANDS_H

/* Starts every command. Any other byte is text. */
#define GLK_PREFIX		254

enum glk_command {
	GLK_ERASE_ALL = 33,
	GLK_UPLOAD_FONT = 36,
	GLK_POLL_KEY = 38,
	GLK_DOWNLOAD_ALL = 48,
	GLK_ADDRESS = 51,
	GLK_CUSTOMER_DATA = 52,
	GLK_READ_CUSTOMER_DATA = 53,
	GLK_VERSION = 54,
	GLK_TYPE = 55,
	GLK_BAUD = 57,
	GLK_FLOW_CONTROL_ON = 58,
	GLK_FLOW_CONTROL_OFF = 59,
	GLK_FLOW_CODES = 60,
	GLK_FLOW_TRIGGER = 62,
	GLK_FLOW_MODE = 63,
	GLK_SEND_KEYS = 65,
	GLK_BACKLIGHT_ON = 66,
	GLK_CLEAR_KEYS = 69,
	GLK_BACKLIGHT_OFF = 70,
	GLK_HOLD_KEYS = 79,
	GLK_CONTRAST = 80,
	GLK_OUTPUT_OFF = 86,
	GLK_OUTPUT_ON = 87,
	GLK_CLEAR = 88,
	GLK_SCROLL = 89,
	GLK_UPLOAD_OTHER = 92,
	GLK_RUN_SCRIPT = 93,
	GLK_UPLOAD_BITMAP = 94,
	GLK_STORED_BITMAP = 98,
	GLK_COLOUR = 99,
	GLK_DRAW_BITMAP = 100,
	GLK_PIXEL = 112,
	GLK_FILL = 120,
	GLK_REPEAT_MODE = 126,
	GLK_TOUCH_MODE = 135,
	GLK_REGION_EVENTS = 136,
	GLK_CALIBRATE = 139,
	GLK_SAVE_CONTRAST = 145,
	GLK_REMEMBER = 147,
	GLK_SAVE_BRIGHTNESS = 152,
	GLK_BRIGHTNESS = 153,
	GLK_PROTOCOL = 160,
	GLK_ANY_BAUD = 164,
	GLK_DELETE_FILE = 173,
	GLK_SPACE = 175,
	GLK_UPLOAD_ALL = 176,
	GLK_DOWNLOAD = 178,
	GLK_DIRECTORY = 179,
	GLK_MOVE_FILE = 180,
	GLK_READ_SCREEN = 184,
	GLK_BUZZ = 187,
	GLK_DELETE_SLIDER = 189,
	GLK_DELETE_SLIDERS = 190,
	GLK_RUN_ANIMATION = 194,
	GLK_SAVE_OUTPUT = 195,
	GLK_DELETE_ANIMATION = 199,
	GLK_LOCK = 202,
	GLK_SAVE_LOCK = 203,
	GLK_WRITE_SCRATCHPAD = 204,
	GLK_READ_SCRATCHPAD = 205,
	GLK_KEY_CODES = 213,
	GLK_XMODEM_UPLOAD_ALL = 219,
	GLK_XMODEM_UPLOAD = 220,
	GLK_XMODEM_DOWNLOAD = 221,
	GLK_XMODEM_DOWNLOAD_ALL = 222,
	GLK_RESTART = 253,
};

/* The manual's table ends at 4. The masks have the numbers of their upload commands. */
enum glk_type { GLK_FONT, GLK_BITMAP, GLK_SCRIPT, GLK_SLICE, GLK_ANIMATION, GLK_MASK,
		GLK_SLICE_MASK, GLK_TYPES };

/* Does the command cut the link, restart the module, save a setting or erase everything? */
static inline bool glk_is_reserved(unsigned char command)
{
	switch (command) {
	case GLK_BAUD:
	case GLK_ANY_BAUD:
	case GLK_ADDRESS:
	case GLK_PROTOCOL:
	case GLK_FLOW_CONTROL_ON:
	case GLK_FLOW_CODES:
	case GLK_FLOW_TRIGGER:
	case GLK_FLOW_MODE:
	case GLK_LOCK:
	case GLK_SAVE_LOCK:
	case GLK_RESTART:
	case GLK_REMEMBER:
	case GLK_SAVE_CONTRAST:
	case GLK_SAVE_BRIGHTNESS:
	case GLK_SAVE_OUTPUT:
	case GLK_CUSTOMER_DATA:
	case GLK_KEY_CODES:
	case GLK_CALIBRATE:
	case GLK_ERASE_ALL:
		return true;
	default:
		return false;
	}
}

/*
 * Could the command, of which @len bytes after the prefix are known, store a script? The
 * module runs whatever is in one, also by itself at power-up.
 */
static inline bool glk_may_store_script(const unsigned char *command, size_t len)
{
	size_t type_at;

	switch (command[0]) {
	case GLK_UPLOAD_ALL:
	case GLK_XMODEM_UPLOAD_ALL:
		return true;
	case GLK_UPLOAD_OTHER:
		type_at = 1;
		break;
	case GLK_MOVE_FILE:
		type_at = 4;
		break;
	case GLK_XMODEM_UPLOAD:
		type_at = 6;
		break;
	default:
		return false;
	}
	return len <= type_at || command[type_at] == GLK_SCRIPT;
}

#endif
