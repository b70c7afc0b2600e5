/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A display as a front panel: a canvas, a font, keys and lights. The programs on a display
 * form a stack, whose newest has the glass and the keys. A panel goes on while it is covered,
 * and when the display is unplugged and comes back.
 *
 * A program must keep calling panel_follow(), since no other can come on top until it does.
 */
#ifndef CTL_PANEL_H
#define CTL_PANEL_H

#include <poll.h>

#include "ctl/ctl.h"
#include "ctl/screen.h"
#include "controls.h"
#include "stack.h"
#include "typeface.h"

#define PANEL_FONT_HELP \
	"  --font FILE    A TrueType, OpenType, PCF, BDF or PSF font\n" \
	"  --font-size N  Its height in pixels\n"

/* How many descriptors panel_prepare_poll() fills in. */
#define PANEL_FDS (CONTROLS + 2)

struct panel_use {
	bool keys, touch;
	/* What the glass keeps once the whole stack has ended, in whatever way. */
	enum screen_keep leaves;
	/* Do not warn of an unplug, or of keys that cannot be had. */
	bool quiet;
	/* If set, this is called with @context before the glass goes to another program. */
	void (*before_cover)(void *context);
	void *context;
};

/* What panel_follow() returns. */
enum panel_change {
	/* It is covered, or the display has gone. */
	PANEL_HIDDEN = 1 << 0,
	/* It has the glass again, which stays as it is until the next panel_present(). */
	PANEL_SHOWN = 1 << 1,
	/* The display is back or was turned. The canvas is empty, and may have another size. */
	PANEL_NEW_CANVAS = 1 << 2,
};

struct panel {
	char id[64];
	/* The display is there; and this program has its glass and its keys. */
	bool connected, on_top;
	struct canvas canvas;
	/* Of the glass, turned as the canvas is. */
	int width_mm, height_mm;
	struct typeface typeface;

	/* The rest is private. */
	struct panel_use use;
	/* @entry is in @list, or at first in the command's. */
	struct smartlcd_list *list;
	const struct smartlcd_entry *entry;
	struct stack stack;
	struct screen screen;
	struct controls controls;
	/* As the caller last heard. */
	bool was_on_top;
	/* A signalfd for Ctrl-Z. */
	int suspension;
	/* When to look at the stack next, and the pause after that. */
	int64_t check_ms, pause_ms;
	/* Until then, it tries for the controls that it lacks. */
	int64_t seek_until_ms;

	/* While @led_wanted, @led_holder keeps the LED lit unless the display is away. */
	bool led_wanted;
	unsigned int led;
	uint32_t led_colour;
	struct smartlcd_display *led_holder;
};

/*
 * These return 0, or an exit code after reporting. Parsing stops at the first operand.
 * @native_font is NULL for a command without that option.
 */
int panel_parse_options(struct ctl *ctl, int argc, char **argv, struct typeface_choice *font,
			bool *native_font);
/* A newer program may have covered it already: see @on_top. This blocks SIGTSTP. */
int panel_open(struct panel *panel, struct ctl *ctl, const struct typeface_choice *font,
	       const struct panel_use *use);
void panel_close(struct panel *panel);

/*
 * The same with no font, in two steps. The first gives the canvas and disturbs no other
 * program. Call panel_leave() whatever they return.
 */
int panel_prepare(struct panel *panel, struct ctl *ctl, const struct panel_use *use);
int panel_enter(struct panel *panel, struct ctl *ctl);
void panel_leave(struct panel *panel);

/* Fill in PANEL_FDS @fds, and return when panel_follow() is due at the latest. */
int64_t panel_prepare_poll(const struct panel *panel, struct pollfd *fds);
/* Call after each poll(). Returns what has happened, as bits of enum panel_change. */
unsigned int panel_follow(struct panel *panel);

/* Whether it has the keypad, or the touchscreen. While it is covered, it has neither. */
static inline bool panel_holds(const struct panel *panel, enum control which)
{
	return controls_has(&panel->controls, which);
}

/* Take the next key or touch, if there is one. Take them all before the next poll(). */
bool panel_next_event(struct panel *panel, struct panel_event *event);
/* Or only the next key, or 0. A touch is KEY_LEFT or KEY_RIGHT. */
unsigned int panel_next_key(struct panel *panel);

/* Put the canvas on the glass, in one piece. While it is covered, this shows nothing. */
void panel_present(struct panel *panel);
/* Whether that is still on its way, which can take seconds on a serial line. */
bool panel_is_drawing(const struct panel *panel);

/*
 * The lights need the group smartlcd. Failures are in smartlcd_error().
 *
 * Undim them as a key does. This succeeds for anybody if the display is not set to dim.
 */
int panel_wake(struct panel *panel);
/*
 * Give a status LED, counted from 0, a colour from slcd_parse_colour(). That lasts until the
 * release, the next call or the program's end, even by kill -9, and outlasts a replug. Of
 * several programs, the last to ask wins. -EOPNOTSUPP: there is no such LED or colour.
 */
int panel_hold_led(struct panel *panel, unsigned int led, uint32_t colour);
void panel_release_led(struct panel *panel);

#endif
