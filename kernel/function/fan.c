// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fan control. A fan is left as it was found until the host sets it. While the
 * host controls its speed, the board's fail-safe is armed and fed, so that a host
 * that dies leaves it at full speed.
 */
#include "cooling.h"

#define FAN_FAILSAFE_MS		6000
#define FAN_FEED_MS		1500
#define FAN_MAX_PWM		255
#define FAN_MAX_PERCENT		100

/* Asking for any power at all never stops the fan. */
u8 fan_percent(u8 pwm)
{
	return pwm ? max(1, DIV_ROUND_CLOSEST(pwm * FAN_MAX_PERCENT, FAN_MAX_PWM)) : 0;
}

u8 fan_pwm(u8 percent)
{
	return DIV_ROUND_CLOSEST(percent * FAN_MAX_PWM, FAN_MAX_PERCENT);
}

static u8 fans_in_mode(const struct board *board, enum fan_mode mode)
{
	unsigned int fan;
	u8 mask = 0;

	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (board->fans[fan].owned && board->fans[fan].mode == mode)
			mask |= BIT(fan);
	return mask;
}

static u8 fans_owned(const struct board *board)
{
	return fans_in_mode(board, FAN_FULL) | fans_in_mode(board, FAN_MANUAL) |
	       fans_in_mode(board, FAN_AUTO);
}

