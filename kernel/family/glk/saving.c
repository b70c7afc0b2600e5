// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping the driver's own commands out of a GLK's flash.
 *
 * While Remember is on, the module saves many of the commands that the driver sends all
 * the time. So it is turned off before them, and on again before those of a program that
 * has asked for it. Each change is a write too, so it is made only when it is needed.
 */
#include <linux/capability.h>

#include "glk.h"

/* From the manual's command summary. */
static const u8 glk_remembered[] = {
	43, 45, 47, 50, 58, 59, 60, 62, 63, 65, 66, 70, 79, 80, 81, 82, 85, 96, 99, 103, 110, 115,
	126, 132, 133, 134, 135, 136, 137, 138, 141, 142, 153, 158, 159, 160, 172, 182, 186, 188,
	202,
};

/* Those that change the flash in any case, and have arguments that could be lost. */
static const u8 glk_always_saved[] = { 51, 52, 57, 145, 147, 152, 164, 173, 180, 195, 203, 213 };

static const u8 glk_remember[] = { GLK_REMEMBER };

/* Turn Remember off, unless it is known to be. */
int smartlcd_glk_stop_saving(struct glk *glk)
{
	int err;

	if (!glk->may_remember)
		return 0;

	err = glk_put_as_is(glk, GLK_REMEMBER, 0);
	if (!err)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	if (!err)
		glk->may_remember = false;
	return err;
}

/* Call before sending @data for the driver itself. */
int smartlcd_glk_avoid_saving(struct glk *glk, const u8 *data, size_t len)
{
	if (!glk->may_remember || !glk_mentions(data, len, glk_remembered, sizeof(glk_remembered)))
		return 0;
	return smartlcd_glk_stop_saving(glk);
}

/* Call before sending @data for a program. Nothing is added while it has @claimed the link. */
int smartlcd_glk_allow_saving(struct glk *glk, const u8 *data, size_t len, bool claimed)
{
	int err = 0;

	if (!claimed && glk->remember_asked && !glk->may_remember &&
	    glk_mentions(data, len, glk_remembered, sizeof(glk_remembered)) &&
	    capable(CAP_SYS_ADMIN)) {
		glk->may_remember = true;
		err = glk_put_as_is(glk, GLK_REMEMBER, 1);
	}

	if (glk_is(data, len, GLK_REMEMBER, 1))
		glk->remember_asked = data[2];
	if (glk_mentions(data, len, glk_remember, sizeof(glk_remember)))
		glk->may_remember = true;
	return err;
}

/* Would these bytes change the flash, whatever their arguments turn out to be? */
bool smartlcd_glk_always_saves(const u8 *data, size_t len)
{
	/* A file's bytes may hold anything, but come behind a byte that is no prefix. */
	return len && data[0] == GLK_PREFIX &&
	       glk_mentions(data, len, glk_always_saved, sizeof(glk_always_saved));
}
