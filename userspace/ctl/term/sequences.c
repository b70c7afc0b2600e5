// SPDX-License-Identifier: GPL-2.0-only
/*
 * What each character and sequence does. libtsm lacks some sequences, takes private ones for
 * the standard ones with the same last letter, and garbles Latin-1 when it changes character
 * sets. So it gets only the plain forms that all its versions know, and the rest is dropped.
 */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <uniwidth.h>
#include <wchar.h>

#include "common/util.h"
#include "emulator.h"

#define SHIFT_OUT	0x0e
#define SHIFT_IN	0x0f

enum sgr {
	SGR_RESET = 0, SGR_BOLD = 1, SGR_UNDERLINE = 4, SGR_REVERSE = 7, SGR_CONCEAL = 8,
	SGR_DOUBLE_UNDERLINE = 21, SGR_NO_BOLD = 22, SGR_NO_UNDERLINE = 24, SGR_NO_REVERSE = 27,
	SGR_NO_CONCEAL = 28, SGR_INK = 38, SGR_PAPER = 48, SGR_UNDERLINE_COLOUR = 58,
};

enum { COLOUR_RGB = 2, COLOUR_INDEXED = 5 };

enum mode {
	MODE_INSERT = 4, MODE_NEWLINE = 20,
	/* The private ones. */
	MODE_CURSOR_KEYS = 1, MODE_REVERSE = 5, MODE_ORIGIN = 6, MODE_WRAP = 7, MODE_CURSOR = 25,
	MODE_OLD_ALTERNATE = 47, MODE_ALTERNATE = 1047, MODE_SAVE = 1048,
	MODE_SAVE_AND_ALTERNATE = 1049,
};

/* The VT100's line-drawing set, with the arrows and the block that terminfo adds to it. */
static const char line_codes[] = "+,-.0_`abcdefghijklmnopqrstuvwxyz{|}~";
static const wchar_t line_signs[] = L"→←↑↓█ ◆▒␉␌␍␊°±░␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·";

static void __printf(2, 3) tell(struct emulator *emulator, const char *format, ...)
{
	char bytes[32];
	va_list args;

	va_start(args, format);
	vsnprintf(bytes, sizeof(bytes), format, args);
	va_end(args);
	tsm_vte_input(emulator->vte, bytes, strlen(bytes));
}

static void print(struct emulator *emulator, uint32_t code)
{
	int width = (int)tsm_ucs4_get_width(code);
	int room = emulator->view.columns - screen_cursor(emulator->screen).column;
	bool wraps = width > room && tsm_screen_get_flags(emulator->screen) & TSM_SCREEN_AUTO_WRAP;
	char bytes[4];

	/* libtsm would give a cell to a byte order mark and its like. */
	if (!width || (code > UINT8_MAX && !uc_width(code, "UTF-8")))
		return;
	emulator->last_printed = code;
	emulator->lingering = false;
	/* A wide character is not cut in two. For the italics, see struct grid_cell. */
	if (wraps)
		tell(emulator, "%s\033[3m", room > 0 ? " " : "");
	if (emulator->pen.concealed)
		tell(emulator, "%*s", width, "");
	else
		tsm_vte_input(emulator->vte, bytes, tsm_ucs4_to_utf8(code, bytes));
	if (wraps)
		tell(emulator, "\033[23m");
}

static void obey_text(struct emulator *emulator, uint32_t code)
{
	const struct pen *pen = &emulator->pen;
	const char *found = pen->lines[pen->shifted] && code <= '~' ? strchr(line_codes, (int)code) :
								      NULL;

	print(emulator, found ? (uint32_t)line_signs[found - line_codes] : code);
}

static void obey_control(struct emulator *emulator, uint32_t code)
{
	if (code == '\n' && emulator->piped) {
		emulator->owes_newline = true;
		emulator->pen = (struct pen){};
	} else if (code == SHIFT_OUT || code == SHIFT_IN) {
		emulator->pen.shifted = code == SHIFT_OUT;
	} else if (code >= '\b' && code <= '\r') {
		tell(emulator, "%c", code);
	}
}

