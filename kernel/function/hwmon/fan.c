// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fan control. A fan is left as it was found until the host sets it. While the
 * host controls its speed, the board's fail-safe is armed and fed, so that a host
 * that dies leaves it at full speed. A lease does the same for a program that dies.
 *
 * &board.fans is what has been asked for, and is sent until the board has it.
 * After a request that failed, it holds whichever of the old and the new setting
 * cools more. A loop whose thermometer is gone gives way to full power.
 */
#include "cooling.h"

#define FAN_FAILSAFE_MS		6000
#define FAN_FEED_MS		1500
#define FAN_LEASE_MS		5000
#define FAN_MAX_PWM		255

/* Asking for any power at all never stops the fan. */
u8 smartlcd_fan_percent(u8 pwm)
{
	return pwm ? max(1, DIV_ROUND_CLOSEST(pwm * FAN_MAX_PERCENT, FAN_MAX_PWM)) : 0;
}

u8 smartlcd_fan_pwm(u8 percent)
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

/* What is sent for an owned fan. Under automatic control, the board ignores it. */
static u8 fan_wanted_percent(const struct fan *fan)
{
	return fan->mode == FAN_MANUAL ? smartlcd_fan_percent(fan->pwm) : FAN_MAX_PERCENT;
}

/*
 * A fan that is not ours, has its fail-safe armed, and is fed by no program. It is
 * at full power, although a board may go on reporting the power that was last set.
 */
static bool fan_is_abandoned(const struct board *board, unsigned int index)
{
	unsigned long time = msecs_to_jiffies(board->others.failsafe_ms);

	if (board->fans[index].owned || !(board->others.failsafe & BIT(index)))
		return false;
	return !board->others_fed ||
	       !time_in_range(jiffies, board->others_fed_at, board->others_fed_at + time);
}

/* A request for automatic control may date from before the module had answered. */
static void fans_do_without_loops(struct board *board)
{
	unsigned int fan;

	dev_info(&board->lcd->dev, "%s: this firmware has no automatic fan control\n", board->name);
	board->has_loops = false;
	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (board->fans[fan].mode == FAN_AUTO)
			board->fans[fan] = (struct fan){ true, FAN_FULL, FAN_MAX_PWM };
}

/* In one turn, so as not to wait behind the picture five times, unless something is urgent. */
static int fans_fetch(struct board *board, struct smartlcd_fan_power *power,
		      struct smartlcd_fan_auto *loops)
{
	struct smartlcd *lcd = board->lcd;
	unsigned int fan;
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = board->ops->get_power(lcd, board->index, power);
	if (!err)
		err = smartlcd_board_check_place(board);
	for (fan = 0; fan < SMARTLCD_FANS && board->has_loops && !err; fan++) {
		if (smartlcd_link_wanted(lcd, SMARTLCD_URGENT)) {
			smartlcd_link_end(lcd);
			err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
			if (err)
				return err;
		}
		err = board->ops->get_auto(lcd, board->index, fan, &loops[fan]);
		if (err == -EOPNOTSUPP) {
			fans_do_without_loops(board);
			err = 0;
		}
	}
	smartlcd_link_end(lcd);
	reading_set(&board->settings_state, err);
	return err;
}

static int fans_read(struct board *board)
{
	struct smartlcd_fan_auto loops[SMARTLCD_FANS] = {};
	struct smartlcd_fan_power power;
	int err;

	lockdep_assert_held(&board->fan_lock);

	if (reading_is_fresh(&board->settings_state))
		return board->settings_state.err;

	err = fans_fetch(board, &power, loops);
	if (err)
		return err;

	board->power = power;
	memcpy(board->loops, loops, sizeof(loops));
	if (!board->known || !fans_owned(board))
		board->others = power;
	board->known = true;
	return 0;
}

static void fans_feed_later(struct board *board)
{
	queue_delayed_work(smartlcd_wq, &board->feed, msecs_to_jiffies(FAN_FEED_MS));
}

