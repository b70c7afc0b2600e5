// SPDX-License-Identifier: GPL-2.0-only
/*
 * The shadow frame, and the worker that gets it onto the glass.
 *
 * Commits write into @pending. The worker takes the rows that they touched, and
 * has the family turn @update.shown into @update.next. Whatever is committed in
 * the meantime merges into one frame, so the last one always arrives. A family
 * that draws in pieces stops for that frame, and then goes on with it.
 */
#include <linux/console.h>

#include "function/function.h"
#include "shadow.h"

#define SCREEN_CONSOLE_WAIT_MS	30
#define SCREEN_REFRESH_ROWS	8
#define SCREEN_REFRESH_SECONDS	60
/* The background refresh takes at most one part in this many of the link's time. */
#define SCREEN_REFRESH_SHARE	10

void smartlcd_screen_damage(struct smartlcd_screen *screen, unsigned int y1, unsigned int y2)
{
	lockdep_assert_held(&screen->lock);

	screen->y1 = screen->y2 ? min(screen->y1, y1) : y1;
	screen->y2 = max(screen->y2, y2);
	WRITE_ONCE(screen->update.outdated, true);
}

void smartlcd_screen_kick(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->lock);

	if (screen->started && !screen->paused)
		queue_delayed_work(smartlcd_wq, &screen->draw, 0);
}

bool smartlcd_screen_is_drawing(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->lock);

	return screen->started && !screen->paused &&
	       (screen->y2 || screen->taken || screen->repaint || screen->rough);
}

/*
 * fbcon scrolls by redrawing line after line under the console lock, and half a
 * scroll costs as much as a whole one. So give it a moment to finish.
 */
static void screen_kick_when_whole(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->lock);

	if (!screen->started || screen->paused || screen->repaint)
		smartlcd_screen_kick(screen);
	else if (is_console_locked())
		queue_delayed_work(smartlcd_wq, &screen->draw,
				   msecs_to_jiffies(SCREEN_CONSOLE_WAIT_MS));
	else
		mod_delayed_work(smartlcd_wq, &screen->draw, 0);
}

void smartlcd_screen_queue_refresh(struct smartlcd_screen *screen, unsigned long min_delay)
{
	unsigned int steps = DIV_ROUND_UP(screen->pending.height, SCREEN_REFRESH_ROWS);

	lockdep_assert_held(&screen->lock);

	if (screen->refresh_seconds && !screen->paused)
		mod_delayed_work(smartlcd_wq, &screen->refresh,
				 max(screen->refresh_seconds * HZ / steps + 1UL, min_delay));
}

void smartlcd_screen_begin(struct smartlcd_screen *screen)
{
	mutex_lock(&screen->lock);
}

/* @damage is the area of the box around the writes, which is only counted. */
void smartlcd_screen_end(struct smartlcd_screen *screen, size_t damage)
{
	smartlcd_count(screen->lcd, SMARTLCD_COMMITS, !!damage);
	smartlcd_count(screen->lcd, SMARTLCD_DAMAGED_PIXELS, damage);
	mutex_unlock(&screen->lock);
}

/* @rect is in the client's picture, which may be rotated. */
void smartlcd_screen_write(struct smartlcd_screen *screen, const struct smartlcd_source *source,
			   const struct smartlcd_rect *rect)
{
	const struct smartlcd_frame *frame = &screen->pending;
	struct smartlcd_rect on_glass = smartlcd_rotate_rect(frame, screen->quarters, rect);
	unsigned int i, quarters = screen->quarters;

	for (i = 0; i < rect->h; i++) {
		u8 *to = quarters ? screen->row : smartlcd_pixel(frame, rect->x, rect->y + i);
		const u8 *from = source->pixels + i * source->pitch;

		if (!source->pixels)
			memset(to, 0, rect->w * smartlcd_cpp(frame));
		else if (source->rgb565)
			smartlcd_from_rgb565(frame->format, to, from, rect->w);
		else
			smartlcd_from_xrgb8888(frame->format, to, from, rect->w);

		if (quarters)
			smartlcd_rotate_row(frame, quarters, rect->x, rect->y + i, to, rect->w);
	}
	smartlcd_screen_damage(screen, on_glass.y, on_glass.y + on_glass.h);
}