static void save_or_restore(struct emulator *emulator, bool save)
{
	if (save)
		emulator->saved_pen = emulator->pen;
	else
		emulator->pen = emulator->saved_pen;
	tell(emulator, "\033%c", save ? '7' : '8');
}

static void reset(struct emulator *emulator, const char *sequence)
{
	emulator->pen = (struct pen){};
	emulator->saved_pen = emulator->pen;
	emulator->lingering = false;
	tell(emulator, "%s", sequence);
}

static void obey_escape(struct emulator *emulator, const struct token *token)
{
	if (token->mark == '(' || token->mark == ')')
		emulator->pen.lines[token->mark == ')'] = token->code == '0';
	else if (token->mark)
		return;
	else if (token->code == '7' || token->code == '8')
		save_or_restore(emulator, token->code == '7');
	else if (token->code == 'c')
		reset(emulator, "\033c");
	else if (strchr("DEHMZ=>", (int)token->code))
		tell(emulator, "\033%c", token->code);
}

/*
 * "38;5;N" and "38;2;R;G;B", or the same with colons, where the name of a colour space may
 * come before R. Returns how many of the @count parameters it has used.
 */
static size_t set_colour(struct emulator *emulator, const struct parameter *given, size_t count,
			 bool colons)
{
	unsigned int which = given[0].value, form = count > 1 ? given[1].value : 0;
	size_t needed = form == COLOUR_INDEXED ? 3 : colons && count > 5 ? 6 : 5;
	const struct parameter *end;

	if (count < needed || (form != COLOUR_INDEXED && form != COLOUR_RGB))
		return count;
	end = given + needed;
	if (which != SGR_UNDERLINE_COLOUR && form == COLOUR_INDEXED && end[-1].value <= UINT8_MAX)
		tell(emulator, "\033[%u;5;%um", which, end[-1].value);
	else if (which != SGR_UNDERLINE_COLOUR && form == COLOUR_RGB)
		tell(emulator, "\033[%u;2;%u;%u;%um", which, end[-3].value, end[-2].value,
		     end[-1].value);
	return colons ? count : needed;
}

/* Take one attribute, with all that belongs to it. Returns how many parameters those are. */
static size_t set_attribute(struct emulator *emulator, const struct parameter *given, size_t left)
{
	unsigned int value = given->value;
	size_t count = 1;

	while (count < left && given[count].after_colon)
		count++;
	if (value == SGR_RESET || value == SGR_CONCEAL || value == SGR_NO_CONCEAL)
		emulator->pen.concealed = value == SGR_CONCEAL;

	switch (value) {
	case SGR_INK:
	case SGR_PAPER:
	case SGR_UNDERLINE_COLOUR:
		return set_colour(emulator, given, count > 1 ? count : left, count > 1);
	case SGR_UNDERLINE:
	case SGR_DOUBLE_UNDERLINE:
		/* After a colon comes the style, of which 0 is none. */
		tell(emulator, "\033[%dm", count > 1 && !given[1].value ? SGR_NO_UNDERLINE : SGR_UNDERLINE);
		break;
	case SGR_RESET:
	case SGR_BOLD:
	case SGR_REVERSE:
	case SGR_NO_BOLD:
	case SGR_NO_UNDERLINE:
	case SGR_NO_REVERSE:
	/* The sixteen inks and papers, and the default ones. */
	case 30 ... 37:
	case 39 ... 47:
	case 49:
	case 90 ... 97:
	case 100 ... 107:
		tell(emulator, "\033[%um", value);
	}
	return count;
}

/* "whiptail --infobox" leaves the alternate screen as soon as it has drawn on it. */
static void switch_screen(struct emulator *emulator, bool alternate)
{
	struct tsm_screen *screen = emulator->screen;

	if (alternate == emulator_is_alternate(emulator))
		return;
	emulator->lingering = !alternate;
	if (alternate) {
		emulator->main_cursor = screen_cursor(screen);
		tsm_screen_set_flags(screen, TSM_SCREEN_ALTERNATE);
		tsm_screen_erase_screen(screen, false);
	} else {
		tsm_screen_reset_flags(screen, TSM_SCREEN_ALTERNATE);
		tsm_screen_move_to(screen, emulator->main_cursor.column, emulator->main_cursor.row);
	}
}