/* The board may not have what was asked for. Requests that keep failing do not put that off. */
static void fans_unsettle(struct board *board)
{
	board->unsettled = true;
	board->settings_state.valid = false;
	fans_feed_later(board);
}

/* All four are set together. Put the owned fans' settings in place of those in @power. */
static void fans_impose(const struct board *board, struct smartlcd_fan_power *power)
{
	u8 manual = fans_in_mode(board, FAN_MANUAL);
	unsigned int fan;

	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (board->fans[fan].owned)
			power->percent[fan] = fan_wanted_percent(&board->fans[fan]);

	power->failsafe = (power->failsafe & ~fans_owned(board)) | manual;
	if (manual)
		power->failsafe_ms = FAN_FAILSAFE_MS;
}

static int fans_write_power(struct board *board)
{
	struct smartlcd_fan_power power = board->others;
	unsigned int fan;
	int err;

	lockdep_assert_held(&board->fan_lock);

	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (fan_is_abandoned(board, fan))
			power.percent[fan] = FAN_MAX_PERCENT;
	fans_impose(board, &power);
	if (fans_in_mode(board, FAN_MANUAL) || fans_in_mode(board, FAN_AUTO))
		fans_feed_later(board);

	err = smartlcd_board_check_place(board);
	if (!err)
		err = board->ops->set_power(board->lcd, board->index, &power);
	if (err) {
		board->settings_state.valid = false;
		return err;
	}

	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (!board->loops[fan].enabled)
			board->power.percent[fan] = power.percent[fan];
	return 0;
}

static struct smartlcd_fan_auto fan_loop(const struct board *board, unsigned int index)
{
	const struct fan *fan = &board->fans[index];
	struct smartlcd_fan_auto loop = fan->tuned ? fan->loop : board->loops[index];
	int channel = smartlcd_sensors_channel(&board->sensors, loop.sensor);

	if (!fan->tuned && channel >= 0)
		loop.sensor = channel;
	loop.enabled = fan->owned ? fan->mode == FAN_AUTO : board->loops[index].enabled;
	return loop;
}

/* That loop as the board is to have it, with a slot in place of the channel. */
static struct smartlcd_fan_auto fan_loop_on_board(const struct board *board, unsigned int index)
{
	struct smartlcd_fan_auto loop = fan_loop(board, index);
	const struct fan *fan = &board->fans[index];
	int slot = board->sensors.slots[loop.sensor];

	loop.sensor = fan->tuned && slot != SENSOR_GONE ? slot : board->loops[index].sensor;
	if (fan->owned && slot == SENSOR_GONE)
		loop.enabled = false;
	return loop;
}

static int fan_write_loop(struct board *board, unsigned int index)
{
	struct smartlcd_fan_auto loop = fan_loop_on_board(board, index);
	int err;

	if (!memcmp(&loop, &board->loops[index], sizeof(loop)))
		return 0;

	err = smartlcd_board_check_place(board);
	if (!err)
		err = board->ops->set_auto(board->lcd, board->index, index, &loop);
	if (!err)
		board->loops[index] = loop;
	/* The loop chooses a power of its own. */
	board->settings_state.valid = false;
	return err;
}

/* Send all that the host has asked for, and go on trying until the board has it. */
static int fans_write_all(struct board *board)
{
	unsigned int fan;
	int err;

	board->settings_state.valid = false;
	err = fans_read(board);
	for (fan = 0; fan < SMARTLCD_FANS && !err; fan++)
		err = fan_write_loop(board, fan);
	if (!err && fans_owned(board))
		err = fans_write_power(board);

	board->unsettled = false;
	if (err)
		fans_unsettle(board);
	return err;
}

static void fans_end_leases(struct board *board)
{
	bool ended = false;
	struct fan *fan;

	for (fan = board->fans; fan < board->fans + SMARTLCD_FANS; fan++) {
		if (fan->mode == FAN_MANUAL && fan->leased && time_after(jiffies, fan->lease_end)) {
			fan->mode = FAN_FULL;
			fan->pwm = FAN_MAX_PWM;
			ended = true;
		}
	}
	if (ended && !board->unsettled && fans_write_power(board))
		fans_unsettle(board);
}

