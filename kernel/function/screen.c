// SPDX-License-Identifier: GPL-2.0-only
/*
 * The shadow frame, and the worker that gets it onto the glass.
 *
 * Commits write into @pending. The worker takes the rows that they touched, and
 * has the family turn @update.shown into @update.next. Whatever is committed in
 * the meantime merges into one frame, so the last one always arrives.
 */
#include <linux/console.h>
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "function.h"
#include "screen.h"

#define SCREEN_RETRY_DELAY	HZ
#define SCREEN_CONSOLE_WAIT_MS	30
#define SCREEN_REFRESH_ROWS	8
#define SCREEN_REFRESH_SECONDS	60
#define SCREEN_REFRESH_MAX	86400
/* The background refresh takes at most one part in this many of the link's time. */
#define SCREEN_REFRESH_SHARE	10

struct smartlcd_screen {
	struct smartlcd *lcd;
	const struct smartlcd_display_ops *ops;
	struct notifier_block listener;
	struct delayed_work draw, refresh;
	/* Guarded by the display's turn_lock. NULL if a turn has failed to replace it. */
	struct smartlcd_card *card;

	/* Guards what is wanted, down to @refresh_seconds. Never held across link traffic. */
	struct mutex lock;
	struct smartlcd_frame pending;
	unsigned int turns;
	u8 row[3 * SMARTLCD_MAX_WIDTH];
	unsigned int y1, y2;
	bool started, active, repaint, paused;
	bool invert, dither;
	unsigned int refresh_seconds;

	/* Held while drawing, and guards the rest. Taken before @lock. */
	struct mutex draw_lock;
	struct smartlcd_update update;
	unsigned int refresh_y;
	struct smartlcd_backoff backoff;
};

static void screen_damage(struct smartlcd_screen *screen, unsigned int y1, unsigned int y2)
{
	lockdep_assert_held(&screen->lock);

	screen->y1 = screen->y2 ? min(screen->y1, y1) : y1;
	screen->y2 = max(screen->y2, y2);
}

static void screen_kick(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->lock);

	if (screen->started && !screen->paused)
		queue_delayed_work(smartlcd_wq, &screen->draw, 0);
}

/*
 * fbcon scrolls by redrawing line after line under the console lock, and half a
 * scroll costs as much as a whole one. So give it a moment to finish.
 */
static void screen_kick_when_whole(struct smartlcd_screen *screen)
{
	lockdep_assert_held(&screen->lock);

	if (!screen->started || screen->paused || screen->repaint)
		screen_kick(screen);
	else if (is_console_locked())
		queue_delayed_work(smartlcd_wq, &screen->draw,
				   msecs_to_jiffies(SCREEN_CONSOLE_WAIT_MS));
	else
		mod_delayed_work(smartlcd_wq, &screen->draw, 0);
}

static void screen_queue_refresh(struct smartlcd_screen *screen, unsigned long min_delay)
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

/* @rect is in the client's picture, which may be turned. */
void smartlcd_screen_write(struct smartlcd_screen *screen, const struct smartlcd_source *source,
			   const struct smartlcd_rect *rect)
{
	const struct smartlcd_frame *frame = &screen->pending;
	struct smartlcd_rect on_glass = smartlcd_turn_rect(frame, screen->turns, rect);
	unsigned int i;

	for (i = 0; i < rect->h; i++) {
		u8 *to = screen->turns ? screen->row : smartlcd_pixel(frame, rect->x, rect->y + i);
		const u8 *from = source->pixels + i * source->pitch;

		if (!source->pixels)
			memset(to, 0, rect->w * smartlcd_cpp(frame));
		else if (source->rgb565)
			smartlcd_from_rgb565(frame->format, to, from, rect->w);
		else
			smartlcd_from_xrgb8888(frame->format, to, from, rect->w);

		if (screen->turns)
			smartlcd_turn_row(frame, screen->turns, rect->x, rect->y + i, to, rect->w);
	}
	screen_damage(screen, on_glass.y, on_glass.y + on_glass.h);
}

void smartlcd_screen_commit(struct smartlcd_screen *screen, bool active)
{
	mutex_lock(&screen->lock);
	if (active != screen->active)
		screen_damage(screen, 0, screen->pending.height);
	screen->active = active;
	screen->started |= active;
	if (delayed_work_pending(&screen->draw))
		smartlcd_count(screen->lcd, SMARTLCD_FRAMES_DROPPED, 1);
	screen_kick_when_whole(screen);
	mutex_unlock(&screen->lock);
}

