// SPDX-License-Identifier: GPL-2.0-only
/*
 * Talking to a GLK without overrunning its buffer or mistaking its bytes.
 *
 * The module acknowledges nothing, and its flow control may come late. So each
 * bufferful ends by asking for the firmware's version: every firmware answers, and
 * from 8.0 on the answer looks like no key or touch. For other replies, input is
 * silenced.
 */
#include "glk.h"

#define GLK_SYNC_SIZE		2
#define GLK_POLL_MS		20
/* Within the 16 bytes that older units hold. */
#define GLK_POLL_SIZE		6
#define GLK_KEY_BUFFER		10
#define GLK_MORE_KEYS		BIT(7)

/* Fewer commands say more about the adapter's delay than about the module's pace. */
#define GLK_TIMED_COMMANDS	4

static void glk_handle(struct glk *glk, const struct glk_event *event)
{
	if (event->kind == GLK_EVENT_KEY && glk->lcd->features.keypad) {
		smartlcd_count(glk->lcd, SMARTLCD_REPORTS, 1);
		smartlcd_report_key(glk->lcd, event->code, event->down);
	} else if (event->kind == GLK_EVENT_TOUCH) {
		smartlcd_count(glk->lcd, SMARTLCD_REPORTS, 1);
		glk->finger = (struct smartlcd_contact){ 0, event->x, event->y, event->down };
		smartlcd_report_touch(glk->lcd, &glk->finger, 1);
	}
}

void smartlcd_glk_receive(struct smartlcd *lcd, const u8 *data, size_t len)
{
	/* A module has either, and what it sends unasked is all about that. */
	bool grabbed = smartlcd_keys_are_grabbed(lcd) || smartlcd_touch_is_grabbed(lcd);
	struct glk *glk = to_glk(lcd);
	size_t i, count = 0;
	u8 unasked[64];

	if (glk->mode == GLK_MODE_REPLY) {
		smartlcd_wire_store(&glk->wire, data, len);
		return;
	}

	for (i = 0; i < len; i++) {
		/* On I2C, a zero outside a touch means that there is nothing to read. */
		bool idle = glk_is_clocked(glk) && !data[i] && !glk->parser.len &&
			    !glk->parser.slider;
		struct glk_event event = smartlcd_glk_parse(&glk->parser, data[i]);

		/* A program's regions may have any code, and no canary is asked for meanwhile. */
		if (event.kind == GLK_EVENT_VERSION &&
		    (!glk->parser.regions || event.code == glk->version)) {
			glk->version_seen = event.code;
		} else if (event.kind == GLK_EVENT_CANARY && !glk->parser.regions) {
			glk->canary_seen = true;
		} else if (!idle) {
			glk_handle(glk, &event);
			if (!grabbed)
				unasked[count++] = data[i];
			glk->stray = data[i];
			glk->strays++;
		}
		if (count == sizeof(unasked) || (count && i + 1 == len)) {
			smartlcd_report_native(lcd, 0, unasked, count);
			count = 0;
		}
	}
}

/* Tell the parser how touches come. Until the model is known, it may have them. */
void smartlcd_glk_set_touch_mode(struct glk *glk, u8 mode)
{
	bool touchscreen = glk->touchscreen || glk->unknown_type || !glk->lcd->info.width;

	spin_lock_irq(&glk->lcd->link.rx_lock);
	glk->touch_mode = mode;
	glk->parser.touch = touchscreen && mode == GLK_TOUCH_COORDINATES;
	glk->parser.regions = touchscreen && mode == GLK_TOUCH_REGIONS;
	spin_unlock_irq(&glk->lcd->link.rx_lock);
}

void smartlcd_glk_set_mode(struct glk *glk, enum glk_mode mode)
{
	spin_lock_irq(&glk->lcd->link.rx_lock);
	glk->mode = mode;
	glk->parser.len = 0;
	glk->parser.slider = 0;
	spin_unlock_irq(&glk->lcd->link.rx_lock);
	smartlcd_wire_discard(&glk->wire);
}

/* Returns 1 if there were any bytes. */
static int glk_fetch(struct glk *glk)
{
	u8 data[GLK_POLL_SIZE];
	int err;

	err = smartlcd_link_read(glk->lcd, data, sizeof(data));
	if (err)
		return err;

	spin_lock_irq(&glk->lcd->link.rx_lock);
	smartlcd_glk_receive(glk->lcd, data, sizeof(data));
	spin_unlock_irq(&glk->lcd->link.rx_lock);
	return !!memchr_inv(data, 0, sizeof(data));
}

static bool glk_has_answered(void *arg)
{
	return READ_ONCE(((struct glk *)arg)->version_seen);
}