void smartlcd_screen_commit(struct smartlcd_screen *screen, bool active,
			    enum smartlcd_commit_cause cause)
{
	mutex_lock(&screen->lock);
	smartlcd_screen_weigh_commit(screen, active, cause);
	if (active != screen->active)
		smartlcd_screen_damage(screen, 0, screen->pending.height);
	screen->active = active;
	if (delayed_work_pending(&screen->draw))
		smartlcd_count(screen->lcd, SMARTLCD_FRAMES_DROPPED, 1);
	screen_kick_when_whole(screen);
	mutex_unlock(&screen->lock);
}

static void screen_take_row(struct smartlcd_screen *screen, unsigned int y)
{
	const struct smartlcd_frame *next = &screen->update.next;

	if (screen->active)
		smartlcd_finish_row(next, &screen->pending, y, screen->invert, screen->dither);
	else
		memset(smartlcd_pixel(next, 0, y), 0, smartlcd_pitch(next));
}

static void screen_start_update(struct smartlcd_screen *screen)
{
	struct smartlcd_update *update = &screen->update;
	unsigned int y;

	update->kind = screen->repaint ? SMARTLCD_UPDATE_ALL : SMARTLCD_UPDATE_CHANGES;
	update->sideways = smartlcd_is_sideways(screen->quarters);
	update->y1 = screen->y1;
	update->y2 = screen->y2;
	for (y = update->y1; y < update->y2; y++)
		screen_take_row(screen, y);
	screen->late_y2 = 0;
}

static void screen_revise_update(struct smartlcd_screen *screen)
{
	struct smartlcd_update *update = &screen->update;
	unsigned int y;

	update->kind = SMARTLCD_UPDATE_REST;
	smartlcd_sweep_expect(&update->sweep, &update->next, screen->y1, screen->y2);
	for (y = screen->y1; y < screen->y2; y++) {
		memcpy(screen->row, smartlcd_pixel(&update->next, 0, y),
		       smartlcd_pitch(&update->next));
		screen_take_row(screen, y);
		smartlcd_sweep_revise(&update->sweep, &update->next, &update->shown, y,
				      screen->row);
	}
	screen->late_y1 = screen->late_y2 ? min(screen->late_y1, screen->y1) : screen->y1;
	screen->late_y2 = max(screen->late_y2, screen->y2);
}

/*
 * What changed behind the last sweep needs another. Newer damage is left to overtake
 * that one, or a small change would be lost in it.
 */
static void screen_catch_up(struct smartlcd_screen *screen)
{
	struct smartlcd_update *update = &screen->update;

	update->kind = SMARTLCD_UPDATE_CHANGES;
	update->y1 = screen->late_y1;
	update->y2 = screen->late_y2;
	screen->late_y2 = 0;
}

/* Move the damaged rows into the update. Returns false if there is nothing to do. */
static bool screen_take(struct smartlcd_screen *screen, bool overtaken, bool *blank)
{
	struct smartlcd_update *update = &screen->update;
	bool work, behind;

	mutex_lock(&screen->lock);
	if (screen->repaint)
		smartlcd_screen_damage(screen, 0, screen->pending.height);
	behind = screen->late_y2 && !overtaken && !screen->repaint;
	work = (screen->y2 || behind) && screen->started && !screen->paused;
	if (work && behind) {
		screen_catch_up(screen);
	} else if (work) {
		if (overtaken && !screen->repaint)
			screen_revise_update(screen);
		else
			screen_start_update(screen);
		screen->y2 = 0;
		screen->repaint = false;
	}
	screen->taken = work;
	*blank = !screen->active;
	WRITE_ONCE(update->outdated, work && screen->y2);
	mutex_unlock(&screen->lock);

	if (work && update->kind == SMARTLCD_UPDATE_REST)
		smartlcd_sweep_select(&update->sweep, &update->next);
	else if (work)
		smartlcd_rest_begin_update(screen);
	return work;
}

/* After a failure nothing is known of the glass. */
void smartlcd_screen_repaint_later(struct smartlcd_screen *screen, unsigned long delay)
{
	mutex_lock(&screen->lock);
	screen->repaint = true;
	if (!screen->paused)
		mod_delayed_work(smartlcd_wq, &screen->draw, delay);
	mutex_unlock(&screen->lock);
}

