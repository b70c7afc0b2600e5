// SPDX-License-Identifier: GPL-2.0-only
/* What keys mean, and the states of a message, a confirmation and a menu. */
#include <linux/input-event-codes.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "dialog.h"

int dialog_find_question(const char *name, enum dialog_kind *kind)
{
	static const char *const names[] = {
		[DIALOG_CONFIRM] = "confirm", [DIALOG_MENU] = "menu", [DIALOG_NUMBER] = "number",
		[DIALOG_IP] = "ip", [DIALOG_PIN] = "pin", [DIALOG_TEXT] = "text",
	};

	for (*kind = DIALOG_CONFIRM; *kind < ARRAY_SIZE(names); (*kind)++)
		if (!strcmp(names[*kind], name))
			return 0;
	return slcd_fail(-EINVAL, "unknown question '%s'; use confirm, menu, number, ip, pin or text",
			 name);
}

static int start_confirm(struct dialog_choices *choices, const char *preset)
{
	choices->count = 2;
	if (preset && !slcd_is_among(preset, "no yes", " "))
		return slcd_fail(-EINVAL, "--default must be yes or no, not '%s'", preset);
	choices->selected = preset && !strcasecmp(preset, "yes") ? CHOICE_YES : CHOICE_NO;
	return 0;
}

static int start_menu(struct dialog_choices *choices, const char *preset)
{
	choices->preset = -1;
	if (!preset)
		return 0;
	for (int i = 0; i < choices->count; i++) {
		if (!strcmp(choices->items[i], preset)) {
			choices->preset = i;
			choices->selected = i;
			return 0;
		}
	}
	return slcd_fail(-EINVAL, "--default must be one of the items, and '%s' is not", preset);
}

int dialog_start(struct dialog *dialog, const struct dialog_start *start)
{
	if ((start->min || start->max) && dialog->kind != DIALOG_NUMBER)
		return slcd_fail(-EINVAL, "--min and --max are only for a number");

	switch (dialog->kind) {
	case DIALOG_CONFIRM:
		return start_confirm(&dialog->choices, start->preset);
	case DIALOG_MENU:
		return start_menu(&dialog->choices, start->preset);
	case DIALOG_NUMBER:
	case DIALOG_IP:
		return fields_start(dialog, start);
	case DIALOG_PIN:
	case DIALOG_TEXT:
		return line_start(dialog, start->preset);
	default:
		return 0;
	}
}

struct dialog_action dialog_action_of_key(unsigned int key)
{
	static const struct dialog_action actions[] = {
		[KEY_UP] = { VERB_UP, 0 }, [KEY_DOWN] = { VERB_DOWN, 0 },
		[KEY_LEFT] = { VERB_LEFT, 0 }, [KEY_RIGHT] = { VERB_RIGHT, 0 },
		[KEY_ENTER] = { VERB_ACCEPT, 0 }, [KEY_ESC] = { VERB_CANCEL, 0 },
		[KEY_BACKSPACE] = { VERB_ERASE, 0 },
	};

	if (key < ARRAY_SIZE(actions) && actions[key].verb)
		return actions[key];
	return (struct dialog_action){ VERB_OTHER, 0 };
}

static bool is_arrow(struct dialog_action action)
{
	return action.verb >= VERB_UP && action.verb <= VERB_RIGHT;
}

bool dialog_repeats(const struct dialog *dialog, struct dialog_action action)
{
	if (dialog->kind == DIALOG_MESSAGE || dialog->kind == DIALOG_CONFIRM)
		return false;
	return is_arrow(action) || action.verb == VERB_ERASE;
}

/* -1 for Up and Left, and 1 for Down and Right. */
static int direction(struct dialog_action arrow)
{
	return arrow.verb == VERB_UP || arrow.verb == VERB_LEFT ? -1 : 1;
}

static void act_on_message(struct dialog *dialog, struct dialog_action action)
{
	if (dialog->pages > 1 && is_arrow(action))
		dialog->page = (dialog->page + dialog->pages + direction(action)) % dialog->pages;
	else
		dialog->outcome = DIALOG_ACCEPTED;
}

static void move_selection(struct dialog_choices *choices, struct dialog_action arrow)
{
	bool by_page = (arrow.verb == VERB_LEFT || arrow.verb == VERB_RIGHT) &&
		       choices->per_page && choices->count > choices->per_page;
	int step = by_page ? choices->per_page : 1, stops = howmany(choices->count, step);

	choices->selected = (choices->selected / step + stops + direction(arrow)) % stops * step;
}

static void act_on_choices(struct dialog *dialog, struct dialog_action action)
{
	struct dialog_choices *choices = &dialog->choices;
	bool confirm = dialog->kind == DIALOG_CONFIRM;

	if (is_arrow(action))
		move_selection(choices, action);
	else if (action.verb == VERB_PICK)
		choices->selected = action.value;
	else if (action.verb == VERB_TYPE && !confirm && action.value >= '1' &&
		 action.value - '1' < choices->count)
		choices->selected = action.value - '1';

	if (action.verb == VERB_PICK || action.verb == VERB_ACCEPT)
		dialog->outcome = confirm && choices->selected == CHOICE_NO ? DIALOG_DECLINED :
									      DIALOG_ACCEPTED;
}

void dialog_act(struct dialog *dialog, struct dialog_action action)
{
	if (dialog->outcome != DIALOG_OPEN || action.verb == VERB_NONE)
		return;
	if (dialog->kind == DIALOG_MESSAGE) {
		act_on_message(dialog, action);
		return;
	}

	dialog->complaint = NULL;
	dialog->page = 0;
	if (action.verb == VERB_CANCEL)
		dialog->outcome = DIALOG_DECLINED;
	else if (dialog->kind == DIALOG_CONFIRM || dialog->kind == DIALOG_MENU)
		act_on_choices(dialog, action);
	else if (dialog->kind == DIALOG_NUMBER || dialog->kind == DIALOG_IP)
		fields_act(dialog, action);
	else
		line_act(dialog, action);
}

const char *dialog_answer(const struct dialog *dialog, char *buffer)
{
	if (dialog->kind == DIALOG_CONFIRM)
		return "yes";
	if (dialog->kind == DIALOG_MENU)
		return dialog->choices.items[dialog->choices.selected];
	if (dialog->kind == DIALOG_NUMBER || dialog->kind == DIALOG_IP)
		fields_answer(dialog, buffer);
	else
		line_answer(dialog, buffer);
	return buffer;
}