static void fans_feed_work(struct work_struct *work)
{
	struct board *board = container_of(work, struct board, feed.work);
	unsigned long followed = 0;
	unsigned int fan;

	mutex_lock(&board->fan_lock);
	fans_end_leases(board);
	if (board->unsettled)
		fans_write_all(board);
	else if (fans_in_mode(board, FAN_MANUAL))
		fans_write_power(board);
	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (fans_in_mode(board, FAN_AUTO) & BIT(fan))
			followed |= BIT(fan_loop(board, fan).sensor);
	mutex_unlock(&board->fan_lock);
	if (!followed)
		return;

	/* Nothing tells when thermometers move. The next feed must not wait for a reader. */
	fans_feed_later(board);
	if (mutex_trylock(&board->read_lock)) {
		smartlcd_sensors_verify(board, followed);
		mutex_unlock(&board->read_lock);
	}
}

static bool fan_is_as_asked(const struct board *board, unsigned int index)
{
	const struct fan *fan = &board->fans[index];
	struct smartlcd_fan_auto loop = fan_loop_on_board(board, index);

	if (memcmp(&loop, &board->loops[index], sizeof(loop)))
		return false;
	return !fan->owned || loop.enabled ||
	       board->power.percent[index] == fan_wanted_percent(fan);
}

/* Succeeds only if the board has what was asked for, so that the two can be reported as one. */
static int fans_settle(struct board *board)
{
	unsigned int fan;
	int err;

	err = fans_read(board);
	if (err)
		return err;

	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (!fan_is_as_asked(board, fan))
			board->unsettled = true;
	if (!board->unsettled)
		return 0;

	err = fans_write_all(board);
	if (err)
		return err;
	return fans_read(board);
}

/* The fan's present setting, as a request that would keep it. */
static struct fan fan_as_it_is(const struct board *board, unsigned int index)
{
	u8 percent = board->power.percent[index];
	struct fan fan = board->fans[index];

	if (fan_is_abandoned(board, index))
		percent = FAN_MAX_PERCENT;
	if (!fan.owned && board->loops[index].enabled)
		fan.mode = FAN_AUTO;
	else if (!fan.owned)
		fan.mode = percent == FAN_MAX_PERCENT ? FAN_FULL : FAN_MANUAL;
	if (!fan.owned || fan.mode == FAN_AUTO)
		fan.pwm = smartlcd_fan_pwm(percent);
	fan.owned = true;
	return fan;
}

/* A loop ranks just below full power, since it answers to the heat. */
static unsigned int fan_cooling_rank(const struct fan *fan)
{
	return fan->mode == FAN_AUTO ? 2 * FAN_MAX_PWM - 1 : 2 * fan->pwm;
}

/* The loop goes first: a board ignores the power of a fan that it controls. */
static int fan_write(struct board *board, unsigned int index)
{
	int err = fan_write_loop(board, index);

	if (err || !board->fans[index].owned)
		return err;
	return fans_write_power(board);
}

int smartlcd_fan_get(struct board *board, unsigned int index, enum fan_mode *mode, u8 *pwm)
{
	struct fan fan;
	int err;

	mutex_lock(&board->fan_lock);
	err = fans_settle(board);
	fan = fan_as_it_is(board, index);
	mutex_unlock(&board->fan_lock);

	*mode = fan.mode;
	*pwm = fan.pwm;
	return err;
}