static int glk_await_version(struct glk *glk, unsigned int timeout_ms)
{
	unsigned long start = jiffies, deadline = start + msecs_to_jiffies(timeout_ms);
	int err;

	if (!glk_is_clocked(glk))
		return smartlcd_link_wait(glk->lcd, glk_has_answered, glk, timeout_ms);

	do {
		err = smartlcd_link_sleep(glk->lcd, start, glk->wire.read_delay_us);
		if (!err)
			err = glk_fetch(glk);
		if (err < 0)
			return err;
		if (glk_has_answered(glk))
			return 0;
	} while (time_before(jiffies, deadline));
	return -ETIMEDOUT;
}

static void glk_expect_version(struct glk *glk, bool awaited)
{
	bool odd = glk->version < GLK_OLDEST_VERSION || glk->version > GLK_NEWEST_VERSION;

	spin_lock_irq(&glk->lcd->link.rx_lock);
	glk->parser.odd_version = awaited && odd ? glk->version : 0;
	if (awaited)
		glk->version_seen = 0;
	spin_unlock_irq(&glk->lcd->link.rx_lock);
}

/* The module has just finished @commands, which had @bytes. */
static void glk_learn_pace(struct glk *glk, unsigned int commands, size_t bytes)
{
	s64 us = ktime_us_delta(ktime_get(), glk->unsynced_since) -
		 USEC_PER_MSEC * smartlcd_link_ms(glk->lcd, bytes);
	u32 work_us = clamp_t(s64, us, 0, U32_MAX);

	if (!glk->drawing || commands < GLK_TIMED_COMMANDS)
		return;
	work_us /= commands;
	glk->command_us = glk->timed ? (glk->command_us + work_us) / 2 : work_us;
	glk->timed = true;
}

/* Wait until the module has worked through all that was sent. */
int smartlcd_glk_sync(struct glk *glk, unsigned int timeout_ms)
{
	static const u8 query[GLK_SYNC_SIZE] = { GLK_PREFIX, GLK_VERSION };
	bool reply_mode = glk->mode == GLK_MODE_REPLY;
	unsigned int commands = glk->unsynced_commands;
	size_t bytes = glk->unsynced + sizeof(query);
	int err;

	if (reply_mode)
		smartlcd_glk_set_mode(glk, GLK_MODE_INPUT);

	glk_expect_version(glk, true);
	timeout_ms += smartlcd_link_ms(glk->lcd, bytes);
	glk->unsynced = 0;
	glk->unsynced_commands = 0;
	err = smartlcd_wire_write(&glk->wire, query, sizeof(query));
	if (!err)
		err = glk_await_version(glk, timeout_ms);
	smartlcd_count(glk->lcd, err ? SMARTLCD_TIMEOUTS : SMARTLCD_REPLIES, 1);
	glk_expect_version(glk, false);
	if (!err) {
		glk->may_save = false;
		glk_learn_pace(glk, commands, bytes);
	}

	if (reply_mode)
		smartlcd_glk_set_mode(glk, GLK_MODE_REPLY);
	return err;
}

/* The most that may be sent between two calls of smartlcd_glk_sync(). */
size_t smartlcd_glk_window(const struct glk *glk)
{
	return (glk->version >= GLK_VERSION_8_3 ? GLK_BUFFER : GLK_OLD_BUFFER) - GLK_SYNC_SIZE;
}

/* Would @len more bytes overflow the module's buffer, or keep others waiting too long? */
bool smartlcd_glk_must_sync(const struct glk *glk, size_t len)
{
	return glk->unsynced + len > smartlcd_glk_window(glk) ||
	       (glk->unsynced_commands >= GLK_TIMED_COMMANDS &&
		(u64)glk->unsynced_commands * glk->command_us > SMARTLCD_WORK_AHEAD_US);
}

/* Send whole commands, no longer together than the window. */
int smartlcd_glk_send_as_is(struct glk *glk, const u8 *data, size_t len)
{
	int err = 0;

	if (glk->unsynced + len > smartlcd_glk_window(glk))
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);

	if (!glk->unsynced_commands++)
		glk->unsynced_since = ktime_get();
	glk->unsynced += len;
	smartlcd_count(glk->lcd, SMARTLCD_COMMANDS, 1);
	if (err)
		return err;
	return smartlcd_wire_write(&glk->wire, data, len);
}

/* The same for the driver's own commands, which the module is not to save. */
int smartlcd_glk_send(struct glk *glk, const u8 *data, size_t len)
{
	int err = smartlcd_glk_avoid_saving(glk, data, len);

	if (err)
		return err;
	return smartlcd_glk_send_as_is(glk, data, len);
}

