// SPDX-License-Identifier: GPL-2.0-only
/*
 * How far the driver may send ahead of a module's replies.
 *
 * Whatever is in flight must be answered before an urgent command can be. No datasheet
 * gives the time that a command takes, so that is learnt from the replies. All of these
 * functions but smartlcd_cfa_pace_us() need link.rx_lock.
 */
#include <linux/ktime.h>

#include "cfa.h"

/* For a command that has not been timed yet. */
#define PACE_UNKNOWN_US		20000
/* A new measurement has one part in this many of the estimate. */
#define PACE_WEIGHT		4
/* The estimates may be out of date, so a turn starts with few commands and widens. */
#define PACE_FIRST_IN_FLIGHT	8
/* Failures of commands that were sent ahead, and the successes in a row that undo them. */
#define PACE_STRIKES		3
#define PACE_PARDON		200

static u16 *cfa_pace_work(struct cfa *cfa, const struct cfa_pending *pending)
{
	return &cfa->pace.work_us[pending->command][pending->subcommand % CFA_SUBCOMMANDS];
}

/* What a command has been taking beyond its time on the wire, or 0 if that is not known. */
unsigned int smartlcd_cfa_pace_us(struct cfa *cfa, u8 command, u8 subcommand)
{
	unsigned int us;

	spin_lock_irq(&cfa->lcd->link.rx_lock);
	us = cfa->pace.work_us[command][subcommand];
	spin_unlock_irq(&cfa->lcd->link.rx_lock);
	return us;
}

void smartlcd_cfa_pace_begin_turn(struct cfa *cfa)
{
	cfa->pace.answered = 0;
}

/* Is there room for another command, while some are in flight? */
bool smartlcd_cfa_pace_allows(struct cfa *cfa)
{
	return !smartlcd_has_quirk(cfa->lcd, CFA_QUIRK_NO_PIPELINE) &&
	       cfa->head - cfa->tail < PACE_FIRST_IN_FLIGHT + cfa->pace.answered &&
	       cfa->pace.ahead_us <= SMARTLCD_WORK_AHEAD_US;
}

/* Call before @pending joins the queue. */
void smartlcd_cfa_pace_sent(struct cfa *cfa, struct cfa_pending *pending)
{
	unsigned int work_us = *cfa_pace_work(cfa, pending) ?: PACE_UNKNOWN_US;

	pending->sent_ahead = cfa->head != cfa->tail;
	if (!pending->sent_ahead)
		cfa->pace.since = ktime_get();
	pending->cost_us = work_us + smartlcd_link_us(cfa->lcd, pending->wire);
	cfa->pace.ahead_us += pending->cost_us;
}

void smartlcd_cfa_pace_answered(struct cfa *cfa, const struct cfa_pending *pending)
{
	u16 *work_us = cfa_pace_work(cfa, pending);
	ktime_t now = ktime_get();
	s64 us;

	us = ktime_us_delta(now, cfa->pace.since) - smartlcd_link_us(cfa->lcd, pending->wire);
	if (pending->result)
		pending->result->took_us = clamp_t(s64, us, 0, S32_MAX);
	us = clamp_t(s64, us, 1, U16_MAX);
	*work_us = *work_us ? ((PACE_WEIGHT - 1) * *work_us + (u32)us) / PACE_WEIGHT : us;
	cfa->pace.since = now;
	cfa->pace.answered++;
}

/* A module that cannot hear while it works loses the commands that are sent ahead. */
static void cfa_pace_strike(struct cfa *cfa)
{
	struct smartlcd *lcd = cfa->lcd;

	cfa->pace.successes = 0;
	if (++cfa->pace.strikes < PACE_STRIKES)
		return;

	cfa->pace.strikes = 0;
	set_bit(CFA_QUIRK_NO_PIPELINE, &lcd->quirks);
	dev_info(&lcd->dev, "the module loses commands that are sent ahead; sending one at a time\n");
}

/* Call as @pending leaves the queue, and before its failure is recorded. */
void smartlcd_cfa_pace_done(struct cfa *cfa, const struct cfa_pending *pending, int status)
{
	cfa->pace.ahead_us -= pending->cost_us;
	if (!pending->sent_ahead || cfa->failure)
		return;

	if (status == -ETIMEDOUT || status == -ETIME)
		cfa_pace_strike(cfa);
	else if (!status && ++cfa->pace.successes == PACE_PARDON)
		cfa->pace.strikes = 0;
}
