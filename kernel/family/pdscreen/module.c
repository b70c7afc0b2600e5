// SPDX-License-Identifier: GPL-2.0-only
/* The ProtoDevs PD.Screen: its identity and settings. */
#include <smartlcd/compat.h>

#include "family/models.h"
#include "pdscreen.h"

#define PD_FWREV_SIZE		15
#define PD_SCREEN_INFO_SIZE	5
#define PD_MAX_HEIGHT		1024

static_assert(PD_FWREV_SIZE + PD_SCREEN_INFO_SIZE <= WIRE_IDENTITY_SIZE, "the identity must fit");

static const char * const pd_quirks[] = {
	[PD_QUIRK_NO_COPY] = "no-copy",
	[PD_QUIRK_FILL_RECT] = "fill-rect",
	[PD_QUIRK_NO_JPEG] = "no-jpeg",
	NULL
};

static int pd_read_tick(struct pd *pd)
{
	u8 reply[5];
	int err;

	err = smartlcd_pd_query(pd, "get_tick", reply, sizeof(reply));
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

	/* Lift the finger, in case the reply that reported its release was lost. */
	pd->finger.down = false;
	spin_lock_irq(&lcd->link.rx_lock);
	smartlcd_report_touch(lcd, &pd->finger, 1);
	spin_unlock_irq(&lcd->link.rx_lock);

	if (pd->dark) {
		err = smartlcd_pd_command(pd, "screen_bkl_on", NULL, 0);
		pd->dark = err;
	}
	if (!err)
		err = pd_read_tick(pd);
	return smartlcd_pd_end(pd, err);
}

/* After a new probe, the first picture turns the light on. */
static int pd_darken(struct smartlcd *lcd)
{
	struct pd *pd = to_pd(lcd);
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	pd->dark = true;
	err = smartlcd_pd_command(pd, "screen_bkl_off", NULL, 0);
	return smartlcd_pd_end(pd, err);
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
	restarted = pd->tick < before ||
		    (s32)(pd->tick - before) < (s32)(elapsed - elapsed / 8) - PD_PROBE_MS;
	err = smartlcd_pd_end(pd, err);

	if (!err && restarted)
		return -ESTALE;
	return err;
}

static int pd_set_backlight(struct smartlcd *lcd, unsigned int level)
{
	u8 byte = level;

	WRITE_ONCE(to_pd(lcd)->brightness, level);
	return smartlcd_pd_run(lcd, "screen_bkl", &byte, sizeof(byte));
}

static const struct smartlcd_level_ops pd_backlight_ops = {
	.max = PD_MAX_BRIGHTNESS,
	.initial = PD_MAX_BRIGHTNESS,
	.set = pd_set_backlight,
};

static int pd_ask_identity(struct smartlcd *lcd, u8 *identity)
{
	struct pd *pd = to_pd(lcd);
	int err;

	err = smartlcd_pd_query(pd, "fwrev", identity, PD_FWREV_SIZE);
	if (!err)
		err = smartlcd_pd_query(pd, "screen_info", identity + PD_FWREV_SIZE,
					PD_SCREEN_INFO_SIZE);
	return smartlcd_pd_conclude(pd, err);
}

static int pd_probe(struct smartlcd *lcd)
{
	u8 identity[WIRE_IDENTITY_SIZE];
	const u8 *size = identity + PD_FWREV_SIZE;
	struct smartlcd_info *info = &lcd->info;
	struct pd *pd = to_pd(lcd);

	if (smartlcd_wire_identify(lcd, pd_ask_identity, identity))
		return -ENODEV;

	smartlcd_copy_text(info->version, sizeof(info->version), identity + 1, PD_FWREV_SIZE - 1);
	info->width = get_unaligned_le16(size + 1);
	info->height = get_unaligned_le16(size + 3);
	if (!info->width || info->width > SMARTLCD_MAX_WIDTH || !info->height ||
	    info->height > PD_MAX_HEIGHT)
		return -ENODEV;

	lcd->features = (struct smartlcd_features){
		.display = &smartlcd_pd_display_ops,
		.backlight = &pd_backlight_ops,
		.touch = &smartlcd_pd_touch_ops,
		.rtc = &smartlcd_pd_rtc_ops,
		.read_temp = smartlcd_pd_read_temp,
		.read_light = smartlcd_pd_read_light,
	};
	return smartlcd_pd_display_init(pd);
}

static int pd_init(struct smartlcd *lcd)
{
	struct pd *pd = smartlcd_alloc(lcd, sizeof(*pd));

	if (!pd)
		return -ENOMEM;

	pd->lcd = lcd;
	pd->brightness = pd_backlight_ops.initial;
	return smartlcd_wire_init(&pd->wire, lcd, &smartlcd_pd_wire_ops);
}

static const struct smartlcd_family pd_family = {
	.init = pd_init,
	.probe = pd_probe,
	.receive = smartlcd_pd_receive,
	.resync = smartlcd_pd_resync,
	.restore = pd_restore,
	.darken = pd_darken,
	.check = pd_check,
	.validate = smartlcd_pd_validate,
	.run = smartlcd_wire_run,
	.claim = smartlcd_wire_claim,
};

const struct smartlcd_model smartlcd_pdscreen = {
	.name = "pdscreen",
	.title = "ProtoDevs PD.Screen",
	.family = &pd_family,
	.quirks = pd_quirks,
	.baud = 921600,
};
