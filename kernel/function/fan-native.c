// SPDX-License-Identifier: GPL-2.0-only
/* A program's own commands to the fans. Those that hwmon has set keep their settings. */
#include "cooling.h"

static int fans_run_power(struct board *board, struct smartlcd_fan_command *command)
{
	struct smartlcd_fan_power asked = command->power;
	unsigned int fan;
	int err;

	if (!command->has_failsafe) {
		/* The other fans' fail-safe stays as it is, so it has to be known. */
		err = smartlcd_fans_read(board);
		if (err)
			return err;
		asked.failsafe = board->others.failsafe;
		asked.failsafe_ms = board->others.failsafe_ms;
	}

	smartlcd_fans_impose(board, &command->power);
	err = command->send(command);
	if (!err) {
		board->others = asked;
		board->others_fed = true;
		board->others_fed_at = jiffies;
		return 0;
	}

	/* It may have run all the same, and feeding the fail-safe must not slow a fan again. */
	for (fan = 0; fan < SMARTLCD_FANS; fan++)
		board->others.percent[fan] = clamp_t(u8, asked.percent[fan],
						     board->others.percent[fan], FAN_MAX_PERCENT);
	return err;
}

static int fans_run_loop(struct board *board, struct smartlcd_fan_command *command)
{
	unsigned int fan = command->fan;
	int err;

	if (board->fans[fan].owned)
		return -EBUSY;

	err = command->send(command);
	if (!err)
		board->fans[fan].tuned = false;
	if (!smartlcd_fans_owned(board))
		return err;

	/* Feeding the fail-safe sets this fan too, so learn where its loop has left it. */
	board->settings_state.valid = false;
	if (smartlcd_fans_read(board) || board->loops[fan].enabled)
		board->others.percent[fan] = FAN_MAX_PERCENT;
	else
		board->others.percent[fan] = board->power.percent[fan];
	return err;
}

int smartlcd_board_run_fan_command(struct board *board, struct smartlcd_fan_command *command)
{
	int err;

	mutex_lock(&board->fan_lock);
	if (command->is_loop)
		err = fans_run_loop(board, command);
	else
		err = fans_run_power(board, command);
	board->settings_state.valid = false;
	mutex_unlock(&board->fan_lock);
	return err;
}
