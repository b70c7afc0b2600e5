// SPDX-License-Identifier: GPL-2.0-only
/* The fans' states, with a fake board whose commands and replies can be lost. */
#include "function/hwmon/cooling.h"
#include "fixture.h"

#define MINUTE_MS	60000
#define FAILSAFE_MS	6000
/* Two of the driver's retries. */
#define RECOVERY_MS	3000
#define LEASE_MS	5000
/* The lease, and the wait for the next feed. */
#define LAPSE_MS	6500
#define FOUND_PERCENT	30
/* In place of a pwm. */
#define FULL		(-1)
#define AUTO		(-2)

static const struct smartlcd_fan_auto factory_loop = { .target = 40, .min = 20, .max = 80 };
static struct board *board;

static struct fake {
	struct smartlcd_fan_power power;
	struct smartlcd_fan_auto loops[SMARTLCD_FANS];
	unsigned long fed_at, longest_unfed;
	unsigned int calls, writes, link_depth;
	bool old_firmware;
	/* The calls from @first_lost to @last_lost fail. They run all the same if @reply_lost. */
	unsigned int first_lost, last_lost;
	bool reply_lost;
} fake;

int smartlcd_link_begin(struct smartlcd *display, enum smartlcd_priority priority)
{
	fake.link_depth++;
	return 0;
}

void smartlcd_link_end(struct smartlcd *display)
{
	fake.link_depth--;
}

bool smartlcd_link_wanted(struct smartlcd *display, enum smartlcd_priority priority)
{
	return true;
}

/* The board and its thermometers stay where they are. */
int smartlcd_board_check_place(struct board *which)
{
	return 0;
}

int smartlcd_sensors_channel(const struct sensor_map *map, int slot)
{
	return slot;
}

void smartlcd_sensors_verify(struct board *which, unsigned long channels)
{
}

void doze(unsigned long us)
{
	fail_msg("the fans' code must not sleep");
}

static int count_call(void)
{
	fake.calls++;
	return fake.calls >= fake.first_lost && fake.calls <= fake.last_lost ? -ETIMEDOUT : 0;
}

static int fake_get_power(struct smartlcd *display, u8 index, struct smartlcd_fan_power *power)
{
	int err = count_call();

	if (!err)
		*power = fake.power;
	return err;
}

static int fake_set_power(struct smartlcd *display, u8 index,
			  const struct smartlcd_fan_power *power)
{
	int err = count_call();

	if (err && !fake.reply_lost)
		return err;

	fake.writes++;
	for (unsigned int fan = 0; fan < SMARTLCD_FANS; fan++)
		if (!fake.loops[fan].enabled)
			fake.power.percent[fan] = power->percent[fan];
	fake.power.failsafe = power->failsafe;
	fake.power.failsafe_ms = power->failsafe_ms;
	fake.longest_unfed = max(fake.longest_unfed, jiffies - fake.fed_at);
	fake.fed_at = jiffies;
	return err;
}

static int fake_get_auto(struct smartlcd *display, u8 index, u8 fan, struct smartlcd_fan_auto *loop)
{
	int err = fake.old_firmware ? -EOPNOTSUPP : count_call();

	if (!err)
		*loop = fake.loops[fan];
	return err;
}

static int fake_set_auto(struct smartlcd *display, u8 index, u8 fan,
			 const struct smartlcd_fan_auto *loop)
{
	int err = count_call();

	if (!err || fake.reply_lost) {
		fake.writes++;
		fake.loops[fan] = *loop;
	}
	return err;
}

static void power_up_board(u8 percent)
{
	fake.power = (struct smartlcd_fan_power){};
	memset(fake.power.percent, percent, SMARTLCD_FANS);
	for (unsigned int fan = 0; fan < SMARTLCD_FANS; fan++)
		fake.loops[fan] = factory_loop;
}

static int bind_board(void **state)
{
	static const struct smartlcd_cooling_ops ops = {
		.get_power = fake_get_power, .set_power = fake_set_power,
		.get_auto = fake_get_auto, .set_auto = fake_set_auto,
	};

	new_machine();
	fake = (struct fake){};
	power_up_board(FOUND_PERCENT);
	board = machine_alloc(sizeof(*board));
	board->lcd = lcd;
	board->ops = &ops;
	for (s8 slot = 0; slot < SMARTLCD_SENSORS; slot++)
		board->sensors.slots[slot] = slot;
	smartlcd_fans_init(board);
	return 0;
}