/* Move the damaged rows into the update. Returns false if there is nothing to do. */
static bool screen_take(struct smartlcd_screen *screen, bool *blank)
{
	struct smartlcd_update *update = &screen->update;
	unsigned int y;
	bool work;

	mutex_lock(&screen->lock);
	if (screen->repaint)
		screen_damage(screen, 0, screen->pending.height);
	work = screen->y2 && screen->started && !screen->paused;
	if (work) {
		update->kind = screen->repaint ? SMARTLCD_UPDATE_ALL : SMARTLCD_UPDATE_CHANGES;
		update->sideways = smartlcd_is_sideways(screen->turns);
		update->y1 = screen->y1;
		update->y2 = screen->y2;
		for (y = update->y1; y < update->y2; y++) {
			if (screen->active)
				smartlcd_finish_row(&update->next, &screen->pending, y,
						    screen->invert, screen->dither);
			else
				memset(smartlcd_pixel(&update->next, 0, y), 0,
				       smartlcd_pitch(&update->next));
		}
		*blank = !screen->active;
		screen->y2 = 0;
		screen->repaint = false;
	}
	mutex_unlock(&screen->lock);
	return work;
}

/* After a failure nothing is known of the glass. */
static void screen_repaint_later(struct smartlcd_screen *screen, unsigned long delay)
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

static void screen_draw_work(struct work_struct *work)
{
	struct smartlcd_screen *screen = container_of(work, struct smartlcd_screen, draw.work);
	struct smartlcd_update *update = &screen->update;
	struct smartlcd *lcd = screen->lcd;
	unsigned long pause;
	bool blank;
	int err;

	mutex_lock(&screen->draw_lock);
	/* A failure is often followed by a restore, which asks for the picture at once. */
	pause = smartlcd_backoff_left(&screen->backoff);
	if (pause) {
		screen_repaint_later(screen, pause);
		goto out;
	}
	if (!screen_take(screen, &blank))
		goto out;

	err = screen_draw(screen, blank);
	smartlcd_backoff_note(lcd, &screen->backoff, err);
	if (err) {
		screen_repaint_later(screen, SCREEN_RETRY_DELAY);
		goto out;
	}

	memcpy(smartlcd_pixel(&update->shown, 0, update->y1),
	       smartlcd_pixel(&update->next, 0, update->y1),
	       (update->y2 - update->y1) * smartlcd_pitch(&update->next));
	update->foreign = false;
	smartlcd_count(lcd, SMARTLCD_FRAMES, 1);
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

	mutex_lock(&screen->draw_lock);
	start = jiffies;
	mutex_lock(&screen->lock);
	known = screen->started && !screen->repaint && !screen->paused;
	mutex_unlock(&screen->lock);

	if (known) {
		update->kind = SMARTLCD_UPDATE_REFRESH;
		update->y1 = screen->refresh_y;
		update->y2 = min(update->y1 + SCREEN_REFRESH_ROWS, update->next.height);
		screen->refresh_y = update->y2 % update->next.height;
		if (screen->ops->draw(screen->lcd, update))
			screen_repaint_later(screen, SCREEN_RETRY_DELAY);
	}
	mutex_unlock(&screen->draw_lock);

	mutex_lock(&screen->lock);
	screen_queue_refresh(screen, min(SCREEN_REFRESH_SHARE * (jiffies - start), 10UL * HZ));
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

/* Draw black in this thread, which alone has the link by now. The picture is not forgotten. */
static void screen_clear(struct smartlcd_screen *screen)
{
	struct smartlcd_update *update = &screen->update;

	mutex_lock(&screen->draw_lock);
	update->kind = SMARTLCD_UPDATE_ALL;
	update->y1 = 0;
	update->y2 = update->next.height;
	memset(update->next.pixels, 0, update->next.height * smartlcd_pitch(&update->next));
	screen->ops->draw(screen->lcd, update);

	mutex_lock(&screen->lock);
	screen->repaint = true;
	mutex_unlock(&screen->lock);
	mutex_unlock(&screen->draw_lock);
}

/* Stop drawing, cutting short a frame in progress, and hand the glass over. */
static int screen_halt(struct smartlcd_screen *screen, bool keep)
{
	int err = 0, light_err;

	mutex_lock(&screen->lock);
	screen->paused = true;
	screen->repaint = true;
	mutex_unlock(&screen->lock);

	WRITE_ONCE(screen->update.cancel, true);
	cancel_delayed_work_sync(&screen->draw);
	cancel_delayed_work_sync(&screen->refresh);

	mutex_lock(&screen->draw_lock);
	screen->update.cancel = false;
	screen->update.foreign = true;
	if (screen->ops->release)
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
		/* What a program has drawn with native commands could not be drawn again. */
		if (lcd->going_dark && !(READ_ONCE(lcd->claims) & SMARTLCD_CLAIM_SCREEN))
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
	screen_queue_refresh(screen, 0);
	mutex_unlock(&screen->lock);
}

static ssize_t screen_store_flag(struct device *dev, bool *flag, const char *buf, size_t count)
{
	struct smartlcd_screen *screen = to_smartlcd(dev)->screen;
	bool value;

	if (kstrtobool(buf, &value))
		return -EINVAL;

	mutex_lock(&screen->lock);
	WRITE_ONCE(*flag, value);
	screen_damage(screen, 0, screen->pending.height);
	screen_kick(screen);
	mutex_unlock(&screen->lock);
	return count;
}

static ssize_t invert_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_smartlcd(dev)->screen->invert));
}

