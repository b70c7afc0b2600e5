// SPDX-License-Identifier: GPL-2.0-only
/* Entering a PIN or a text. With six keys, Up and Down turn a dial under the cursor. */
#include <ctype.h>
#include <string.h>
#include <unictype.h>
#include <unistr.h>

#include "dialog.h"

/* Each starts with LINE_BLANK. So Up gives the digit N after N presses. */
static const char pin_dial[] = "\001" "1234567890";
static const char text_dial[] = "\001abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
				"!\"#$%&'()*+,;<=>?[\\]^`{|}~@:/_-. 0123456789\002";

static int capacity(const struct dialog *dialog)
{
	return dialog->kind == DIALOG_PIN ? DIALOG_PIN_MAX : DIALOG_TEXT_MAX;
}

int line_start(struct dialog *dialog, const char *preset)
{
	struct dialog_line *line = &dialog->line;
	size_t left = preset ? strlen(preset) : 0, size;

	/* The message leaves the value out, since it may be a secret on its way to a log. */
	if (dialog->kind == DIALOG_PIN && left && strspn(preset, "0123456789") != left)
		return slcd_fail(-EINVAL, "--default must consist of digits");
	for (; left; preset += size, left -= size) {
		uint32_t code;

		size = slcd_utf8_decode(preset, left, &code);
		if (!size || uc_is_cntrl(code))
			return slcd_fail(-EINVAL, "--default must be one line of UTF-8, %s",
					 "without control characters");
		if (line->length == capacity(dialog))
			return slcd_fail(-EINVAL, "--default may have at most %d characters",
					 capacity(dialog));
		line->codes[line->length++] = code;
	}
	line->cursor = line->length;
	return 0;
}

uint32_t line_dial(const struct dialog *dialog, int steps)
{
	const struct dialog_line *line = &dialog->line;
	const char *dial = dialog->kind == DIALOG_PIN ? pin_dial : text_dial, *now = NULL;
	int stops = (int)strlen(dial);

	/* To go on from a hidden digit would give it away. */
	if (line->cursor < line->length && (line->dialled || dialog->kind == DIALOG_TEXT) &&
	    line->codes[line->cursor] <= '~')
		now = strchr(dial, (int)line->codes[line->cursor]);
	if (dialog->kind == DIALOG_TEXT && line->cursor >= line->length - 1)
		stops--;
	return (unsigned char)dial[(((now ?: dial) - dial + steps) % stops + stops) % stops];
}

static bool insert(struct dialog *dialog, uint32_t code)
{
	struct dialog_line *line = &dialog->line;
	uint32_t *at = line->codes + line->cursor;

	if (line->length == capacity(dialog)) {
		dialog->complaint = "No more room";
		return false;
	}
	memmove(at + 1, at, (line->length++ - line->cursor) * sizeof(*at));
	*at = code;
	return true;
}

static void remove_at_cursor(struct dialog_line *line)
{
	uint32_t *at = line->codes + line->cursor;

	memmove(at, at + 1, (--line->length - line->cursor) * sizeof(*at));
}

static void turn_dial(struct dialog *dialog, int steps)
{
	struct dialog_line *line = &dialog->line;
	uint32_t code = line_dial(dialog, steps);

	if (line->cursor == line->length && !insert(dialog, code))
		return;
	line->codes[line->cursor] = code;
	line->dialled = true;
}

/* Carry out what the dial stands on. False if that was to delete. */
static bool leave_dial(struct dialog_line *line)
{
	uint32_t code = line->dialled ? line->codes[line->cursor] : 0;

	line->dialled = false;
	if (code == LINE_BLANK)
		remove_at_cursor(line);
	else if (code == LINE_CUT)
		line->length = line->cursor;
	return code != LINE_BLANK && code != LINE_CUT;
}

static void move_right(struct dialog_line *line)
{
	if (leave_dial(line) && line->cursor < line->length)
		line->cursor++;
}

static void type(struct dialog *dialog, int character)
{
	if (dialog->kind == DIALOG_PIN && !isdigit(character))
		dialog->complaint = "Digits only";
	else if (insert(dialog, character))
		dialog->line.cursor++;
}

void line_act(struct dialog *dialog, struct dialog_action action)
{
	struct dialog_line *line = &dialog->line;

	/* What has been dialled counts as typed. */
	if (line->dialled && (action.verb == VERB_TYPE || action.verb == VERB_ERASE))
		move_right(line);

	switch (action.verb) {
	case VERB_UP:
	case VERB_DOWN:
		turn_dial(dialog, action.verb == VERB_UP ? 1 : -1);
		break;
	case VERB_LEFT:
		leave_dial(line);
		line->cursor -= line->cursor > 0;
		break;
	case VERB_RIGHT:
		move_right(line);
		break;
	case VERB_TYPE:
		type(dialog, action.value);
		break;
	case VERB_ERASE:
		if (line->cursor) {
			line->cursor--;
			remove_at_cursor(line);
		}
		break;
	case VERB_SHIFT:
		line->shifts++;
		break;
	case VERB_ACCEPT:
		leave_dial(line);
		if (dialog->kind == DIALOG_PIN && !line->length)
			dialog->complaint = "No digits yet";
		else
			dialog->outcome = DIALOG_ACCEPTED;
		break;
	default:
		break;
	}
}

void line_answer(const struct dialog *dialog, char *buffer)
{
	int used = 0;

	for (int i = 0; i < dialog->line.length; i++)
		used += u8_uctomb((uint8_t *)buffer + used, dialog->line.codes[i],
				  DIALOG_ANSWER_SIZE - used);
	buffer[used] = '\0';
}