/* With no @pwm, manual control starts from the speed that the fan has. */
static int fan_take(struct board *board, unsigned int index, enum fan_mode mode, const u8 *pwm,
		    bool leased)
{
	unsigned long lease_end = jiffies + msecs_to_jiffies(FAN_LEASE_MS);
	struct fan before, wanted;
	int err;

	mutex_lock(&board->fan_lock);
	err = fans_read(board);
	before = fan_as_it_is(board, index);
	/* A fan that was not ours may be running at any speed. */
	if (err && !board->fans[index].owned && before.mode != FAN_AUTO) {
		before.mode = FAN_FULL;
		before.pwm = FAN_MAX_PWM;
	}
	if (pwm && before.mode == FAN_AUTO) {
		err = -EBUSY;
		goto out;
	}
	if (mode == FAN_AUTO && !board->has_loops) {
		err = -EOPNOTSUPP;
		goto out;
	}

	wanted = before;
	wanted.mode = mode;
	wanted.leased = leased;
	wanted.lease_end = lease_end;
	if (pwm || mode == FAN_FULL)
		wanted.pwm = pwm ? *pwm : FAN_MAX_PWM;
	/* The loop is asked for as it is now, not as the module's next start may leave it. */
	if (mode == FAN_AUTO && board->known) {
		wanted.loop = fan_loop(board, index);
		wanted.tuned = true;
	}

	board->fans[index] = wanted;
	if (!err)
		err = fan_write(board, index);
	if (err) {
		bool leaves_loop = before.mode == FAN_AUTO && mode == FAN_MANUAL;

		if (leaves_loop || fan_cooling_rank(&before) >= fan_cooling_rank(&wanted))
			board->fans[index] = before;
		fans_unsettle(board);
	}
out:
	mutex_unlock(&board->fan_lock);
	return err;
}

int smartlcd_fan_set_mode(struct board *board, unsigned int index, enum fan_mode mode)
{
	return fan_take(board, index, mode, NULL, false);
}

int smartlcd_fan_set_pwm(struct board *board, unsigned int index, u8 pwm)
{
	return fan_take(board, index, FAN_MANUAL, &pwm, false);
}

int smartlcd_fan_lease_pwm(struct board *board, unsigned int index, u8 pwm)
{
	return fan_take(board, index, FAN_MANUAL, &pwm, true);
}

int smartlcd_fan_get_loop(struct board *board, unsigned int index, struct smartlcd_fan_auto *loop)
{
	int err;

	mutex_lock(&board->fan_lock);
	err = fans_settle(board);
	if (!board->has_loops)
		err = -EOPNOTSUPP;
	*loop = fan_loop(board, index);
	mutex_unlock(&board->fan_lock);
	return err;
}

/* Of two sensors neither is the safer, so the new one stands. */
static void fan_loop_cool_no_less(struct smartlcd_fan_auto *loop,
				  const struct smartlcd_fan_auto *other)
{
	loop->target = min(loop->target, other->target);
	loop->min = max(loop->min, other->min);
	loop->max = max(loop->max, other->max);
	loop->stop &= other->stop;
	loop->response = max(loop->response, other->response);
}

int smartlcd_fan_edit_loop(struct board *board, unsigned int index,
			   int (*edit)(struct smartlcd_fan_auto *loop, unsigned int field,
				       long value),
			   unsigned int field, long value)
{
	struct fan *fan = &board->fans[index];
	struct smartlcd_fan_auto before, wanted;
	int err;

	mutex_lock(&board->fan_lock);
	err = fans_read(board);
	if (!board->has_loops)
		err = -EOPNOTSUPP;
	if (!board->known || !board->has_loops)
		goto out;

	before = fan_loop(board, index);
	wanted = before;
	if (edit(&wanted, field, value)) {
		err = -EINVAL;
		goto out;
	}

	if (wanted.enabled)
		*fan = fan_as_it_is(board, index);
	fan->tuned = true;
	fan->loop = wanted;
	if (!err)
		err = fan_write(board, index);
	if (err) {
		fan_loop_cool_no_less(&fan->loop, &before);
		fans_unsettle(board);
	}
out:
	mutex_unlock(&board->fan_lock);
	return err;
}

static bool fans_were_set(const struct board *board)
{
	unsigned int fan;

	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		if (board->fans[fan].owned || board->fans[fan].tuned)
			return true;
	return false;
}

