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

static const u8 glk_remember[] = { GLK_REMEMBER };

/* Twice, since nothing tells that it has arrived. A prefix must not stand in for a lost zero. */
int smartlcd_glk_put_remember_off(struct glk *glk)
{
	return glk_put_as_is(glk, GLK_REMEMBER, 0, 0, GLK_PREFIX, GLK_REMEMBER, 0, 0);
}

/* Turn Remember off, unless it is known to be. */
int smartlcd_glk_stop_saving(struct glk *glk)
{
	int err;

	if (!glk->may_remember)
		return 0;

	err = smartlcd_glk_put_remember_off(glk);
	if (!err)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	if (!err)
		glk->may_remember = false;
	return err;
}

/* Call before sending @data for the driver itself. */
int smartlcd_glk_avoid_saving(struct glk *glk, const u8 *data, size_t len)
{
	if (!glk->may_remember ||
	    !((smartlcd_glk_effects(data, len) | smartlcd_glk_risks(data, len)) & GLK_REMEMBERED))
		return 0;
	return smartlcd_glk_stop_saving(glk);
}

/* Is it a program's command that Remember applies to, after it has asked for that? */
bool smartlcd_glk_is_to_be_remembered(const struct glk *glk, const u8 *data, size_t len)
{
	return glk->remember_asked && (smartlcd_glk_effects(data, len) & GLK_REMEMBERED) &&
	       capable(CAP_SYS_ADMIN);
}

/* Call before sending @data for a program. Nothing is added while it has @claimed the link. */
int smartlcd_glk_allow_saving(struct glk *glk, const u8 *data, size_t len, bool claimed)
{
	int err = 0;

	if (!claimed && !glk->may_remember && smartlcd_glk_is_to_be_remembered(glk, data, len)) {
		glk->may_remember = true;
		err = glk_put_as_is(glk, GLK_REMEMBER, 1);
	}

	if (glk_is(data, len, GLK_REMEMBER, 1))
		glk->remember_asked = data[2];
	if (glk_mentions(data, len, glk_remember, sizeof(glk_remember)))
		glk->may_remember = true;
	return err;
}
