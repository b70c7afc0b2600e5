// SPDX-License-Identifier: GPL-2.0-only
/* The ProtoDevs PD.Screen: one command at a time, each with its reply. */
#include <linux/delay.h>

#include <smartlcd/compat.h>

#include "family/models.h"
#include "pdscreen.h"

#define PD_PROBE_MS		500
/* The board drops half a command after a pause of unknown length; each attempt waits longer. */
#define PD_PAUSE_MS		150
#define PD_ATTEMPTS		5
#define PD_BUSY_US		2000
#define PD_FWREV_SIZE		15
#define PD_MAX_HEIGHT		1024

static const char * const pd_quirks[] = {
	[PD_QUIRK_NO_COPY] = "no-copy",
	[PD_QUIRK_FILL_RECT] = "fill-rect",
	NULL
};

/* One write, as the board may take the end of an I2C transfer for the end of a command. */
int pd_send(struct pd *pd, const char *name, const void *args, size_t len, const u8 *more,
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
	return wire_write(&pd->wire, pd->request, at + len + more_len);
}

/* No reply starts with 0x00 or 0xff, which is what an I2C read gets while there is none. */
int pd_read(struct pd *pd, u8 *reply, size_t len, unsigned int timeout_ms)
{
	unsigned long deadline = jiffies + msecs_to_jiffies(timeout_ms);
	int err;

	for (;;) {
		err = wire_read(&pd->wire, reply, len, timeout_ms);
		if (err || !pd->lcd->port.ops->read || (reply[0] && reply[0] != U8_MAX))
			return err;
		if (time_after(jiffies, deadline))
			return -ETIMEDOUT;
		fsleep(PD_BUSY_US);
	}
}

static int pd_receive_reply(struct pd *pd, u8 *reply, size_t len)
{
	return pd_read(pd, reply, len,
		       PD_TIMEOUT_MS + smartlcd_link_ms(pd->lcd, WIRE_MAX_TRANSFER));
}

int pd_expect_ok(struct pd *pd)
{
	u8 reply[3];
	int err;

	err = pd_receive_reply(pd, reply, sizeof(reply));
	if (err || !memcmp(reply, "ok\n", sizeof(reply)))
		return err;
	if (reply[0] != 'e' || reply[2] != '\n')
		return -EPROTO;

	dev_warn_ratelimited(&pd->lcd->dev, "the board refused a command (error %*pE)\n", 1,
			     reply + 1);
	return -EREMOTEIO;
}

int pd_command(struct pd *pd, const char *name, const void *args, size_t len)
{
	return pd_send(pd, name, args, len, NULL, 0) ?: pd_expect_ok(pd);
}

/* These replies start with their own length. */
int pd_query(struct pd *pd, const char *name, u8 *reply, size_t len)
{
	int err = pd_send(pd, name, NULL, 0, NULL, 0) ?: pd_receive_reply(pd, reply, len);

	return err ?: reply[0] == len ? 0 : -EPROTO;
}

/* End a turn in which things went as @err says. A byte too many is as bad as one too few. */
int pd_finish(struct pd *pd, int err)
{
	if (!err && !kfifo_is_empty(&pd->wire.received))
		err = -EPROTO;
	if (err)
		smartlcd_link_doubt(pd->lcd);
	smartlcd_link_end(pd->lcd);
	return err;
}

static void pd_receive(struct smartlcd *lcd, const u8 *data, size_t len)
{
	wire_store(&to_pd(lcd)->wire, data, len);
}

/*
 * Wait until the board has done all that was sent. The datasheet leaves open
 * whether some commands answer; if the last did, that comes before our reply.
 */
int pd_settle(struct pd *pd, unsigned int timeout_ms)
{
	u8 reply[3];
	int err;

	err = pd_send(pd, "apiver", NULL, 0, NULL, 0) ?:
	      pd_read(pd, reply, sizeof(reply), timeout_ms);
	if (!err && !memcmp(reply, "ok\n", sizeof(reply)))
		err = pd_read(pd, reply, sizeof(reply), timeout_ms);
	return err ?: reply[0] == sizeof(reply) ? 0 : -EPROTO;
}

static int pd_resync(struct smartlcd *lcd, bool quick)
{
	bool probing = lcd->link.state == SMARTLCD_LINK_PROBING;
	unsigned int attempt, attempts = PD_ATTEMPTS;
	struct pd *pd = to_pd(lcd);
	int err = 0;

	if (quick || (probing && lcd->port.rate_is_guess))
		attempts = 1;

	for (attempt = 0; attempt < attempts && err != -ENODEV && err != -EINTR; attempt++) {
		err = wire_await_silence(&pd->wire, (probing ? 0 : 2 * PD_PAUSE_MS) +
					 attempt * 2 * PD_PAUSE_MS, PD_TIMEOUT_MS) ?:
		      pd_settle(pd, PD_PROBE_MS) ?: pd_put(pd, "use_crc", 0);
		if (!err)
			return 0;
	}
	return err;
}

