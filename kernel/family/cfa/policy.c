// SPDX-License-Identifier: GPL-2.0-only
/* Which native commands need a claim, and which need CAP_SYS_ADMIN. */
#include <linux/kernel.h>
#include <linux/string.h>

#include <uapi/linux/smartlcd.h>

#include "guard.h"
#include "policy.h"

/* No more of a command's data than this decides whether it is reserved. */
#define CFA_TELLING_BYTES	3

/* A level alone does nothing to a pin that an interface has. */
static bool cfa_takes_vital_pin(const u8 *data, size_t len)
{
	if (len > 2 && (data[0] == CFA_PIN_I2C_READY || data[0] >= CFA_PIN_FIRST_BUS))
		return true;
	return len > 1 && data[0] >= CFA_PIN_ATX_SENSE && data[0] <= CFA_PIN_ATX_RESET;
}

/* A search resets the boards to their saved powers. */
static bool cfa_touches_cooling(const u8 *data, size_t len)
{
	return smartlcd_cfa_sets_fans(CFA_FBSCAB, data, len) ||
	       (len && data[0] == CFA_FBSCAB_SEARCH) ||
	       (len > 3 && data[0] == CFA_FBSCAB_GPIO && data[2] == CFA_PIN_ONE_WIRE);
}

/*
 * Can it reset, power off or overheat the host, cut the link, change the saved state, or
 * erase a file system?
 */
bool smartlcd_cfa_is_reserved(u8 command, const u8 *data, size_t len)
{
	switch (command) {
	case CFA_WRITE_FLASH:
	case CFA_SAVE_STATE:
	case CFA_RESTART:
		return true;
	case CFA_ATX:
	case CFA_WATCHDOG:
		return len > 0;
	case CFA_INTERFACE:
		return len > 1;
	case CFA_GPIO:
		return cfa_takes_vital_pin(data, len);
	case CFA_FBSCAB:
		return cfa_touches_cooling(data, len);
	case CFA_FILE:
		return len > 0 && data[0] == CFA_FILE_FORMAT;
	default:
		return false;
	}
}

/* Do these bytes hold @name, in any case? */
bool smartlcd_cfa_mentions(const u8 *bytes, size_t len, const char *name)
{
	size_t at, size = strlen(name);

	for (at = 0; at + size <= len; at++)
		if (!strncasecmp((const char *)bytes + at, name, size))
			return true;
	return false;
}

/* May it write or delete a file called @name, on any drive? */
bool smartlcd_cfa_changes_file(u8 command, const u8 *data, size_t len, const char *name)
{
	if (command != CFA_FILE || len < 2)
		return false;
	return ((data[0] == CFA_FILE_OPEN && data[1] > CFA_OPEN_READ) ||
		(data[0] == CFA_FILE_COPY && data[1] != CFA_COPY_SOURCE) ||
		data[0] == CFA_FILE_DELETE) && smartlcd_cfa_mentions(data, len, name);
}

/* Does it set an FBSCAB's fans or one of their loops, rather than read them? */
bool smartlcd_cfa_sets_fans(u8 command, const u8 *data, size_t len)
{
	if (command != CFA_FBSCAB || !len)
		return false;
	return (data[0] == CFA_FBSCAB_POWER && len > 2) || (data[0] == CFA_FBSCAB_AUTO && len > 3);
}

/* Does it leave the module deaf for longer than its watchdog may wait? */
bool smartlcd_cfa_is_lengthy(u8 command, const u8 *data, size_t len)
{
	return command == CFA_FILE && len &&
	       (data[0] == CFA_FILE_COPY || data[0] == CFA_FILE_FORMAT);
}

/* Most reserved commands are short: a longer packet with their number earns only an error. */
static bool cfa_must_not_hide(u8 command, const u8 *data, size_t len)
{
	if (smartlcd_cfa_is_lengthy(command, data, len))
		return true;
	return (len <= CFA_STREAM_GUARD - CFA_FRAMING || command == CFA_WRITE_FLASH ||
		command == CFA_FBSCAB) && smartlcd_cfa_is_reserved(command, data, len);
}

/**
 * smartlcd_cfa_hides_reserved() - look for a reserved or lengthy command in an image command
 * @packet: the command, as it goes on the wire
 * @packet_len: its length
 * @stream: what follows it
 * @stream_len: its length
 *
 * A module that refuses the command reads the stream as packets. Only filler follows
 * until it is answered.
 *
 * Return: whether one starts anywhere in these bytes.
 */
bool smartlcd_cfa_hides_reserved(const u8 *packet, size_t packet_len, const u8 *stream,
				 size_t stream_len)
{
	struct cfa_burst image = { .head_len = packet_len, .stream = stream,
				   .stream_len = stream_len };
	u8 window[CFA_MAX_PACKET], *data = window + CFA_HEAD;
	size_t at;

	memcpy(image.head, packet, packet_len);
	for (at = 1; at < packet_len + stream_len; at++) {
		smartlcd_cfa_burst_read(&image, at, window, CFA_HEAD + CFA_TELLING_BYTES);
		if (!cfa_must_not_hide(window[0], data, window[1]))
			continue;

		smartlcd_cfa_burst_read(&image, at, window, sizeof(window));
		if (smartlcd_cfa_packet_is_valid(window, sizeof(window)))
			return true;
	}
	return false;
}

u32 smartlcd_cfa_claims_needed(u8 command, const u8 *data, size_t len)
{
	switch (command) {
	/* The boot state includes the drawing mode and every object on the screen. */
	case CFA_SAVE_STATE:
	case CFA_CLEAR:
	case CFA_TEXT:
	case CFA_FONT:
	case CFA_GRAPHICS ... CFA_LAST_GROUP:
		return SMARTLCD_CLAIM_SCREEN;
	case CFA_CURSOR_POSITION:
	case CFA_CURSOR_STYLE:
		return len ? SMARTLCD_CLAIM_SCREEN : 0;
	case CFA_CHAR_BITMAP:
		return len > 1 ? SMARTLCD_CLAIM_SCREEN : 0;
	case CFA_FILE:
		return len && data[0] == CFA_FILE_SPACE ? 0 : SMARTLCD_CLAIM_STORAGE;
	default:
		return 0;
	}
}
