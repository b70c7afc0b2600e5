/* SPDX-License-Identifier: GPL-2.0-only */
/* A panel's keypad and touchscreen, which it holds only while it is on top. */
#ifndef CTL_CONTROLS_H
#define CTL_CONTROLS_H

#include <stdbool.h>

#include "lib/smartlcd.h"
#include "canvas.h"

enum control { CONTROL_KEYPAD, CONTROL_TOUCH, CONTROLS };

/* Both are as the picture is turned. A key or finger that was down before the take is left out. */
struct panel_event {
	enum { PANEL_KEY, PANEL_PRESS, PANEL_RELEASE } type;
	/* Of PANEL_KEY: a KEY_* code, and whether it comes from holding the key. */
	unsigned int key;
	bool repeat;
	/* Of a finger's press or release: where, in the pixels of the canvas. */
	int x, y;
};

struct controls {
	struct {
		bool wanted, grabbed;
		/* NULL until it could be opened. */
		struct libevdev *input;
	} devices[CONTROLS];
	/* Whose presses have been passed on. */
	unsigned int held_key;
	bool finger_down;
	/* The finger has come or gone in the frame of events that is being read. */
	bool finger_changed;
};

/* Open and grab those that are wanted and not held yet. With @tell, warn of a failure. */
void controls_take(struct controls *controls, const struct smartlcd_entry *display, bool tell);
/* Whether it is open and grabbed. */
bool controls_has(const struct controls *controls, enum control which);
unsigned int controls_count_held(const struct controls *controls);
void controls_let_go(struct controls *controls);
void controls_close(struct controls *controls);

bool controls_next(struct controls *controls, const struct canvas *canvas,
		   struct panel_event *event);

/* The digit, '.' or '-' that a key types, or 0. */
char panel_key_character(unsigned int key);

#endif
