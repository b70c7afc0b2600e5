// SPDX-License-Identifier: GPL-2.0-only
/* Talking to a PD.Screen: one command at a time, each with its reply. */
#include "pdscreen.h"

/* The board drops half a command after a pause of unknown length; each attempt waits longer. */
#define PD_PAUSE_MS		150
#define PD_ATTEMPTS		5
#define PD_BUSY_US		2000

/* One write, as the board may take the end of an I2C transfer for the end of a command. */
int smartlcd_pd_send(struct pd *pd, const char *name, const void *args, size_t len, const u8 *more,
		     size_t more_len)
{
	size_t at = scnprintf((char *)pd->request, sizeof(pd->request), "%s;", name);

	if (at + len + more_len > sizeof(pd->request))
		return -EMSGSIZE;
	if (len)
		memcpy(pd->request + at, args, len);
	if (more_len)
		memcpy(pd->request + at + len, more, more_len);

	smartlcd_count(pd->lcd, SMARTLCD_COMMANDS, 1);
	return smartlcd_wire_write(&pd->wire, pd->request, at + len + more_len);
}

/* No reply starts with 0x00 or 0xff, which is what an I2C read gets while there is none. */
int smartlcd_pd_try_read(struct pd *pd, u8 *reply, size_t len, unsigned int timeout_ms)
{
	unsigned long start = jiffies, deadline = start + msecs_to_jiffies(timeout_ms);
	int err;

	for (;;) {
		err = smartlcd_wire_try_read(&pd->wire, reply, len, timeout_ms);
		if (err || !pd->lcd->port.ops->read || (reply[0] && reply[0] != U8_MAX))
			return err;
		if (time_after(jiffies, deadline))
			return -ETIMEDOUT;
		err = smartlcd_link_sleep(pd->lcd, start, PD_BUSY_US);
		if (err)
			return err;
	}
}

int smartlcd_pd_read(struct pd *pd, u8 *reply, size_t len, unsigned int timeout_ms)
{
	int err = smartlcd_pd_try_read(pd, reply, len, timeout_ms);

	if (err == -ETIMEDOUT)
		smartlcd_count(pd->lcd, SMARTLCD_TIMEOUTS, 1);
	return err;
}

static int pd_receive_reply(struct pd *pd, u8 *reply, size_t len)
{
	return smartlcd_pd_read(pd, reply, len,
				PD_TIMEOUT_MS + smartlcd_link_ms(pd->lcd, WIRE_MAX_TRANSFER));
}

/* @reply has three bytes. A refusal that keeps coming is logged once. */
int smartlcd_pd_check_ok(struct pd *pd, const u8 *reply)
{
	if (!memcmp(reply, "ok\n", 3))
		return 0;
	if (reply[0] != 'e' || reply[2] != '\n')
		return -EPROTO;

	if (pd->logged != reply[1])
		dev_warn_ratelimited(&pd->lcd->dev, "the board refused a command (error %*pE)\n", 1,
				     reply + 1);
	pd->logged = reply[1];
	return -EREMOTEIO;
}

int smartlcd_pd_expect_ok(struct pd *pd)
{
	u8 reply[3];
	int err;

	err = pd_receive_reply(pd, reply, sizeof(reply));
	if (err)
		return err;
	return smartlcd_pd_check_ok(pd, reply);
}

int smartlcd_pd_command(struct pd *pd, const char *name, const void *args, size_t len)
{
	int err;

	err = smartlcd_pd_send(pd, name, args, len, NULL, 0);
	if (err)
		return err;
	return smartlcd_pd_expect_ok(pd);
}

/* These replies start with their own length. */
int smartlcd_pd_query(struct pd *pd, const char *name, u8 *reply, size_t len)
{
	int err;

	err = smartlcd_pd_send(pd, name, NULL, 0, NULL, 0);
	if (!err)
		err = pd_receive_reply(pd, reply, len);
	if (!err && reply[0] != len)
		err = -EPROTO;
	return err;
}

/* Call before ending a turn that went as @err says. A byte too many is as bad as one too few. */
int smartlcd_pd_conclude(struct pd *pd, int err)
{
	if (!err && !kfifo_is_empty(&pd->wire.received))
		err = -EPROTO;
	if (err)
		smartlcd_link_doubt(pd->lcd);
	return err;
}

/* Conclude the turn, and end it. */
int smartlcd_pd_end(struct pd *pd, int err)
{
	err = smartlcd_pd_conclude(pd, err);
	smartlcd_link_end(pd->lcd);
	return err;
}

/* Take a turn for one command. */
int smartlcd_pd_run(struct smartlcd *lcd, const char *name, const void *args, size_t len)
{
	struct pd *pd = to_pd(lcd);
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = smartlcd_pd_command(pd, name, args, len);
	return smartlcd_pd_end(pd, err);
}

void smartlcd_pd_receive(struct smartlcd *lcd, const u8 *data, size_t len)
{
	smartlcd_wire_store(&to_pd(lcd)->wire, data, len);
}

/*
 * Wait until the board has done all that was sent. The datasheet leaves open
 * whether some commands answer; if the last did, that comes before our reply.
 */
int smartlcd_pd_settle(struct pd *pd, unsigned int timeout_ms)
{
	u8 reply[3];
	int err;

	err = smartlcd_pd_send(pd, "apiver", NULL, 0, NULL, 0);
	if (!err)
		err = smartlcd_pd_read(pd, reply, sizeof(reply), timeout_ms);
	if (!err && !memcmp(reply, "ok\n", sizeof(reply)))
		err = smartlcd_pd_read(pd, reply, sizeof(reply), timeout_ms);
	if (!err && reply[0] != sizeof(reply))
		err = -EPROTO;
	return err;
}

int smartlcd_pd_resync(struct smartlcd *lcd, bool quick)
{
	bool probing = lcd->link.state == SMARTLCD_LINK_PROBING;
	unsigned int attempt, attempts = PD_ATTEMPTS;
	struct pd *pd = to_pd(lcd);
	int err = 0;

	if (quick || (probing && lcd->port.rate_is_guess))
		attempts = 1;

	for (attempt = 0; attempt < attempts && err != -ENODEV && err != -EINTR; attempt++) {
		err = smartlcd_wire_await_silence(&pd->wire,
						  (probing ? 0 : 2 * PD_PAUSE_MS) +
							  attempt * 2 * PD_PAUSE_MS,
						  PD_TIMEOUT_MS);
		if (!err)
			err = smartlcd_pd_settle(pd, PD_PROBE_MS);
		if (!err)
			err = pd_put(pd, "use_crc", 0);
		if (!err)
			return 0;
	}
	return err;
}