static void lose_calls(unsigned int skip, unsigned int count)
{
	fake.first_lost = fake.calls + skip + 1;
	fake.last_lost = fake.calls + skip + count;
}

static void begin_outage(void)
{
	lose_calls(0, INT_MAX);
}

static void end_outage(void)
{
	lose_calls(0, 0);
}

/* @setting is a pwm, FULL or AUTO. */
static int request(unsigned int fan, int setting)
{
	int err = setting >= 0 ? smartlcd_fan_set_pwm(board, fan, setting) :
		  smartlcd_fan_set_mode(board, fan, setting == FULL ? FAN_FULL : FAN_AUTO);

	assert_int_equal(fake.link_depth, 0);
	return err;
}

static int reported(unsigned int fan)
{
	enum fan_mode mode;
	u8 pwm;

	assert_int_equal(smartlcd_fan_get(board, fan, &mode, &pwm), 0);
	return mode == FAN_MANUAL ? pwm : mode == FAN_FULL ? FULL : AUTO;
}

/* The board first, since asking the driver would make it put things right. */
static void assert_fan_has(unsigned int fan, int setting)
{
	assert_int_equal(fake.loops[fan].enabled, setting == AUTO);
	assert_int_equal(!!(fake.power.failsafe & BIT(fan)), setting >= 0);
	if (setting != AUTO)
		assert_int_equal(fake.power.percent[fan],
				 setting == FULL ? 100 : smartlcd_fan_percent(setting));
	assert_int_equal(reported(fan), setting);
}

static void any_pwm_but_0_turns_the_fan_and_each_percent_can_be_had(void **state)
{
	assert_int_equal(smartlcd_fan_percent(0), 0);
	assert_int_equal(smartlcd_fan_percent(51), 20);
	for (unsigned int pwm = 1; pwm <= 255; pwm++)
		assert_in_range(smartlcd_fan_percent(pwm), 1, 100);
	for (unsigned int percent = 0; percent <= 100; percent++)
		assert_int_equal(smartlcd_fan_percent(smartlcd_fan_pwm(percent)), percent);
}

static void fans_are_left_alone_until_they_are_set(void **state)
{
	assert_int_equal(reported(0), smartlcd_fan_pwm(FOUND_PERCENT));
	smartlcd_fans_doubt(board);
	smartlcd_fans_restore(board);
	machine_pass_time(MINUTE_MS);
	smartlcd_fans_stop(board, true);
	assert_int_equal(fake.writes, 0);

	assert_int_equal(request(1, 0), 0);
	machine_pass_time(MINUTE_MS);
	for (unsigned int fan = 0; fan < SMARTLCD_FANS; fan++)
		assert_int_equal(fake.power.percent[fan], fan == 1 ? 0 : FOUND_PERCENT);
	assert_int_equal(fake.power.failsafe, BIT(1));
}

static void the_fail_safe_is_fed_only_under_manual_control(void **state)
{
	assert_int_equal(request(0, 51), 0);
	assert_int_equal(fake.power.failsafe_ms, FAILSAFE_MS);
	lose_calls(3, 2);
	machine_pass_time(MINUTE_MS);
	assert_in_range(fake.longest_unfed, 1, FAILSAFE_MS - 1);
	assert_in_range(jiffies - fake.fed_at, 0, FAILSAFE_MS - 1);

	assert_int_equal(request(0, FULL), 0);
	fake.calls = 0;
	machine_pass_time(MINUTE_MS);
	assert_int_equal(fake.calls, 0);
}

/* From the least cooling to the most. */
static const int settings[] = { 0, 51, 204, AUTO, 255, FULL };

/* Returns whether the fault came soon enough to make the request fail. */
static bool request_with_fault(unsigned int from, unsigned int to, unsigned int skip,
			       unsigned int count, bool reply_lost)
{
	unsigned int cooler = max(from, to);
	int err;

	bind_board(NULL);
	assert_int_equal(request(2, settings[from]), 0);
	machine_pass_time(MINUTE_MS);
	fake.reply_lost = reply_lost;
	lose_calls(skip, count);
	err = request(2, settings[to]);
	if (!err) {
		end_outage();
		assert_fan_has(2, settings[to]);
		return false;
	}

	assert_int_equal(err, -ETIMEDOUT);
	machine_pass_time(count > 1 ? MINUTE_MS : 0);
	end_outage();
	machine_pass_time(RECOVERY_MS);
	/* Of the two that are at full power, the old one stays. */
	if (settings[from] == 255)
		cooler = from;
	assert_fan_has(2, settings[cooler]);
	return true;
}