static int screen_draw(struct smartlcd_screen *screen, bool blank)
{
	struct smartlcd *lcd = screen->lcd;
	int err = 0;

	if (blank)
		err = smartlcd_backlight_blank(lcd, true);
	if (!err)
		err = screen->ops->draw(lcd, &screen->update);
	if (!err)
		err = smartlcd_backlight_blank(lcd, blank);
	return err;
}

static void screen_conclude_update(struct smartlcd_screen *screen)
{
	struct smartlcd_update *update = &screen->update;

	update->foreign = false;
	mutex_lock(&screen->lock);
	smartlcd_rest_end_update(screen);
	if (screen->late_y2)
		smartlcd_screen_kick(screen);
	else
		screen->taken = false;
	mutex_unlock(&screen->lock);
	if (screen->late_y2)
		return;

	memcpy(smartlcd_pixel(&update->shown, 0, update->y1),
	       smartlcd_pixel(&update->next, 0, update->y1),
	       (update->y2 - update->y1) * smartlcd_pitch(&update->next));
	smartlcd_count(screen->lcd, SMARTLCD_FRAMES, 1);
}

static void screen_draw_work(struct work_struct *work)
{
	struct smartlcd_screen *screen = container_of(work, struct smartlcd_screen, draw.work);
	unsigned long pause;
	bool blank;
	int ret = 0;

	mutex_lock(&screen->draw_lock);
	/* A failure is often followed by a restore, which asks for the picture at once. */
	pause = smartlcd_backoff_left(&screen->backoff);
	if (pause) {
		smartlcd_screen_repaint_later(screen, pause);
		goto out;
	}

	/* Each round draws some of the sweep. Only a halt, which asks for a repaint, leaves it. */
	do {
		if (!screen_take(screen, ret == SMARTLCD_OVERTAKEN, &blank))
			goto out;
		ret = screen_draw(screen, blank);
	} while (ret == SMARTLCD_OVERTAKEN);

	smartlcd_backoff_note(screen->lcd, &screen->backoff, ret);
	if (ret) {
		smartlcd_rest_fail_update(screen, ret);
		smartlcd_screen_repaint_later(screen, SCREEN_RETRY_DELAY);
	} else {
		screen_conclude_update(screen);
	}
out:
	mutex_unlock(&screen->draw_lock);
}

/* Pixels carry no checksum, so send a few rows again. */
static void screen_refresh_work(struct work_struct *work)
{
	struct smartlcd_screen *screen = container_of(work, struct smartlcd_screen, refresh.work);
	struct smartlcd_update *update = &screen->update;
	unsigned long start;
	bool known;
	int ret;

	mutex_lock(&screen->draw_lock);
	start = jiffies;
	mutex_lock(&screen->lock);
	known = screen->started && !screen->repaint && !screen->paused;
	mutex_unlock(&screen->lock);

	if (known) {
		update->kind = SMARTLCD_UPDATE_REFRESH;
		update->y1 = screen->refresh_y;
		update->y2 = min(update->y1 + SCREEN_REFRESH_ROWS, update->next.height);
		ret = screen->ops->draw(screen->lcd, update);
		if (ret == SMARTLCD_OVERTAKEN)
			update->y2 = smartlcd_sweep_progress(&update->sweep);
		else if (ret)
			smartlcd_screen_repaint_later(screen, SCREEN_RETRY_DELAY);
		screen->refresh_y = update->y2 % update->next.height;
	}
	mutex_unlock(&screen->draw_lock);

	mutex_lock(&screen->lock);
	smartlcd_screen_queue_refresh(screen,
				      min(SCREEN_REFRESH_SHARE * (jiffies - start), 10UL * HZ));
	mutex_unlock(&screen->lock);
}

static void screen_repaint(struct smartlcd_screen *screen)
{
	mutex_lock(&screen->lock);
	screen->repaint = true;
	if (screen->started && !screen->paused)
		mod_delayed_work(smartlcd_wq, &screen->draw, 0);
	mutex_unlock(&screen->lock);
}

static void screen_draw_black(struct smartlcd_screen *screen)
{
	struct smartlcd_update *update = &screen->update;

	lockdep_assert_held(&screen->draw_lock);

	update->kind = SMARTLCD_UPDATE_ALL;
	update->y1 = 0;
	update->y2 = update->next.height;
	memset(update->next.pixels, 0, update->next.height * smartlcd_pitch(&update->next));
	while (screen->ops->draw(screen->lcd, update) == SMARTLCD_OVERTAKEN)
		update->kind = SMARTLCD_UPDATE_REST;
}

