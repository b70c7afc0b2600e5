/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A display as a front panel: a canvas, a font and keys, through DRM and evdev alone.
 * It goes on when the display is unplugged and comes back.
 */
#ifndef CTL_PANEL_H
#define CTL_PANEL_H

#include <poll.h>

#include "ctl/ctl.h"
#include "ctl/screen.h"
#include "typeface.h"

#define PANEL_FONT_HELP \
	"  --font FILE    A TrueType, OpenType, PCF, BDF or PSF font\n" \
	"  --font-size N  Its height in pixels\n"

enum panel_input { PANEL_KEYPAD, PANEL_TOUCH, PANEL_INPUTS };

struct panel {
	char id[64];
	char fb[32];
	bool connected;
	struct screen screen;
	struct canvas canvas;
	struct typeface typeface;

	/* Only so many of the inputs are taken. One is NULL while there is none. */
	enum panel_input wanted_inputs;
	struct libevdev *inputs[PANEL_INPUTS];
	/* A finger has come down in the frame of events that is being read. */
	bool touched;

	int64_t check_ms, seek_inputs_until_ms;
};

/*
 * These two return 0, or an exit code after reporting. Parsing stops at the first operand.
 * @native_font is NULL for a command without that option.
 */
int panel_parse_options(struct ctl *ctl, int argc, char **argv, struct typeface_choice *font,
			bool *native_font);
int panel_open(struct panel *panel, struct ctl *ctl, const struct typeface_choice *font,
	       bool with_touch);
void panel_close(struct panel *panel);

/* Fill in PANEL_INPUTS @fds, and return when panel_follow() is due at the latest. */
int64_t panel_prepare_poll(const struct panel *panel, struct pollfd *fds);
/* Call after each poll(). True if the display is back, with an empty canvas of any size. */
bool panel_follow(struct panel *panel);

/* The next key that was pressed or repeats, or 0. A touch is KEY_LEFT or KEY_RIGHT. */
unsigned int panel_next_key(struct panel *panel);

/* Put the canvas on the glass, in one piece. */
void panel_present(struct panel *panel);
/* Have it stay there after the close. A failure is in smartlcd_error(). */
int panel_leave_picture(struct panel *panel);

#endif
