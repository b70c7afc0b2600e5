// SPDX-License-Identifier: GPL-2.0-only
/*
 * Making a photograph exact once it has come to rest.
 *
 * That is work in the background: it stops for each newer picture, and goes on after it.
 * Only a change of a photograph puts it off, so a clock beside one does not.
 */
#include <linux/bitmap.h>

#include "function/function.h"
#include "shadow.h"

#define REST_USUAL_MS	250
#define REST_JPEG_TRIES	3

static unsigned long rest_left(struct smartlcd_screen *screen)
{
	unsigned long rest = msecs_to_jiffies(screen->rest_ms), past = jiffies - screen->moved_at;

	lockdep_assert_held(&screen->lock);

	return past < rest ? rest - past : 0;
}

void smartlcd_rest_queue(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->lock);

	if (screen->rough && !screen->paused)
		mod_delayed_work(smartlcd_wq, &screen->rest, rest_left(screen));
}

void smartlcd_rest_begin_update(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->draw_lock);

	screen->update.moved = false;
	mutex_lock(&screen->lock);
	screen->update.moving = rest_left(screen);
	mutex_unlock(&screen->lock);
}

void smartlcd_rest_end_update(struct smartlcd_screen *screen)
{
	const struct smartlcd_diff *rough = &screen->update.rough;

	lockdep_assert_held(&screen->draw_lock);
	lockdep_assert_held(&screen->lock);

	screen->rough = rough->map &&
			!bitmap_empty(rough->map, rough->stride * BITS_PER_LONG * rough->area.h);
	if (screen->update.moved)
		screen->moved_at = jiffies;
	/* A small change leaves the work its place in the queue. */
	if (screen->update.moved || !delayed_work_pending(&screen->rest))
		smartlcd_rest_queue(screen);
	screen->update.moved = false;
	screen->update.exact_only = false;
	screen->photograph_failures = 0;
}

/* In whatever way a module fails at a JPEG, the picture is to arrive. */
void smartlcd_rest_fail_update(struct smartlcd_screen *screen, int err)
{
	lockdep_assert_held(&screen->draw_lock);

	if (screen->update.moved && err != -ECANCELED &&
	    ++screen->photograph_failures >= REST_JPEG_TRIES)
		screen->update.exact_only = true;
}

static void rest_work(struct work_struct *work)
{
	struct smartlcd_screen *screen = container_of(work, struct smartlcd_screen, rest.work);
	struct smartlcd_update *update = &screen->update;
	bool due;
	int ret = 0;

	mutex_lock(&screen->draw_lock);
	mutex_lock(&screen->lock);
	/* The repaint, or the update that has moved the picture, queues this again. */
	due = screen->rough && !screen->repaint && !screen->paused && !rest_left(screen);
	mutex_unlock(&screen->lock);

	if (due) {
		update->kind = SMARTLCD_UPDATE_EXACT;
		update->y1 = 0;
		update->y2 = update->next.height;
		ret = screen->ops->draw(screen->lcd, update);
	}
	if (ret < 0) {
		/* A repaint as JPEG would succeed, and this might fail again for ever. */
		update->exact_only = ret != -ECANCELED;
		smartlcd_backoff_note(screen->lcd, &screen->backoff, ret);
		smartlcd_screen_repaint_later(screen, SCREEN_RETRY_DELAY);
	} else if (due) {
		mutex_lock(&screen->lock);
		smartlcd_rest_end_update(screen);
		mutex_unlock(&screen->lock);
	}
	mutex_unlock(&screen->draw_lock);
}

int smartlcd_rest_init(struct smartlcd_screen *screen)
{
	const struct smartlcd_frame *frame = &screen->pending;
	struct smartlcd_diff *rough = &screen->update.rough;

	INIT_DELAYED_WORK(&screen->rest, rest_work);
	screen->rest_ms = REST_USUAL_MS;
	screen->moved_at = jiffies - msecs_to_jiffies(REST_USUAL_MS);
	if (!screen->ops->lossy)
		return 0;

	rough->map = smartlcd_alloc(screen->lcd, smartlcd_diff_size(frame->width, frame->height));
	if (!rough->map)
		return -ENOMEM;
	smartlcd_diff_empty(rough, frame->width, frame->height);
	return 0;
}