/* Draw black in this thread, which alone has the link by now. The picture is not forgotten. */
static void screen_clear(struct smartlcd_screen *screen)
{
	mutex_lock(&screen->draw_lock);
	screen_draw_black(screen);

	mutex_lock(&screen->lock);
	screen->repaint = true;
	mutex_unlock(&screen->lock);
	mutex_unlock(&screen->draw_lock);
}

/* Stop drawing, cutting short a frame in progress, and hand the glass over. */
static int screen_halt(struct smartlcd_screen *screen, bool keep)
{
	int err = 0, light_err;
	bool untouched;

	mutex_lock(&screen->lock);
	untouched = !screen->started;
	screen->paused = true;
	screen->repaint = true;
	mutex_unlock(&screen->lock);

	WRITE_ONCE(screen->update.cancel, true);
	cancel_delayed_work_sync(&screen->draw);
	cancel_delayed_work_sync(&screen->refresh);
	cancel_delayed_work_sync(&screen->rest);

	mutex_lock(&screen->draw_lock);
	screen->update.cancel = false;
	screen->update.foreign = true;
	/* Whoever takes over is not to find a splash, or the leavings of the last one. */
	if (untouched && !keep)
		screen_draw_black(screen);
	if (screen->ops->release && !(keep && untouched))
		err = screen->ops->release(screen->lcd, keep);
	mutex_unlock(&screen->draw_lock);
	light_err = smartlcd_backlight_blank(screen->lcd, false);
	return light_err ? light_err : err;
}

static int screen_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_screen *screen = container_of(nb, struct smartlcd_screen, listener);
	struct smartlcd *lcd = screen->lcd;

	switch (event) {
	case SMARTLCD_EVENT_RESTORE:
		screen_repaint(screen);
		break;
	case SMARTLCD_EVENT_SUSPEND:
		if (lcd->going_dark && !smartlcd_claims_own_glass(READ_ONCE(lcd->claims)))
			screen_clear(screen);
		break;
	case SMARTLCD_EVENT_SHUTDOWN:
		if (lcd->going_dark)
			screen_clear(screen);
		screen_halt(screen, !lcd->going_dark);
		break;
	}
	return NOTIFY_OK;
}

int smartlcd_screen_pause(struct smartlcd *lcd)
{
	return screen_halt(lcd->screen, false);
}

/* The restore that follows every claim does the repainting. */
void smartlcd_screen_resume(struct smartlcd *lcd)
{
	struct smartlcd_screen *screen = lcd->screen;

	mutex_lock(&screen->lock);
	screen->paused = false;
	smartlcd_screen_keep_foreign(screen);
	smartlcd_screen_queue_refresh(screen, 0);
	mutex_unlock(&screen->lock);
}

static void screen_remove(void *data)
{
	screen_halt(data, true);
}

static int screen_add_card(struct smartlcd_screen *screen, bool keep_picture)
{
	struct smartlcd_card *card = smartlcd_card_create(screen->lcd, screen->quarters,
							  screen->console_admitted, keep_picture);

	if (IS_ERR(card))
		return PTR_ERR(card);
	screen->card = card;
	smartlcd_card_admit_console(card, screen->console_admitted);
	return 0;
}

static void screen_remove_card(void *data)
{
	struct smartlcd_screen *screen = data;

	if (screen->card)
		smartlcd_card_destroy(screen->card);
	screen->card = NULL;
}

static int screen_restore_card(struct smartlcd_screen *screen, bool keep_picture)
{
	int err;

	if (screen->card)
		return 0;

	err = screen_add_card(screen, keep_picture);
	/* udev keeps the connector's name, which may be another now. */
	kobject_uevent(&screen->lcd->dev.kobj, KOBJ_CHANGE);
	return err;
}

int smartlcd_screen_admit_console(struct smartlcd *lcd, bool admit)
{
	struct smartlcd_screen *screen = lcd->screen;
	int err;

	mutex_lock(&screen->card_lock);
	WRITE_ONCE(screen->console_admitted, admit);
	if (screen->card) {
		smartlcd_card_admit_console(screen->card, admit);
		if (!smartlcd_card_suits(screen->card, admit))
			screen_remove_card(screen);
	}
	err = screen_restore_card(screen, false);
	mutex_unlock(&screen->card_lock);
	return err;
}