static void a_request_that_fails_at_any_step_ends_in_the_cooler_setting(void **state)
{
	for (unsigned int from = 0; from < ARRAY_SIZE(settings); from++) {
		for (unsigned int to = 0; to < ARRAY_SIZE(settings); to++) {
			unsigned int skip = 0;

			if (settings[from] == AUTO && settings[to] >= 0)
				continue;
			for (; request_with_fault(from, to, skip, 1, false); skip++) {
				assert_true(request_with_fault(from, to, skip, 1, true));
				assert_true(request_with_fault(from, to, skip, INT_MAX, false));
				assert_true(request_with_fault(from, to, skip, INT_MAX, true));
			}
			assert_true(skip > 0);
		}
	}
}

static void a_fan_of_unknown_speed_goes_to_full_if_its_request_fails(void **state)
{
	begin_outage();
	assert_int_equal(request(0, 204), -ETIMEDOUT);
	end_outage();
	machine_pass_time(RECOVERY_MS);
	assert_fan_has(0, FULL);
}

static void a_loop_is_left_only_by_a_change_of_mode_that_succeeds(void **state)
{
	assert_int_equal(request(0, AUTO), 0);
	assert_int_equal(request(0, 255), -EBUSY);
	fake.power.percent[0] = 100;
	machine_pass_time(MINUTE_MS);
	fake.reply_lost = true;
	/* Reading the board takes five calls. */
	lose_calls(5, 1);
	assert_int_equal(smartlcd_fan_set_mode(board, 0, FAN_MANUAL), -ETIMEDOUT);
	machine_pass_time(RECOVERY_MS);
	assert_fan_has(0, AUTO);

	fake.power.percent[0] = 60;
	machine_pass_time(MINUTE_MS);
	assert_int_equal(smartlcd_fan_set_mode(board, 0, FAN_MANUAL), 0);
	assert_fan_has(0, 153);
}

static int set_target(struct smartlcd_fan_auto *loop, unsigned int field, long value)
{
	loop->target = value;
	return 0;
}

static void an_edit_of_a_loop_that_fails_keeps_the_lower_target(void **state)
{
	assert_int_equal(request(0, AUTO), 0);
	assert_int_equal(request(1, AUTO), 0);
	begin_outage();
	assert_int_equal(smartlcd_fan_edit_loop(board, 0, set_target, 0, 30), -ETIMEDOUT);
	assert_int_equal(smartlcd_fan_edit_loop(board, 1, set_target, 0, 50), -ETIMEDOUT);
	end_outage();
	machine_pass_time(RECOVERY_MS);
	assert_int_equal(fake.loops[0].target, 30);
	assert_int_equal(fake.loops[1].target, factory_loop.target);
}

static void set_three_fans(void)
{
	assert_int_equal(request(0, 51), 0);
	assert_int_equal(request(1, AUTO), 0);
	assert_int_equal(request(2, FULL), 0);
}

static void a_board_that_has_restarted_gets_its_settings_again(void **state)
{
	set_three_fans();
	power_up_board(0);
	begin_outage();
	smartlcd_fans_restore(board);
	machine_pass_time(MINUTE_MS);
	end_outage();
	machine_pass_time(RECOVERY_MS);
	assert_fan_has(1, AUTO);
	assert_fan_has(0, 51);
	assert_fan_has(2, FULL);
	assert_int_equal(fake.power.percent[3], FOUND_PERCENT);
}

static void a_reading_is_an_error_or_what_the_board_has(void **state)
{
	enum fan_mode mode;
	u8 pwm;

	assert_int_equal(request(0, FULL), 0);
	power_up_board(0);
	begin_outage();
	machine_pass_time(MINUTE_MS);
	assert_int_equal(smartlcd_fan_get(board, 0, &mode, &pwm), -ETIMEDOUT);
	end_outage();
	machine_pass_time(RECOVERY_MS);
	assert_int_equal(reported(0), FULL);
	assert_int_equal(fake.power.percent[0], 100);
}

