// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turning every light off for sleep or shutdown, and on again as it was.
 *
 * A module that keeps its power is still dark when it is next probed: after a
 * shutdown, or after a sleep that has removed its adapter. So the levels are noted
 * in the last three special characters, which a module forgets when it restarts.
 * Each row of those holds half a level.
 */
#include <linux/string.h>

#include "cfa.h"

#define NOTE_FIRST_CHAR		5
#define NOTE_ROWS		8
#define NOTE_CHARS		(CFA_NOTE_SIZE / NOTE_ROWS)
#define NOTE_MARK_AT		(2 * CFA_LIGHT_LEVELS)
#define NOTE_HALF		GENMASK(3, 0)

static const u8 cfa_note_mark[CFA_NOTE_SIZE - NOTE_MARK_AT] = { 0x13, 0x0c, 0x1d, 0x16 };

static int cfa_write_char(struct smartlcd *lcd, unsigned int index, const u8 *rows)
{
	return cfa_set(lcd, CFA_CHAR_BITMAP, NOTE_FIRST_CHAR + index, rows[0], rows[1], rows[2],
		       rows[3], rows[4], rows[5], rows[6], rows[7]);
}

/* A CFA835 repeats the character's number before its rows, and a CFA039A0 does not. */
static int cfa_read_char(struct smartlcd *lcd, unsigned int index, u8 *rows)
{
	const struct cfa_request request = {
		CFA_PAYLOAD(CFA_CHAR_BITMAP, NOTE_FIRST_CHAR + index)
	};
	u8 reply[1 + NOTE_ROWS];
	int len;

	len = smartlcd_cfa_call(lcd, SMARTLCD_CONTROL, &request, reply, NOTE_ROWS, sizeof(reply));
	if (len < 0)
		return len;
	memcpy(rows, reply + len - NOTE_ROWS, NOTE_ROWS);
	return 0;
}

static int cfa_read_chars(struct smartlcd *lcd, u8 *rows)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < NOTE_CHARS && !err; i++)
		err = cfa_read_char(lcd, i, rows + i * NOTE_ROWS);
	return err;
}

static int cfa_write_chars(struct smartlcd *lcd, const u8 *rows)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < NOTE_CHARS && !err; i++)
		err = cfa_write_char(lcd, i, rows + i * NOTE_ROWS);
	return err;
}

static int cfa_write_note(struct smartlcd *lcd, const u8 *levels)
{
	u8 note[CFA_NOTE_SIZE];
	unsigned int i;

	for (i = 0; i < CFA_LIGHT_LEVELS; i++) {
		note[2 * i] = levels[i] >> 4;
		note[2 * i + 1] = levels[i] & NOTE_HALF;
	}
	memcpy(note + NOTE_MARK_AT, cfa_note_mark, sizeof(cfa_note_mark));
	return cfa_write_chars(lcd, note);
}

/* For the probe. If there is a note, the restore then acts on it. */
void smartlcd_cfa_find_dark_note(struct smartlcd *lcd)
{
	struct cfa *cfa = to_cfa(lcd);
	u8 note[CFA_NOTE_SIZE];
	int i;

	for (i = NOTE_CHARS - 1; i >= 0; i--)
		if (cfa_read_char(lcd, i, note + i * NOTE_ROWS) ||
		    memcmp(note + NOTE_MARK_AT, cfa_note_mark, sizeof(cfa_note_mark)))
			return;

	for (i = 0; i < CFA_LIGHT_LEVELS; i++)
		cfa->lit[i] = min_t(u8, note[2 * i] << 4 | (note[2 * i + 1] & NOTE_HALF),
				    CFA_MAX_PERCENT);
	cfa->dark = true;
	cfa->noted = true;
}

int smartlcd_cfa_darken(struct smartlcd *lcd)
{
	static const u8 off[CFA_LIGHT_LEVELS];
	struct cfa *cfa = to_cfa(lcd);
	int err;

	/* Lights that could not be turned on again are left on. */
	if (!cfa->dark) {
		err = cfa->variant->get_lights(lcd, cfa->lit);
		if (err)
			return err;
	}
	if (!cfa->noted) {
		err = cfa_read_chars(lcd, cfa->under_note);
		if (err)
			return err;
	}
	cfa->noted = true;
	err = cfa_write_note(lcd, cfa->lit);
	if (err)
		return err;

	cfa->dark = true;
	return cfa->variant->set_lights(lcd, off);
}

int smartlcd_cfa_relight(struct smartlcd *lcd)
{
	struct cfa *cfa = to_cfa(lcd);
	int err;

	if (cfa->dark) {
		err = cfa->variant->set_lights(lcd, cfa->lit);
		if (err)
			return err;
		cfa->dark = false;
	}
	if (cfa->noted) {
		err = cfa_write_chars(lcd, cfa->under_note);
		if (err)
			return err;
		cfa->noted = false;
	}
	return 0;
}