/*
 * A frame buffer cannot change its size, so a rotation that swaps the sides needs a new card.
 * A picture that no program can draw again stays, on its side, and is upright after a turn back.
 */
int smartlcd_screen_rotate(struct smartlcd *lcd, unsigned int quarters)
{
	struct smartlcd_screen *screen = lcd->screen;
	struct smartlcd_frame *frame = &screen->pending;
	bool swaps_sides = smartlcd_is_sideways(screen->quarters) != smartlcd_is_sideways(quarters);
	bool keep_picture;
	int err;

	mutex_lock(&screen->card_lock);
	keep_picture = screen->card && smartlcd_card_keeps_picture(screen->card);
	if (swaps_sides)
		screen_remove_card(screen);

	mutex_lock(&screen->lock);
	if (screen->quarters != quarters) {
		if (swaps_sides && !keep_picture)
			memset(frame->pixels, 0, frame->height * smartlcd_pitch(frame));
		else if (screen->quarters / 2 != quarters / 2)
			smartlcd_rotate_half(frame);
		screen->quarters = quarters;
		screen->repaint = true;
		smartlcd_screen_kick(screen);
	}
	mutex_unlock(&screen->lock);

	err = screen_restore_card(screen, keep_picture);
	mutex_unlock(&screen->card_lock);
	return err;
}

static int screen_alloc_frame(struct smartlcd *lcd, struct smartlcd_frame *frame)
{
	frame->format = lcd->features.display->format;
	frame->width = lcd->info.width;
	frame->height = lcd->info.height;
	frame->pixels = smartlcd_alloc(lcd, smartlcd_pitch(frame) * frame->height);
	return frame->pixels ? 0 : -ENOMEM;
}

static int screen_alloc_sweep(struct smartlcd *lcd, struct smartlcd_sweep *sweep)
{
	size_t size = smartlcd_diff_size(lcd->info.width, lcd->info.height);

	sweep->align = lcd->features.display->piece_align;
	sweep->owed.map = smartlcd_alloc(lcd, size);
	sweep->fresh.map = smartlcd_alloc(lcd, size);
	return sweep->owed.map && sweep->fresh.map ? 0 : -ENOMEM;
}

int smartlcd_screen_add(struct smartlcd *lcd)
{
	struct smartlcd_screen *screen;
	int err;

	screen = devm_kzalloc(&lcd->dev, sizeof(*screen), GFP_KERNEL);
	if (!screen)
		return -ENOMEM;

	screen->lcd = lcd;
	screen->ops = lcd->features.display;
	screen->quarters = lcd->first_quarters;
	screen->repaint = true;
	screen->update.foreign = true;
	screen->refresh_seconds = lcd->port.reliable ? 0 : SCREEN_REFRESH_SECONDS;
	mutex_init(&screen->card_lock);
	mutex_init(&screen->lock);
	mutex_init(&screen->draw_lock);
	screen->backoff.job = "draw the picture";
	INIT_DELAYED_WORK(&screen->draw, screen_draw_work);
	INIT_DELAYED_WORK(&screen->refresh, screen_refresh_work);
	lcd->screen = screen;

	err = screen_alloc_frame(lcd, &screen->pending);
	if (!err)
		err = screen_alloc_frame(lcd, &screen->update.next);
	if (!err)
		err = screen_alloc_frame(lcd, &screen->update.shown);
	if (!err && screen->ops->piece_align)
		err = screen_alloc_sweep(lcd, &screen->update.sweep);
	if (!err)
		err = smartlcd_rest_init(screen);
	if (!err)
		err = devm_add_action_or_reset(&lcd->dev, screen_remove, screen);
	if (!err)
		err = smartlcd_listen(lcd, &screen->listener, screen_event);
	if (!err)
		err = devm_device_add_group(&lcd->dev, &smartlcd_screen_group);
	if (err)
		return err;

	smartlcd_screen_resume(lcd);
	err = screen_add_card(screen, false);
	if (err)
		return err;
	return devm_add_action_or_reset(&lcd->dev, screen_remove_card, screen);
}