static void set_private_mode(struct emulator *emulator, unsigned int mode, bool set)
{
	switch (mode) {
	case MODE_CURSOR_KEYS:
	case MODE_REVERSE:
	case MODE_ORIGIN:
	case MODE_WRAP:
	case MODE_CURSOR:
		tell(emulator, "\033[?%u%c", mode, set ? 'h' : 'l');
		break;
	case MODE_SAVE:
		save_or_restore(emulator, set);
		break;
	case MODE_OLD_ALTERNATE:
	case MODE_ALTERNATE:
	case MODE_SAVE_AND_ALTERNATE:
		switch_screen(emulator, set);
	}
}

static void set_modes(struct emulator *emulator, const struct token *token)
{
	for (size_t i = 0; i < token->count; i++) {
		unsigned int mode = token->parameters[i].value;

		if (token->mark == '?')
			set_private_mode(emulator, mode, token->code == 'h');
		else if (!token->mark && (mode == MODE_INSERT || mode == MODE_NEWLINE))
			tell(emulator, "\033[%u%c", mode, token->code);
	}
}

static void repeat(struct emulator *emulator, unsigned int times)
{
	for (int left = MIN((int)times, emulator->view.columns * emulator->view.rows);
	     left && emulator->last_printed; left--)
		print(emulator, emulator->last_printed);
}

static void obey_standard_csi(struct emulator *emulator, const struct token *token)
{
	unsigned int first = token->parameters[0].value, second = token->parameters[1].value;

	switch (token->code) {
	case 'E':
	case 'F':
		tell(emulator, "\033[%u%c\r", first, token->code == 'E' ? 'B' : 'A');
		break;
	case '`':
	case 'a':
		tell(emulator, "\033[%u%c", first, token->code == '`' ? 'G' : 'C');
		break;
	case 'b':
		repeat(emulator, MAX(first, 1));
		break;
	case 's':
	case 'u':
		/* With two parameters, "s" sets the side margins. */
		if (token->count == 1)
			save_or_restore(emulator, token->code == 's');
		break;
	case 'm':
		for (size_t i = 0; i < token->count;)
			i += set_attribute(emulator, token->parameters + i, token->count - i);
		break;
	case 'r':
		tell(emulator, "\033[%u;%ur\033[H", first,
		     MIN(second ?: UINT16_MAX, (unsigned int)emulator->view.rows));
		break;
	case 'H':
	case 'f':
		tell(emulator, "\033[%u;%uH", first, second);
		break;
	case 'J':
		emulator->lingering = false;
		tell(emulator, "\033[%uJ", first);
		break;
	default:
		if (strchr("@ABCDGIKLMPSTXZcdegn", (int)token->code))
			tell(emulator, "\033[%u%c", first, token->code);
	}
}

static void obey_csi(struct emulator *emulator, const struct token *token)
{
	uint32_t code = token->code;

	if (code == 'h' || code == 'l')
		set_modes(emulator, token);
	/* No cell is protected, so a selective erase is a plain one. */
	else if (!token->mark || (token->mark == '?' && (code == 'J' || code == 'K')))
		obey_standard_csi(emulator, token);
	else if (token->mark == '!' && code == 'p')
		reset(emulator, "\033[!p");
	else if (token->mark == '>' && code == 'c')
		tell(emulator, "\033[>c");
}

void emulator_obey(void *emulator, const struct token *token)
{
	switch (token->kind) {
	case TOKEN_TEXT:
		obey_text(emulator, token->code);
		break;
	case TOKEN_CONTROL:
		obey_control(emulator, token->code);
		break;
	case TOKEN_ESCAPE:
		obey_escape(emulator, token);
		break;
	case TOKEN_CSI:
		obey_csi(emulator, token);
	}
}
