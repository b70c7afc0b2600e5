// SPDX-License-Identifier: GPL-2.0-only
/*
 * Leaving the glass as it is until something draws, so that a boot splash stays,
 * and so does the last drawing of a program that used native commands.
 *
 * The fbdev emulation shows its black buffer without being asked, which does not
 * count as drawing. And fbcon takes the first frame buffer by itself, before udev
 * can tell whether a console is wanted there. So its output is held back briefly.
 */
#include <linux/string.h>

#include "shadow.h"

#define SPLASH_HOLD_MS	2000

static bool splash_has_nothing_to_show(const struct smartlcd_screen *screen)
{
	const struct smartlcd_frame *frame = &screen->pending;

	return !memchr_inv(frame->pixels, 0, frame->height * smartlcd_pitch(frame));
}

void smartlcd_screen_weigh_commit(struct smartlcd_screen *screen, bool active,
				  enum smartlcd_commit_cause cause)
{
	lockdep_assert_held(&screen->lock);

	if (screen->started || (screen->hold_ms && cause != SMARTLCD_COMMIT_MASTER))
		return;

	if (active)
		screen->started = cause != SMARTLCD_COMMIT_FBDEV_MODE ||
				  !splash_has_nothing_to_show(screen);
	else
		screen->started = screen->active;
}

void smartlcd_screen_keep_foreign(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->lock);

	if (screen->started && screen->active && splash_has_nothing_to_show(screen))
		screen->started = false;
}

static void splash_end_hold(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->lock);

	WRITE_ONCE(screen->hold_ms, 0);
	smartlcd_screen_weigh_commit(screen, screen->active, SMARTLCD_COMMIT_FBDEV_MODE);
	smartlcd_screen_kick(screen);
}

static void splash_hold_work(struct work_struct *work)
{
	struct smartlcd_screen *screen = container_of(work, struct smartlcd_screen, hold.work);

	mutex_lock(&screen->lock);
	if (screen->hold_ms)
		splash_end_hold(screen);
	mutex_unlock(&screen->lock);
}

/* A hold that has ended cannot be started again. */
void smartlcd_screen_hold_for(struct smartlcd_screen *screen, unsigned int ms)
{
	mutex_lock(&screen->lock);
	if (screen->hold_ms && ms) {
		WRITE_ONCE(screen->hold_ms, ms);
		mod_delayed_work(smartlcd_wq, &screen->hold, msecs_to_jiffies(ms));
	} else if (screen->hold_ms) {
		cancel_delayed_work(&screen->hold);
		splash_end_hold(screen);
	}
	mutex_unlock(&screen->lock);
}

/* The hold has no end until the card is there, and it is known what fbcon has done. */
void smartlcd_screen_hold_init(struct smartlcd_screen *screen)
{
	INIT_DELAYED_WORK(&screen->hold, splash_hold_work);
	screen->hold_ms = SPLASH_HOLD_MS;
}

void smartlcd_screen_card_added(struct smartlcd_screen *screen, bool has_console)
{
	smartlcd_screen_hold_for(screen, has_console ? READ_ONCE(screen->hold_ms) : 0);
}
