// SPDX-License-Identifier: GPL-2.0-only
/*
 * A copy of the client's text screen. LCDd sends only what changes, so a module that has
 * restarted, or was not there, needs the rest from here.
 */
#include <string.h>
#include <sys/param.h>

#include "port.h"

#define CHECK_MS 2000

static void keep(struct kept_command *kept, const struct request *request)
{
	if (request->length > 1 && request->length <= sizeof(kept->bytes)) {
		memcpy(kept->bytes, request->bytes, request->length);
		kept->length = request->length;
	}
}

static void keep_text(struct replay *replay, const uint8_t *data, size_t length)
{
	unsigned int column = data[0], row = data[1];

	if (length > 2 && column < CFA_TEXT_COLUMNS && row < CFA_TEXT_ROWS) {
		memcpy(&replay->text[row][column], data + 2, MIN(length - 2, CFA_TEXT_COLUMNS - column));
		replay->has_text = true;
	}
}

void replay_reset(struct replay *replay)
{
	*replay = (struct replay){};
	memset(replay->text, ' ', sizeof(replay->text));
}

void replay_note(struct replay *replay, const struct request *request)
{
	const uint8_t *data = request->bytes + 1;
	size_t length = request->length - 1;

	switch (request->bytes[0]) {
	case CFA_CLEAR:
		memset(replay->text, ' ', sizeof(replay->text));
		replay->settings[KEPT_CURSOR].length = 0;
		replay->cleared = true;
		replay->drew_otherwise = false;
		break;
	case CFA_TEXT:
		keep_text(replay, data, length);
		break;
	case CFA_CHAR_BITMAP:
		if (length > 1 && data[0] < CFA_CHARACTERS)
			keep(&replay->settings[data[0]], request);
		break;
	case CFA_CONTRAST:
		keep(&replay->settings[KEPT_CONTRAST], request);
		break;
	case CFA_LIGHTS:
		if (length <= 2)
			keep(&replay->settings[KEPT_LIGHTS], request);
		break;
	case CFA_CURSOR_STYLE:
		keep(&replay->settings[KEPT_CURSOR_STYLE], request);
		break;
	case CFA_CURSOR_POSITION:
		keep(&replay->settings[KEPT_CURSOR], request);
		break;
	default:
		replay->drew_otherwise |= request->bytes[0] > CFA_FBSCAB &&
					  request->bytes[0] != CFA_FILE;
	}
}

static int send_bytes(struct smartlcd_display *display, const uint8_t *bytes, size_t length)
{
	uint8_t reply[CFA_MAX_DATA];

	return MIN(smartlcd_display_command(display, bytes, length, reply, sizeof(reply)), 0);
}

static int send_text(const struct replay *replay, struct smartlcd_display *display)
{
	int err = send_bytes(display, (const uint8_t[]){ CFA_CLEAR }, 1);

	for (uint8_t row = 0; row < CFA_TEXT_ROWS && !err; row++) {
		uint8_t bytes[3 + CFA_TEXT_COLUMNS] = { CFA_TEXT, 0, row };

		memcpy(bytes + 3, replay->text[row], CFA_TEXT_COLUMNS);
		err = send_bytes(display, bytes, sizeof(bytes));
	}
	return err;
}

/* A setting that the module refuses was refused, or would have been, the first time too. */
static int send_all(const struct replay *replay, struct smartlcd_display *display)
{
	bool draws = replay->has_text || replay->cleared;
	int err = draws ? smartlcd_display_claim(display, SMARTLCD_CLAIM_SCREEN) : 0;

	if (!err && draws)
		err = send_text(replay, display);
	for (size_t i = 0; i < KEPT_SETTINGS && !err; i++) {
		const struct kept_command *kept = &replay->settings[i];

		if (kept->length && send_bytes(display, kept->bytes, kept->length) == -ETIMEDOUT)
			err = -ETIMEDOUT;
	}
	return err;
}

/* False also if the module does not say. */
static bool text_differs(const struct replay *replay, struct smartlcd_display *display)
{
	for (uint8_t row = 0; row < CFA_TEXT_ROWS; row++) {
		const uint8_t ask[] = { CFA_READ_TEXT, 0, row, CFA_TEXT_COLUMNS };
		uint8_t text[CFA_MAX_DATA];

		if (smartlcd_display_command(display, ask, sizeof(ask), text, sizeof(text)) !=
		    CFA_TEXT_COLUMNS)
			return false;
		if (memcmp(text, replay->text[row], CFA_TEXT_COLUMNS) != 0)
			return true;
	}
	return false;
}

/* A restart shows only in the text, and only if this is all that the client has drawn. */
static bool can_check(const struct replay *replay)
{
	return replay->has_text && replay->cleared && !replay->drew_otherwise && !replay->never_matches;
}

int64_t replay_due_ms(const struct replay *replay)
{
	return replay->owed || can_check(replay) ? replay->check_ms : INT64_MAX;
}

void replay_catch_up(struct replay *replay, struct smartlcd_display *display)
{
	if (slcd_now_ms() < replay_due_ms(replay))
		return;

	if (replay->owed || text_differs(replay, display)) {
		replay->owed = send_all(replay, display) != 0;
		/* Then the module writes on the screen by itself, as a live display does. */
		replay->never_matches = !replay->owed && can_check(replay) &&
					text_differs(replay, display);
	}
	replay->check_ms = slcd_now_ms() + CHECK_MS;
}
