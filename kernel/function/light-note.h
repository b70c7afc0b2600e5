/* SPDX-License-Identifier: GPL-2.0-only */
/* The owner's levels of a light that the driver has dimmed or blanked. */
#ifndef SMARTLCD_LIGHT_NOTE_H
#define SMARTLCD_LIGHT_NOTE_H

#include <smartlcd/device.h>

/**
 * struct smartlcd_light_note - embedded in a light, under the lock of its setting
 * @light: which one that is
 * @left: a note may exist
 */
struct smartlcd_light_note {
	enum smartlcd_noted_light light;
	bool left;
};

/* Each @levels has %SMARTLCD_LED_COLOURS bytes. */
int smartlcd_light_note_find(struct smartlcd *lcd, struct smartlcd_light_note *note, u8 *levels);
int smartlcd_light_note_leave(struct smartlcd *lcd, struct smartlcd_light_note *note,
			      const u8 *levels);
int smartlcd_light_note_remove(struct smartlcd *lcd, struct smartlcd_light_note *note);

#endif