/*
 * The board may have lost its settings. They are sent again soon, unless
 * smartlcd_fans_restore() sends them first.
 */
void smartlcd_fans_doubt(struct board *board)
{
	mutex_lock(&board->fan_lock);
	board->settings_state.valid = false;
	if (fans_were_set(board))
		fans_unsettle(board);
	mutex_unlock(&board->fan_lock);
}

bool smartlcd_fans_are_taken(struct board *board)
{
	bool taken;

	mutex_lock(&board->fan_lock);
	taken = fans_were_set(board);
	mutex_unlock(&board->fan_lock);
	return taken;
}

/* A program has set the fans. If hwmon has taken one meanwhile, hwmon has the last word. */
void smartlcd_fans_changed(struct board *board, bool fed)
{
	mutex_lock(&board->fan_lock);
	if (fed && !fans_were_set(board)) {
		board->others_fed = true;
		board->others_fed_at = jiffies;
	}
	mutex_unlock(&board->fan_lock);
	smartlcd_fans_doubt(board);
}

/* Take over a running loop, even the module's own, if @map changes what it would follow. */
static void fan_keep_sensor(struct board *board, unsigned int index, const struct sensor_map *map,
			    bool renumbered)
{
	struct smartlcd_fan_auto loop = fan_loop(board, index);
	int slot = board->sensors.slots[loop.sensor];
	struct fan *fan = &board->fans[index];

	if (!loop.enabled || slot == SENSOR_GONE || map->slots[loop.sensor] == slot)
		return;

	/* Whether it was saved before the thermometers moved, or after, is not known. */
	if (renumbered && !fan->tuned) {
		dev_warn(&board->lcd->dev, "%s: fan %u gets full power, as its sensor has moved\n",
			 board->name, index + 1);
		*fan = (struct fan){ true, FAN_FULL, FAN_MAX_PWM };
	} else {
		*fan = (struct fan){ true, FAN_AUTO, FAN_MAX_PWM, true, loop };
	}
}

/* Put @map in force. Thermometers have moved, or if @renumbered their channels have. */
int smartlcd_fans_follow_sensors(struct board *board, const struct sensor_map *map,
				 bool renumbered)
{
	unsigned int fan;
	int err = 0;

	lockdep_assert_held(&board->read_lock);

	mutex_lock(&board->fan_lock);
	if (board->shown)
		err = fans_read(board);
	/* A move is noticed again, but new numbers are given only once. */
	if (renumbered)
		err = 0;
	if (!err) {
		for (fan = 0; fan < SMARTLCD_FANS; fan++)
			fan_keep_sensor(board, fan, map, renumbered);
		board->sensors = *map;
		if (fans_were_set(board))
			fans_write_all(board);
	}
	mutex_unlock(&board->fan_lock);
	return err;
}

void smartlcd_fans_restore(struct board *board)
{
	mutex_lock(&board->fan_lock);
	board->settings_state.valid = false;
	if (fans_were_set(board))
		fans_write_all(board);
	mutex_unlock(&board->fan_lock);
}

/* If the board cannot be told, its fail-safe has the same effect a little later. */
void smartlcd_fans_stop(struct board *board, bool hand_back)
{
	unsigned int fan;
	u8 manual;

	mutex_lock(&board->fan_lock);
	manual = fans_in_mode(board, FAN_MANUAL);
	for (fan = 0; fan < SMARTLCD_FANS; fan++) {
		if (manual & BIT(fan)) {
			board->fans[fan].mode = FAN_FULL;
			board->fans[fan].pwm = FAN_MAX_PWM;
		}
	}
	if (hand_back && board->unsettled)
		fans_write_all(board);
	if (manual && hand_back)
		fans_write_power(board);
	mutex_unlock(&board->fan_lock);
	cancel_delayed_work_sync(&board->feed);
}

void smartlcd_fans_init(struct board *board)
{
	mutex_init(&board->fan_lock);
	board->has_loops = true;
	INIT_DELAYED_WORK(&board->feed, fans_feed_work);
}