/* Call before ending a turn that went as @err says. It waits until all of it has been done. */
int smartlcd_glk_conclude(struct glk *glk, int err)
{
	if (!err && glk->unsynced)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	glk->drawing = false;
	if (err)
		smartlcd_link_doubt(glk->lcd);
	return err;
}

/* Conclude the turn, and end it. */
int smartlcd_glk_end(struct glk *glk, int err)
{
	err = smartlcd_glk_conclude(glk, err);
	smartlcd_link_end(glk->lcd);
	return err;
}

int smartlcd_glk_run(struct smartlcd *lcd, const u8 *data, size_t len)
{
	struct glk *glk = to_glk(lcd);
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = smartlcd_glk_send(glk, data, len);
	return smartlcd_glk_end(glk, err);
}

/* Keys wait in the module. Touches cannot, and are dropped by making them region events. */
int smartlcd_glk_silence(struct glk *glk)
{
	int err;

	glk->silenced = true;
	err = glk_put(glk, GLK_HOLD_KEYS);
	if (!err && glk->touchscreen)
		err = glk_put(glk, GLK_REGION_EVENTS, 0, GLK_PREFIX, GLK_TOUCH_MODE,
			      GLK_TOUCH_REGIONS);
	if (!err)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	smartlcd_glk_set_mode(glk, GLK_MODE_REPLY);
	return err;
}

static int glk_collect_keys(struct glk *glk)
{
	struct glk_parser parser = {};
	unsigned int count;
	u8 key = GLK_MORE_KEYS;
	int err = 0;

	smartlcd_wire_discard(&glk->wire);
	for (count = 0; count < 2 * GLK_KEY_BUFFER && (key & GLK_MORE_KEYS); count++) {
		struct glk_event event;

		err = glk_put(glk, GLK_POLL_KEY);
		if (!err)
			err = smartlcd_wire_read(&glk->wire, &key, 1, GLK_TIMEOUT_MS);
		if (err)
			break;

		event = smartlcd_glk_parse(&parser, key & ~GLK_MORE_KEYS);
		spin_lock_irq(&glk->lcd->link.rx_lock);
		glk_handle(glk, &event);
		spin_unlock_irq(&glk->lcd->link.rx_lock);
	}
	return err;
}

/* Whatever was down may have been released unseen. */
void smartlcd_glk_release_input(struct glk *glk, bool keys)
{
	unsigned int key;

	spin_lock_irq(&glk->lcd->link.rx_lock);
	for (key = 0; keys && key < GLK_KEYS; key++)
		smartlcd_report_key(glk->lcd, key, false);
	if (glk->finger.down) {
		glk->finger.down = false;
		smartlcd_report_touch(glk->lcd, &glk->finger, 1);
	}
	spin_unlock_irq(&glk->lcd->link.rx_lock);
}

int smartlcd_glk_unsilence(struct glk *glk)
{
	/* On I2C, the keys that waited cannot be asked for. */
	bool collect = !glk_is_clocked(glk) && glk->lcd->features.keypad;
	int err;

	if (!glk->silenced)
		return 0;

	err = collect ? glk_collect_keys(glk) : glk_put(glk, GLK_CLEAR_KEYS);
	smartlcd_glk_release_input(glk, !collect);
	smartlcd_glk_set_mode(glk, GLK_MODE_INPUT);
	if (!err)
		err = glk_put(glk, GLK_SEND_KEYS);
	if (!err && glk->touchscreen)
		err = glk_put(glk, GLK_TOUCH_MODE, glk->touch_mode, GLK_PREFIX, GLK_REGION_EVENTS,
			      glk->region_events);
	glk->silenced = err;
	return err;
}

static void glk_poll_work(struct work_struct *work)
{
	struct glk *glk = container_of(work, struct glk, poll.work);
	int result;

	result = smartlcd_link_begin(glk->lcd, SMARTLCD_CONTROL);
	if (!result) {
		result = glk_fetch(glk);
		smartlcd_glk_end(glk, min(result, 0));
	}
	queue_delayed_work(smartlcd_wq, &glk->poll, result > 0 ? 1 : msecs_to_jiffies(GLK_POLL_MS));
}

static void glk_stop_polling(void *data)
{
	struct glk *glk = data;

	cancel_delayed_work_sync(&glk->poll);
}

/* A poll takes a turn on the link, or it could read the reply to somebody's query. */
int smartlcd_glk_start_polling(struct glk *glk)
{
	if (!glk_is_clocked(glk))
		return 0;

	INIT_DELAYED_WORK(&glk->poll, glk_poll_work);
	queue_delayed_work(smartlcd_wq, &glk->poll, 0);
	return devm_add_action_or_reset(&glk->lcd->dev, glk_stop_polling, glk);
}
