// SPDX-License-Identifier: GPL-2.0-only
/*
 * Leaving the glass as it is until something draws, so that a boot splash stays,
 * and so does the last drawing of a program that used native commands.
 *
 * The fbdev emulation shows its black buffer without being asked, which does not
 * count as drawing.
 */
#include <linux/string.h>

#include "shadow.h"

static bool screen_has_nothing_to_show(const struct smartlcd_screen *screen)
{
	const struct smartlcd_frame *frame = &screen->pending;

	return !memchr_inv(frame->pixels, 0, frame->height * smartlcd_pitch(frame));
}

void smartlcd_screen_weigh_commit(struct smartlcd_screen *screen, bool active,
				  enum smartlcd_commit_cause cause)
{
	lockdep_assert_held(&screen->lock);

	if (screen->started)
		return;

	if (active)
		screen->started = cause != SMARTLCD_COMMIT_FBDEV_MODE ||
				  !screen_has_nothing_to_show(screen);
	else
		screen->started = screen->active;
}

void smartlcd_screen_keep_foreign(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->lock);

	if (screen->started && screen->active && screen_has_nothing_to_show(screen))
		screen->started = false;
}