static ssize_t invert_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	return screen_store_flag(dev, &to_smartlcd(dev)->screen->invert, buf, count);
}
static DEVICE_ATTR_RW(invert);

static ssize_t dither_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_smartlcd(dev)->screen->dither));
}

static ssize_t dither_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	return screen_store_flag(dev, &to_smartlcd(dev)->screen->dither, buf, count);
}
static DEVICE_ATTR_RW(dither);

static ssize_t refresh_seconds_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_smartlcd(dev)->screen->refresh_seconds));
}

static ssize_t refresh_seconds_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t count)
{
	struct smartlcd_screen *screen = to_smartlcd(dev)->screen;
	unsigned int seconds;

	if (kstrtouint(buf, 10, &seconds) || seconds > SCREEN_REFRESH_MAX)
		return -EINVAL;

	mutex_lock(&screen->lock);
	WRITE_ONCE(screen->refresh_seconds, seconds);
	screen_queue_refresh(screen, 0);
	mutex_unlock(&screen->lock);
	if (!seconds)
		cancel_delayed_work_sync(&screen->refresh);
	smartlcd_link_watch(screen->lcd, seconds);
	return count;
}
static DEVICE_ATTR_RW(refresh_seconds);

static struct attribute *screen_attrs[] = {
	&dev_attr_invert.attr,
	&dev_attr_dither.attr,
	&dev_attr_refresh_seconds.attr,
	NULL
};

static umode_t screen_attr_is_visible(struct kobject *kobj, struct attribute *attr, int index)
{
	struct smartlcd_screen *screen = to_smartlcd(kobj_to_dev(kobj))->screen;

	return attr == &dev_attr_dither.attr && smartlcd_cpp(&screen->pending) > 1 ? 0 : attr->mode;
}

static const struct attribute_group screen_group = {
	.attrs = screen_attrs,
	.is_visible = screen_attr_is_visible,
};

static void screen_remove(void *screen)
{
	screen_halt(screen, true);
}

static int screen_add_card(struct smartlcd_screen *screen)
{
	struct smartlcd_card *card = smartlcd_card_create(screen->lcd, screen->turns);

	if (IS_ERR(card))
		return PTR_ERR(card);
	screen->card = card;
	return 0;
}

static void screen_remove_card(void *data)
{
	struct smartlcd_screen *screen = data;

	if (screen->card)
		smartlcd_card_destroy(screen->card);
	screen->card = NULL;
}

/* A frame buffer cannot change its size, so a turn that swaps the sides needs a new card. */
int smartlcd_screen_turn(struct smartlcd *lcd)
{
	struct smartlcd_screen *screen = lcd->screen;
	struct smartlcd_frame *frame = &screen->pending;
	bool swaps_sides = smartlcd_is_sideways(screen->turns) != smartlcd_is_sideways(lcd->turns);
	int err;

	lockdep_assert_held(&lcd->turn_lock);

	if (swaps_sides)
		screen_remove_card(screen);

	mutex_lock(&screen->lock);
	if (screen->turns != lcd->turns) {
		if (swaps_sides)
			memset(frame->pixels, 0, frame->height * smartlcd_pitch(frame));
		else
			smartlcd_turn_half(frame);
		screen->turns = lcd->turns;
		screen->repaint = true;
		screen_kick(screen);
	}
	mutex_unlock(&screen->lock);
	if (screen->card)
		return 0;

	err = screen_add_card(screen);
	/* udev keeps the connector's name, which may be another now. */
	kobject_uevent(&lcd->dev.kobj, KOBJ_CHANGE);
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

int smartlcd_screen_add(struct smartlcd *lcd)
{
	struct smartlcd_screen *screen;
	int err;

	screen = devm_kzalloc(&lcd->dev, sizeof(*screen), GFP_KERNEL);
	if (!screen)
		return -ENOMEM;

	screen->lcd = lcd;
	screen->ops = lcd->features.display;
	screen->turns = lcd->turns;
	screen->repaint = true;
	screen->update.foreign = true;
	screen->refresh_seconds = lcd->port.reliable ? 0 : SCREEN_REFRESH_SECONDS;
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
	if (!err)
		err = devm_add_action_or_reset(&lcd->dev, screen_remove, screen);
	if (!err)
		err = smartlcd_listen(lcd, &screen->listener, screen_event);
	if (!err)
		err = devm_device_add_group(&lcd->dev, &screen_group);
	if (err)
		return err;

	smartlcd_screen_resume(lcd);
	err = screen_add_card(screen);
	if (err)
		return err;
	return devm_add_action_or_reset(&lcd->dev, screen_remove_card, screen);
}
