/* SPDX-License-Identifier: GPL-2.0-only */
/* A light whose owner's levels can give way to others for a while, and then return. */
#ifndef SMARTLCD_LIGHT_H
#define SMARTLCD_LIGHT_H

#include "setting.h"

/* The note of the first status light. No module has room for these. */
#define SMARTLCD_NOTED_STATUS	SMARTLCD_NOTED_LIGHTS

/**
 * struct smartlcd_light - embedded in a function
 * @set: give the module these levels, of which there are %SMARTLCD_LED_COLOURS
 * @max: the highest level
 * @note: an &enum smartlcd_noted_light, or %SMARTLCD_NOTED_STATUS and up
 * @setting: its lock guards the rest
 * @levels: the owner's
 * @override: levels that take their place, or NULL
 * @dimmed: nobody uses the display
 * @noted: a note of @levels may exist
 */
struct smartlcd_light {
	int (*set)(struct smartlcd_light *light, const u8 *levels);
	unsigned int max, note;

	struct smartlcd_setting setting;
	u8 levels[SMARTLCD_LED_COLOURS];
	const u8 *override;
	bool dimmed, noted;
};

/*
 * Fill in the first three fields, and @levels with what the module has. Returns 1 if a note
 * has told better, 0 if not, or an errno.
 */
int devm_smartlcd_light_init(struct smartlcd *lcd, struct smartlcd_light *light);
void smartlcd_light_dim(struct smartlcd_light *light, bool dimmed);

#endif