static void feeding_does_not_slow_a_fan_that_the_fail_safe_has_rescued(void **state)
{
	fake.power.failsafe = BIT(3);
	fake.power.failsafe_ms = FAILSAFE_MS;
	assert_int_equal(reported(3), FULL);
	assert_int_equal(request(0, 51), 0);
	assert_int_equal(fake.power.percent[3], 100);
}

static void fans_under_manual_control_are_handed_back_at_full_speed(void **state)
{
	set_three_fans();
	smartlcd_fans_stop(board, true);
	assert_fan_has(0, FULL);
	assert_fan_has(1, AUTO);
	assert_int_equal(fake.power.percent[3], FOUND_PERCENT);
	assert_false(delayed_work_pending(&board->feed));
}

static void firmware_without_loops_still_has_manual_control(void **state)
{
	fake.old_firmware = true;
	assert_int_equal(request(0, 51), 0);
	assert_int_equal(request(0, AUTO), -EOPNOTSUPP);
	machine_pass_time(RECOVERY_MS);
	assert_fan_has(0, 51);
}

static void a_lease_holds_only_while_it_is_renewed(void **state)
{
	assert_int_equal(request(1, 102), 0);
	for (unsigned int pause = 100; pause < LEASE_MS; pause += 100) {
		assert_int_equal(smartlcd_fan_lease_pwm(board, 0, 51), 0);
		machine_pass_time(pause);
		assert_fan_has(0, 51);
		assert_int_equal(smartlcd_fan_lease_pwm(board, 0, 51), 0);
		machine_pass_time(LAPSE_MS + 10);
		assert_fan_has(0, FULL);
		assert_fan_has(1, 102);
	}
}

static void a_lasting_setting_ends_the_lease(void **state)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(settings); i++) {
		bind_board(NULL);
		assert_int_equal(smartlcd_fan_lease_pwm(board, 0, 51), 0);
		assert_int_equal(request(0, settings[i]), 0);
		machine_pass_time(MINUTE_MS);
		assert_fan_has(0, settings[i]);
	}
}

static void a_lease_ends_in_an_outage_too(void **state)
{
	for (unsigned int renewal = 0; renewal <= 102; renewal += 51) {
		assert_int_equal(smartlcd_fan_lease_pwm(board, 0, 51), 0);
		begin_outage();
		if (renewal)
			assert_int_equal(smartlcd_fan_lease_pwm(board, 0, renewal), -ETIMEDOUT);
		machine_pass_time(MINUTE_MS);
		end_outage();
		machine_pass_time(RECOVERY_MS);
		assert_fan_has(0, FULL);
	}
}

#define FAN_TEST(name) cmocka_unit_test_setup(name, bind_board)

int main(void)
{
	const struct CMUnitTest tests[] = {
		FAN_TEST(any_pwm_but_0_turns_the_fan_and_each_percent_can_be_had),
		FAN_TEST(fans_are_left_alone_until_they_are_set),
		FAN_TEST(the_fail_safe_is_fed_only_under_manual_control),
		FAN_TEST(a_request_that_fails_at_any_step_ends_in_the_cooler_setting),
		FAN_TEST(a_fan_of_unknown_speed_goes_to_full_if_its_request_fails),
		FAN_TEST(a_loop_is_left_only_by_a_change_of_mode_that_succeeds),
		FAN_TEST(an_edit_of_a_loop_that_fails_keeps_the_lower_target),
		FAN_TEST(a_board_that_has_restarted_gets_its_settings_again),
		FAN_TEST(a_reading_is_an_error_or_what_the_board_has),
		FAN_TEST(feeding_does_not_slow_a_fan_that_the_fail_safe_has_rescued),
		FAN_TEST(fans_under_manual_control_are_handed_back_at_full_speed),
		FAN_TEST(firmware_without_loops_still_has_manual_control),
		FAN_TEST(a_lease_holds_only_while_it_is_renewed),
		FAN_TEST(a_lasting_setting_ends_the_lease),
		FAN_TEST(a_lease_ends_in_an_outage_too),
	};

	return cmocka_run_group_tests_name("driver-fans", tests, NULL, NULL);
}
