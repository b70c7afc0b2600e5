/* SPDX-License-Identifier: GPL-2.0-only */
/* A message or a question: its state, and what keys and buttons do to it. It knows no display. */
#ifndef CTL_DIALOG_H
#define CTL_DIALOG_H

#include "common/util.h"

#define DIALOG_OCTETS		4
#define DIALOG_PIN_MAX		32
#define DIALOG_TEXT_MAX		255
#define DIALOG_ANSWER_SIZE	(4 * DIALOG_TEXT_MAX + 1)

enum dialog_kind {
	DIALOG_MESSAGE,
	DIALOG_CONFIRM,
	DIALOG_MENU,
	DIALOG_NUMBER,
	DIALOG_IP,
	DIALOG_PIN,
	DIALOG_TEXT,
};

enum dialog_outcome { DIALOG_OPEN, DIALOG_ACCEPTED, DIALOG_DECLINED };

enum dialog_verb {
	VERB_NONE,
	VERB_UP,
	VERB_DOWN,
	VERB_LEFT,
	VERB_RIGHT,
	VERB_ACCEPT,
	VERB_CANCEL,
	VERB_ERASE,
	/* The value is a character. */
	VERB_TYPE,
	/* The value counts the choices, or the parts of an address. */
	VERB_PICK,
	/* Show the next set of characters on the screen's keyboard. */
	VERB_SHIFT,
	/* A key that has no meaning of its own. */
	VERB_OTHER,
};

struct dialog_action {
	enum dialog_verb verb;
	int value;
};

enum { CHOICE_NO, CHOICE_YES };

struct dialog_choices {
	char *const *items;
	int count, selected;
	/* The one that --default names, or -1. */
	int preset;
	/* How many the glass holds, as the last painting found. */
	int per_page;
};

/* A number, or the parts of an address. A value may be out of range while it is typed. */
struct dialog_fields {
	struct dialog_field {
		int64_t value, min, max;
	} field[DIALOG_OCTETS + 1];
	int count;
	/* The cursor is on the digit of field @at that is worth 10 to the power of @place. */
	int at, place;
	/* The digits that have been typed into that field, and the sign before them. */
	int typed;
	bool minus;
	/* The third digit has moved the cursor on, so the dot that follows must not. */
	bool moved_on;
};

/* What Up and Down offer under the cursor besides characters: none, and none from here on. */
#define LINE_BLANK	1
#define LINE_CUT	2

/* A PIN or a text. */
struct dialog_line {
	uint32_t codes[DIALOG_TEXT_MAX];
	/* The cursor may be just past the end. */
	int length, cursor;
	/* Up or Down has chosen what is under the cursor, so even a PIN must show it. */
	bool dialled;
	unsigned int shifts;
};

struct dialog {
	enum dialog_kind kind;
	/* Any bytes. @title may be NULL, and only a message and a confirmation have @text. */
	const char *title, *text;
	enum dialog_outcome outcome;
	/* Why the last action was refused, or NULL. */
	const char *complaint;
	/* Text that overflows its place shows this page, modulo the number that it has. */
	int page;
	/* Those of a message, as the last painting found. */
	int pages;
	/* The range of a number in words, or empty. */
	char range[48];
	struct dialog_choices choices;
	struct dialog_fields fields;
	struct dialog_line line;
};

/* What the command line says. Each may be NULL. */
struct dialog_start {
	const char *preset, *min, *max;
};

/* "confirm", "menu" and so on. A failure is in smartlcd_error(). */
int dialog_find_question(const char *name, enum dialog_kind *kind);
/* Set the kind, the texts and a menu's items first. It fails likewise. */
int dialog_start(struct dialog *dialog, const struct dialog_start *start);

static inline bool dialog_same_action(struct dialog_action a, struct dialog_action b)
{
	return a.verb == b.verb && a.value == b.value;
}

/* @key is the evdev code of a key that types no character. */
struct dialog_action dialog_action_of_key(unsigned int key);
/* Whether holding a key should do this again and again. */
bool dialog_repeats(const struct dialog *dialog, struct dialog_action action);
void dialog_act(struct dialog *dialog, struct dialog_action action);

/* Of an accepted question. It may lie in @buffer, which has DIALOG_ANSWER_SIZE bytes. */
const char *dialog_answer(const struct dialog *dialog, char *buffer);

/* The parts of the above, in fields.c and line.c. */
int fields_start(struct dialog *dialog, const struct dialog_start *start);
void fields_act(struct dialog *dialog, struct dialog_action action);
void fields_answer(const struct dialog *dialog, char *buffer);
/* How many digits a value of @field can have. */
int fields_places(const struct dialog_field *field);
/* What stands before the field with this index in an address. */
const char *fields_separator(int index);

int line_start(struct dialog *dialog, const char *preset);
void line_act(struct dialog *dialog, struct dialog_action action);
void line_answer(const struct dialog *dialog, char *buffer);
/* What would be under the cursor after so many presses of Up, or of Down if negative. */
uint32_t line_dial(const struct dialog *dialog, int steps);

#endif
