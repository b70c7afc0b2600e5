// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turning every light off for sleep or shutdown, and on again as it was.
 *
 * A module that keeps its power is still dark when it is next probed: after a
 * shutdown, or after a sleep that has removed its adapter. So the levels are noted
 * in the last three special characters, which a module forgets when it restarts.
 * Each row of those holds half a level. The two characters before them hold the notes
 * of a single light that is dimmed or blanked.
 */
#include <linux/string.h>

#include "cfa.h"

#define NOTE_FIRST_CHAR		5
#define LIGHT_NOTE_FIRST_CHAR	(NOTE_FIRST_CHAR - SMARTLCD_NOTED_LIGHTS)
#define LIGHT_NOTE_MARK_AT	(2 * SMARTLCD_LED_COLOURS)
#define NOTE_CHARS		(CFA_NOTE_SIZE / CFA_CHAR_ROWS)
#define NOTE_MARK_AT		(2 * CFA_LIGHT_LEVELS)
#define NOTE_HALF		GENMASK(3, 0)

static const u8 cfa_note_mark[CFA_NOTE_SIZE - NOTE_MARK_AT] = { 0x13, 0x0c, 0x1d, 0x16 };

static int cfa_write_char(struct smartlcd *lcd, unsigned int index, const u8 *rows)
{
	return cfa_set(lcd, CFA_CHAR_BITMAP, index, rows[0], rows[1], rows[2], rows[3],
		       rows[4], rows[5], rows[6], rows[7]);
}

/* A CFA835 repeats the character's number before its rows, and a CFA039A0 does not. */
static int cfa_read_char(struct smartlcd *lcd, unsigned int index, u8 *rows)
{
	const struct cfa_request request = { CFA_PAYLOAD(CFA_CHAR_BITMAP, index) };
	u8 reply[1 + CFA_CHAR_ROWS];
	int len;

	len = smartlcd_cfa_call(lcd, SMARTLCD_CONTROL, &request, reply, CFA_CHAR_ROWS,
				sizeof(reply));
	if (len < 0)
		return len;
	memcpy(rows, reply + len - CFA_CHAR_ROWS, CFA_CHAR_ROWS);
	return 0;
}

static int cfa_read_chars(struct smartlcd *lcd, u8 *rows)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < NOTE_CHARS && !err; i++)
		err = cfa_read_char(lcd, NOTE_FIRST_CHAR + i, rows + i * CFA_CHAR_ROWS);
	return err;
}

static int cfa_write_chars(struct smartlcd *lcd, const u8 *rows)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < NOTE_CHARS && !err; i++)
		err = cfa_write_char(lcd, NOTE_FIRST_CHAR + i, rows + i * CFA_CHAR_ROWS);
	return err;
}

static void cfa_spell_levels(u8 *rows, const u8 *levels, unsigned int count)
{
	for (; count; count--, levels++) {
		*rows++ = *levels >> 4;
		*rows++ = *levels & NOTE_HALF;
	}
}

static u8 cfa_level_at(const u8 *rows, unsigned int index)
{
	return rows[2 * index] << 4 | (rows[2 * index + 1] & NOTE_HALF);
}

static int cfa_write_note(struct smartlcd *lcd, const u8 *levels)
{
	u8 note[CFA_NOTE_SIZE];

	cfa_spell_levels(note, levels, CFA_LIGHT_LEVELS);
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
		if (cfa_read_char(lcd, NOTE_FIRST_CHAR + i, note + i * CFA_CHAR_ROWS) ||
		    memcmp(note + NOTE_MARK_AT, cfa_note_mark, sizeof(cfa_note_mark)))
			return;

	for (i = 0; i < CFA_LIGHT_LEVELS; i++)
		cfa->lit[i] = min_t(u8, cfa_level_at(note, i), CFA_MAX_PERCENT);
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

/* The rows of the levels hold four bits each, so no usual glyph passes for a note. */
static bool cfa_is_light_note(const u8 *rows)
{
	unsigned int i;

	for (i = 0; i < LIGHT_NOTE_MARK_AT; i++)
		if (rows[i] & ~NOTE_HALF)
			return false;
	return !memcmp(rows + i, cfa_note_mark, CFA_CHAR_ROWS - i);
}

static int cfa_read_light_note(struct smartlcd *lcd, enum smartlcd_noted_light light, u8 *levels)
{
	u8 rows[CFA_CHAR_ROWS];
	unsigned int i;
	int err;

	err = cfa_read_char(lcd, LIGHT_NOTE_FIRST_CHAR + light, rows);
	/* A module that refuses the question has taken no note either. */
	if (err == -EINVAL || err == -EOPNOTSUPP)
		return 0;
	if (err || !cfa_is_light_note(rows))
		return err;

	for (i = 0; i < SMARTLCD_LED_COLOURS; i++)
		levels[i] = cfa_level_at(rows, i);
	return 1;
}

static int cfa_write_light_note(struct smartlcd *lcd, enum smartlcd_noted_light light,
				const u8 *levels)
{
	u8 rows[CFA_CHAR_ROWS], *under = to_cfa(lcd)->under_light_notes[light];
	int err;

	err = cfa_read_char(lcd, LIGHT_NOTE_FIRST_CHAR + light, rows);
	if (err)
		return err;
	if (!cfa_is_light_note(rows))
		memcpy(under, rows, sizeof(rows));

	if (levels) {
		cfa_spell_levels(rows, levels, SMARTLCD_LED_COLOURS);
		memcpy(rows + LIGHT_NOTE_MARK_AT, cfa_note_mark, sizeof(rows) - LIGHT_NOTE_MARK_AT);
	}
	return cfa_write_char(lcd, LIGHT_NOTE_FIRST_CHAR + light, levels ? rows : under);
}

const struct smartlcd_note_ops smartlcd_cfa_note_ops = {
	.read = cfa_read_light_note,
	.write = cfa_write_light_note,
};
