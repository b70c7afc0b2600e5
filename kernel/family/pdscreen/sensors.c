// SPDX-License-Identifier: GPL-2.0-only
/* The PD.Screen's touchscreen, thermometer, light sensor and clock. */
#include <linux/rtc.h>

#include <smartlcd/compat.h>

#include "pdscreen.h"

/* What has happened since the last poll. */
#define PD_TOUCH_DOWN	BIT(0)
#define PD_TOUCH_UP	BIT(1)
#define PD_TOUCH_MOVED	BIT(9)

#define PD_STATUS_OK	BIT(0)
/* From the years of struct rtc_time to the board's. */
#define PD_CENTURY	100
/* The sensor's own noise, in millidegrees. */
#define PD_TEMP_NOISE	500
#define PD_TEMP_READS	3

static int pd_ask(struct smartlcd *lcd, const char *name, u8 *reply, size_t len)
{
	struct pd *pd = to_pd(lcd);
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = smartlcd_pd_query(pd, name, reply, len);
	return smartlcd_pd_end(pd, err);
}

static void pd_report(struct pd *pd, bool down)
{
	pd->finger.down = down;
	smartlcd_report_touch(pd->lcd, &pd->finger, 1);
}

/*
 * With both a down and an up, their order is not told. Ending with the finger up
 * loses no tap and leaves nothing stuck; if it is down, its next move says so.
 */
static void pd_report_touch(struct pd *pd, u16 flags, u16 x, u16 y)
{
	spin_lock_irq(&pd->lcd->link.rx_lock);
	if (pd->finger.down && (flags & PD_TOUCH_DOWN))
		pd_report(pd, false);

	if (flags & (PD_TOUCH_DOWN | PD_TOUCH_MOVED)) {
		pd->finger.x = x;
		pd->finger.y = y;
	}
	if (pd->finger.down || (flags & PD_TOUCH_DOWN) ||
	    (flags & (PD_TOUCH_MOVED | PD_TOUCH_UP)) == PD_TOUCH_MOVED)
		pd_report(pd, true);
	if (pd->finger.down && (flags & PD_TOUCH_UP))
		pd_report(pd, false);
	spin_unlock_irq(&pd->lcd->link.rx_lock);
}

static int pd_poll_touch(struct smartlcd *lcd, bool stale)
{
	struct pd *pd = to_pd(lcd);
	u8 reply[7];
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = smartlcd_pd_query(pd, "get_touch", reply, sizeof(reply));
	if (stale)
		pd_report_touch(pd, PD_TOUCH_UP, 0, 0);
	else if (!err)
		pd_report_touch(pd, get_unaligned_le16(reply + 1), get_unaligned_le16(reply + 3),
				get_unaligned_le16(reply + 5));
	return smartlcd_pd_end(pd, err);
}

const struct smartlcd_touch_ops smartlcd_pd_touch_ops = {
	.contacts = 1,
	.poll = pd_poll_touch,
};

/* Replies have no checksum, so take the median of three, and only if another is near it. */
int smartlcd_pd_read_temp(struct smartlcd *lcd, long *temp)
{
	long values[PD_TEMP_READS], low, high;
	unsigned int i;
	u8 reply[3] = {};
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	for (i = 0; i < PD_TEMP_READS && !err; i++) {
		err = smartlcd_pd_query(to_pd(lcd), "get_temp", reply, sizeof(reply));
		values[i] = 10L * (s16)get_unaligned_le16(reply + 1);
	}
	err = smartlcd_pd_end(to_pd(lcd), err);
	if (err)
		return err;

	low = min3(values[0], values[1], values[2]);
	high = max3(values[0], values[1], values[2]);
	*temp = values[0] + values[1] + values[2] - low - high;
	return min(*temp - low, high - *temp) <= PD_TEMP_NOISE ? 0 : -EIO;
}

int smartlcd_pd_read_light(struct smartlcd *lcd)
{
	u8 reply[4];
	int err;

	err = pd_ask(lcd, "get_light", reply, sizeof(reply));
	if (err)
		return err;
	if (!(reply[1] & PD_STATUS_OK))
		return -ENODATA;
	return get_unaligned_le16(reply + 2);
}

static int pd_read_time(struct smartlcd *lcd, struct rtc_time *time)
{
	u8 reply[8];
	int err;

	err = pd_ask(lcd, "get_time", reply, sizeof(reply));
	if (err)
		return err;
	if (!(reply[1] & PD_STATUS_OK) || reply[2] >= PD_CENTURY)
		return -EINVAL;

	time->tm_year = reply[2] + PD_CENTURY;
	time->tm_mon = reply[3] - 1;
	time->tm_mday = reply[4];
	time->tm_hour = reply[5];
	time->tm_min = reply[6];
	time->tm_sec = reply[7];
	return 0;
}

static int pd_set_time(struct smartlcd *lcd, const struct rtc_time *time)
{
	const u8 args[] = {
		time->tm_year - PD_CENTURY, time->tm_mon + 1, time->tm_mday,
		time->tm_hour, time->tm_min, time->tm_sec
	};

	return smartlcd_pd_run(lcd, "set_time", args, sizeof(args));
}

const struct smartlcd_rtc_ops smartlcd_pd_rtc_ops = {
	.read = pd_read_time,
	.set = pd_set_time,
};