static int fans_read_settings(struct board *board)
{
	unsigned int fan;
	int err;

	lockdep_assert_held(&board->fan_lock);

	if (reading_is_fresh(&board->settings_state))
		return board->settings_state.err;

	err = smartlcd_link_begin(board->lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = board->ops->get_power(board->lcd, board->index, &board->power);
	for (fan = 0; fan < SMARTLCD_FANS && !err; fan++)
		err = board->ops->get_auto(board->lcd, board->index, fan, &board->loops[fan]);
	smartlcd_link_end(board->lcd);

	if (!err && !fans_owned(board))
		board->original = board->power;
	reading_set(&board->settings_state, err);
	return err;
}

static void fans_feed_later(struct board *board)
{
	mod_delayed_work(smartlcd_wq, &board->feed, msecs_to_jiffies(FAN_FEED_MS));
}

/* All four are set together: those that the host has not taken get what they had. */
static int fans_write_power(struct board *board)
{
	struct smartlcd_fan_power power = board->original;
	u8 manual = fans_in_mode(board, FAN_MANUAL);
	unsigned int fan;

	lockdep_assert_held(&board->fan_lock);

	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (board->fans[fan].owned)
			power.percent[fan] = board->fans[fan].mode == FAN_MANUAL ?
					     fan_percent(board->fans[fan].pwm) : FAN_MAX_PERCENT;

	power.failsafe = (power.failsafe & ~fans_owned(board)) | manual;
	if (manual) {
		power.failsafe_ms = FAN_FAILSAFE_MS;
		fans_feed_later(board);
	}
	return board->ops->set_power(board->lcd, board->index, &power);
}

static struct smartlcd_fan_auto fan_loop(const struct board *board, unsigned int index)
{
	const struct fan *fan = &board->fans[index];
	struct smartlcd_fan_auto loop = fan->tuned ? fan->loop : board->loops[index];

	loop.enabled = fan->owned ? fan->mode == FAN_AUTO : board->loops[index].enabled;
	return loop;
}

static int fan_write_loop(struct board *board, unsigned int index)
{
	struct smartlcd_fan_auto loop = fan_loop(board, index);
	int err;

	if (!memcmp(&loop, &board->loops[index], sizeof(loop)))
		return 0;

	err = board->ops->set_auto(board->lcd, board->index, index, &loop);
	if (!err)
		board->loops[index] = loop;
	return err;
}

/* Send all that the host has asked for, and go on trying until the board has it. */
static void fans_write_all(struct board *board)
{
	unsigned int fan;
	int err;

	board->settings_state.valid = false;
	err = fans_read_settings(board);
	for (fan = 0; fan < SMARTLCD_FANS && !err; fan++)
		err = fan_write_loop(board, fan);
	if (!err && fans_owned(board))
		err = fans_write_power(board);

	board->unsettled = err;
	if (err)
		fans_feed_later(board);
}

static void fans_feed_work(struct work_struct *work)
{
	struct board *board = container_of(work, struct board, feed.work);

	mutex_lock(&board->fan_lock);
	if (board->unsettled)
		fans_write_all(board);
	else if (fans_in_mode(board, FAN_MANUAL))
		fans_write_power(board);
	mutex_unlock(&board->fan_lock);
}

/* The loop goes first: a board ignores the power of a fan that it controls. */
static int fan_change(struct board *board, unsigned int index, const struct fan *wanted)
{
	struct fan before = board->fans[index];
	int err;

	/* A change that fails halfway must not leave the fan with no loop and no fail-safe. */
	if (!before.owned && board->loops[index].enabled) {
		before.owned = true;
		before.mode = FAN_AUTO;
	}

	board->fans[index] = *wanted;
	err = fan_write_loop(board, index);
	if (!err && wanted->owned)
		err = fans_write_power(board);
	if (err) {
		board->fans[index] = before;
		board->unsettled = true;
		fans_feed_later(board);
	}
	if (err || wanted->mode != FAN_MANUAL)
		board->settings_state.valid = false;
	return err;
}

static void fan_state(const struct board *board, unsigned int index, enum fan_mode *mode, u8 *pwm)
{
	const struct fan *fan = &board->fans[index];
	u8 percent = board->power.percent[index];

	if (fan->owned)
		*mode = fan->mode;
	else if (board->loops[index].enabled)
		*mode = FAN_AUTO;
	else
		*mode = percent == FAN_MAX_PERCENT ? FAN_FULL : FAN_MANUAL;
	*pwm = fan->owned && fan->mode != FAN_AUTO ? fan->pwm : fan_pwm(percent);
}

int fan_get(struct board *board, unsigned int index, enum fan_mode *mode, u8 *pwm)
{
	int err;

	mutex_lock(&board->fan_lock);
	err = fans_read_settings(board);
	if (!err)
		fan_state(board, index, mode, pwm);
	mutex_unlock(&board->fan_lock);
	return err;
}

/* With no @pwm, manual control starts from the speed that the fan has. */
static int fan_take(struct board *board, unsigned int index, enum fan_mode mode, const u8 *pwm)
{
	struct fan wanted;
	int err;

	mutex_lock(&board->fan_lock);
	err = fans_read_settings(board);
	if (err)
		goto out;

	wanted = board->fans[index];
	fan_state(board, index, &wanted.mode, &wanted.pwm);
	if (pwm && wanted.mode == FAN_AUTO) {
		err = -EBUSY;
		goto out;
	}

	wanted.owned = true;
	wanted.mode = mode;
	if (pwm || mode == FAN_FULL)
		wanted.pwm = pwm ? *pwm : FAN_MAX_PWM;
	err = fan_change(board, index, &wanted);
out:
	mutex_unlock(&board->fan_lock);
	return err;
}

int fan_set_mode(struct board *board, unsigned int index, enum fan_mode mode)
{
	return fan_take(board, index, mode, NULL);
}

int fan_set_pwm(struct board *board, unsigned int index, u8 pwm)
{
	return fan_take(board, index, FAN_MANUAL, &pwm);
}

int fan_get_loop(struct board *board, unsigned int index, struct smartlcd_fan_auto *loop)
{
	int err;

	mutex_lock(&board->fan_lock);
	err = fans_read_settings(board);
	*loop = fan_loop(board, index);
	mutex_unlock(&board->fan_lock);
	return err;
}

int fan_edit_loop(struct board *board, unsigned int index,
		  int (*edit)(struct smartlcd_fan_auto *loop, unsigned int field, long value),
		  unsigned int field, long value)
{
	struct fan wanted;
	int err;

	mutex_lock(&board->fan_lock);
	err = fans_read_settings(board);
	if (!err) {
		wanted = board->fans[index];
		wanted.tuned = true;
		wanted.loop = fan_loop(board, index);
		err = edit(&wanted.loop, field, value) ?: fan_change(board, index, &wanted);
	}
	mutex_unlock(&board->fan_lock);
	return err;
}

void fans_restore(struct board *board)
{
	unsigned int fan;
	bool changed = false;

	mutex_lock(&board->fan_lock);
	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		changed |= board->fans[fan].owned || board->fans[fan].tuned;

	board->settings_state.valid = false;
	if (changed)
		fans_write_all(board);
	mutex_unlock(&board->fan_lock);
}

/* If the board cannot be told, its fail-safe has the same effect a little later. */
void fans_stop(struct board *board, bool hand_back)
{
	unsigned int fan;
	u8 manual;

	mutex_lock(&board->fan_lock);
	manual = fans_in_mode(board, FAN_MANUAL);
	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (manual & BIT(fan))
			board->fans[fan].mode = FAN_FULL;
	if (hand_back && board->unsettled)
		fans_write_all(board);
	if (manual && hand_back)
		fans_write_power(board);
	mutex_unlock(&board->fan_lock);
	cancel_delayed_work_sync(&board->feed);
}

void fans_init(struct board *board)
{
	mutex_init(&board->fan_lock);
	INIT_DELAYED_WORK(&board->feed, fans_feed_work);
}