static int pd_read_tick(struct pd *pd)
{
	u8 reply[5];
	int err;

	err = pd_query(pd, "get_tick", reply, sizeof(reply));
	if (!err) {
		pd->tick = get_unaligned_le32(reply + 1);
		pd->tick_time = jiffies;
	}
	return err;
}

static int pd_restore(struct smartlcd *lcd)
{
	struct pd *pd = to_pd(lcd);
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	/* The reply that told of its release may be the one that was lost. */
	pd->finger.down = false;
	spin_lock_irq(&lcd->link.rx_lock);
	smartlcd_report_touch(lcd, &pd->finger, 1);
	spin_unlock_irq(&lcd->link.rx_lock);
	return pd_finish(pd, pd_read_tick(pd));
}

/* After a restart the board's uptime has not kept up with ours. */
static int pd_check(struct smartlcd *lcd)
{
	struct pd *pd = to_pd(lcd);
	unsigned int elapsed;
	bool restarted;
	u32 before;
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	before = pd->tick;
	elapsed = jiffies_to_msecs(jiffies - pd->tick_time);
	err = pd_read_tick(pd);
	restarted = (s32)(pd->tick - before) < (s32)(elapsed - elapsed / 8) - PD_PROBE_MS;
	return pd_finish(pd, err) ?: restarted || pd->tick < before ? -ESTALE : 0;
}

static int pd_set_backlight(struct smartlcd *lcd, unsigned int level)
{
	struct pd *pd = to_pd(lcd);

	WRITE_ONCE(pd->brightness, level);
	return smartlcd_link_begin(lcd, SMARTLCD_CONTROL) ?:
	       pd_finish(pd, pd_put(pd, "screen_bkl", level));
}

static const struct smartlcd_level_ops pd_backlight_ops = {
	.max = PD_MAX_BRIGHTNESS,
	.initial = PD_MAX_BRIGHTNESS,
	.set = pd_set_backlight,
};

static int pd_probe(struct smartlcd *lcd)
{
	u8 revision[PD_FWREV_SIZE], size[5];
	struct smartlcd_info *info = &lcd->info;
	struct pd *pd = to_pd(lcd);

	if (smartlcd_link_begin(lcd, SMARTLCD_CONTROL) ||
	    pd_finish(pd, pd_query(pd, "fwrev", revision, sizeof(revision)) ?:
			  pd_query(pd, "screen_info", size, sizeof(size))))
		return -ENODEV;

	smartlcd_copy_text(info->version, sizeof(info->version), revision + 1,
			   sizeof(revision) - 1);
	info->width = get_unaligned_le16(size + 1);
	info->height = get_unaligned_le16(size + 3);
	if (!info->width || info->width > SMARTLCD_MAX_WIDTH || !info->height ||
	    info->height > PD_MAX_HEIGHT)
		return -ENODEV;

	lcd->features = (struct smartlcd_features){
		.display = &pd_display_ops,
		.backlight = &pd_backlight_ops,
		.touch = &pd_touch_ops,
		.rtc = &pd_rtc_ops,
		.read_temp = pd_read_temp,
		.read_light = pd_read_light,
	};
	return pd_display_init(pd);
}

static int pd_init(struct smartlcd *lcd)
{
	struct pd *pd = smartlcd_alloc(lcd, sizeof(*pd));

	if (!pd)
		return -ENOMEM;

	pd->lcd = lcd;
	pd->brightness = pd_backlight_ops.initial;
	lcd->priv = pd;
	return wire_init(&pd->wire, lcd, &pd_wire_ops);
}

static void pd_run(struct smartlcd *lcd, struct smartlcd_native *cmds, unsigned int count,
		   u32 claims)
{
	wire_run(&to_pd(lcd)->wire, cmds, count, claims);
}

static int pd_claim(struct smartlcd *lcd, u32 claims, bool held)
{
	return wire_claim(&to_pd(lcd)->wire, claims, held);
}

static const struct smartlcd_family pd_family = {
	.init = pd_init,
	.probe = pd_probe,
	.receive = pd_receive,
	.resync = pd_resync,
	.restore = pd_restore,
	.check = pd_check,
	.validate = wire_validate,
	.run = pd_run,
	.claim = pd_claim,
};

const struct smartlcd_model smartlcd_pdscreen = {
	.name = "pdscreen",
	.title = "ProtoDevs PD.Screen",
	.family = &pd_family,
	.quirks = pd_quirks,
	.baud = 921600,
};
