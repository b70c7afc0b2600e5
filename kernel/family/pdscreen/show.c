// SPDX-License-Identifier: GPL-2.0-only
/*
 * Waiting for show_pic, which decodes a picture and may take long.
 *
 * The datasheet does not say whether it answers, nor whether the board hears meanwhile.
 * If it answers, that answer is awaited. If not, the board is asked for its version. If
 * that question is lost, the driver learns how long to keep quiet before it asks.
 */
#include <linux/log2.h>
#include <linux/string.h>

#include "pdscreen.h"

#define PD_SHOW_MS		5000
#define PD_SHOW_ATTEMPTS	4
/* The first pause between two questions: for a board that has lost none, and to time it. */
#define PD_COARSE_MS		250
#define PD_FINE_MS		10
/* A quiet time that has worked is shortened by one part in this many. */
#define PD_QUIET_DECAY		64

/* How a wait went: how many questions the board missed, and when the next was sent. */
struct pd_hearing {
	unsigned int missed;
	unsigned int heard_after_ms;
};

/* Skip the answers to earlier questions, up to that of a harmless command. Returns their number. */
static int pd_skip_answers(struct pd *pd, unsigned int most)
{
	unsigned int count;
	u8 reply[3];
	int err;

	err = smartlcd_pd_send(pd, "use_crc", (const u8[]){ 0 }, 1, NULL, 0);
	for (count = 0; count <= most && !err; count++) {
		err = smartlcd_pd_read(pd, reply, sizeof(reply), PD_TIMEOUT_MS);
		if (!err && !memcmp(reply, "ok\n", sizeof(reply)))
			return count;
		if (!err && reply[0] != sizeof(reply))
			err = -EPROTO;
	}
	return err ? err : -EPROTO;
}

/* The pauses double, so that a question which was cut in two gets its time to expire. */
static int pd_ask_until_heard(struct pd *pd, unsigned int first_ms, struct pd_hearing *hearing)
{
	unsigned int asked = 0, waited_ms = 0;
	u8 reply[3];
	int ret;

	do {
		unsigned int pause_ms = first_ms << asked++;

		ret = smartlcd_pd_send(pd, "apiver", NULL, 0, NULL, 0);
		if (!ret)
			ret = smartlcd_pd_try_read(pd, reply, sizeof(reply), pause_ms);
		waited_ms += pause_ms;
	} while (ret == -ETIMEDOUT && waited_ms < PD_SHOW_MS);
	if (ret == -ETIMEDOUT)
		smartlcd_count(pd->lcd, SMARTLCD_TIMEOUTS, 1);
	if (ret)
		return ret;

	*hearing = (struct pd_hearing){};
	if (reply[0] != sizeof(reply)) {
		ret = smartlcd_pd_check_ok(pd, reply);
		pd->show_answers = !ret;
		return ret ? ret : min(pd_skip_answers(pd, asked), 0);
	}
	if (asked == 1)
		return 0;

	ret = pd_skip_answers(pd, asked - 1);
	if (ret < 0)
		return ret;
	hearing->missed = asked - 1 - ret;
	hearing->heard_after_ms = (first_ms << hearing->missed) - first_ms;
	return 0;
}

static int pd_await_show(struct pd *pd, unsigned int quiet_us, unsigned int first_ms,
			 struct pd_hearing *hearing)
{
	u8 reply[3];
	int err = 0;

	smartlcd_link_expect_busy(pd->lcd, PD_SHOW_MS);
	if (pd->show_answers) {
		*hearing = (struct pd_hearing){};
		err = smartlcd_pd_read(pd, reply, sizeof(reply), PD_SHOW_MS);
		pd->show_answers = !err;
		return err ? err : smartlcd_pd_check_ok(pd, reply);
	}

	if (quiet_us)
		err = smartlcd_link_sleep(pd->lcd, jiffies, quiet_us);
	return err ? err : pd_ask_until_heard(pd, first_ms, hearing);
}

/* After a program's show_pic, whose size is not known. */
int smartlcd_pd_await_show(struct pd *pd)
{
	struct pd_hearing hearing;

	return pd_await_show(pd, 0, PD_COARSE_MS, &hearing);
}

/*
 * Draw the file in the board's RAM, which has this many @pixels. A question is also lost if
 * show_pic itself was damaged on its way, so show_pic is then repeated, and one loss alone
 * teaches nothing. Returns how often it was repeated, or a negative errno.
 */
int smartlcd_pd_show(struct pd *pd, const void *args, size_t len, unsigned int pixels)
{
	unsigned int *quiet_us = &pd->quiet_us[min_t(unsigned int, ilog2(pixels), PD_SIZES - 1)];
	struct pd_hearing hearing;
	unsigned int attempt;
	int err;

	for (attempt = 0; attempt < PD_SHOW_ATTEMPTS; attempt++) {
		err = smartlcd_pd_send(pd, "show_pic", args, len, NULL, 0);
		if (!err)
			err = pd_await_show(pd, *quiet_us, attempt ? PD_FINE_MS : PD_COARSE_MS,
					    &hearing);
		if (err)
			return err;
		if (!hearing.missed) {
			*quiet_us -= DIV_ROUND_UP(*quiet_us, PD_QUIET_DECAY);
			return attempt;
		}

		smartlcd_count(pd->lcd, SMARTLCD_RETRIES, 1);
		if (!attempt)
			continue;

		/* With a margin, since the next picture of this size may be a little larger. */
		*quiet_us += hearing.heard_after_ms * USEC_PER_MSEC;
		*quiet_us = min_t(unsigned int, *quiet_us * 5 / 4, PD_SHOW_MS * USEC_PER_MSEC);
	}
	return -ETIMEDOUT;
}
