/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * term --native-font: a CFA835 draws the text itself, from a font on its card.
 *
 * It works on the finished picture. A cell whose pixels are those of a glyph is printed,
 * and any other is sent as pixels, so the glass cannot differ from the picture. DRM gets
 * the picture as well, and takes over whenever the claim on the screen ends. The driver still
 * dims the lights and clears the glass for sleep, but leaves it to us to mend damaged pixels.
 */
#ifndef CTL_NATIVE_FONT_H
#define CTL_NATIVE_FONT_H

#include "ctl/panel/panel.h"

/* ASCII. The first is always empty, and the last stands in for a space, which may be lit. */
#define NATIVE_FIRST	' '
#define NATIVE_GLYPHS	96
#define NATIVE_WHITE	0xf0

/* Everything is as on the glass: rotated, inverted, and a byte for each pixel. */
struct native_font {
	/* Of a cell, and where the first whole one is. */
	int width, height, left, top;
	uint8_t *glyphs;
	char file[sizeof("T1234567.CFF")];
};

struct native {
	/* NULL while DRM draws. */
	struct smartlcd_display *display;
	unsigned int degrees;
	bool invert;
	struct native_font font;
	int width, height;
	uint8_t *next, *shown;
	/* The module has its font and its drawing mode, and shows @shown. */
	bool ready;
	int64_t check_ms, refresh_ms;
	/* The row of cells that is sent again next. */
	int refresh_row;
};

/* native.c. After a failure these say why, and leave the drawing to DRM. */
void native_start(struct native *native, const struct panel *panel);
void native_stop(struct native *native);
/* Call before panel_present(). */
void native_present(struct native *native, const struct panel *panel);
/* Fill in @fd, and return when native_follow() is due at the latest. */
int64_t native_prepare_poll(const struct native *native, struct pollfd *fd);
/*
 * Call after each poll(), to mend what sleep, a restart or the link has done to the glass.
 * True if native_present() is needed, because the inversion or the rotation has changed.
 */
bool native_follow(struct native *native);

/* The rest leave their failures in smartlcd_error(). */

/* native-font.c */
int native_to_glass(const struct native *native, const struct canvas *canvas, uint8_t *glass);
int native_font_make(struct native *native, const struct panel *panel);
/* Upload it unless the card has it, and make sure that the module draws it as expected. */
int native_font_load(struct native *native);

/* native-draw.c: bring the glass from @shown, or from anything if not @ready, to @next. */
int native_draw(struct native *native);
/* Send a row of cells as if nothing were known of it. */
int native_redraw_row(struct native *native, int row);
int native_rows(const struct native *native);
int native_print(struct native *native, int x, int y, const char *text);

#endif
