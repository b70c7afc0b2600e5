// SPDX-License-Identifier: GPL-2.0-only
/* The module's clock, as an RTC. */
#include <linux/rtc.h>

#include "function.h"

static int smartlcd_rtc_read(struct device *dev, struct rtc_time *time)
{
	struct smartlcd *lcd = to_smartlcd(dev);
	int err = lcd->features.rtc->read(lcd, time) ?: rtc_valid_tm(time);

	/* There and back fills in the day of the week and of the year. */
	if (!err)
		rtc_time64_to_tm(rtc_tm_to_time64(time), time);
	return err;
}

static int smartlcd_rtc_set(struct device *dev, struct rtc_time *time)
{
	struct smartlcd *lcd = to_smartlcd(dev);

	return lcd->features.rtc->set(lcd, time);
}

static const struct rtc_class_ops smartlcd_rtc_ops = {
	.read_time = smartlcd_rtc_read,
	.set_time = smartlcd_rtc_set,
};

int smartlcd_rtc_add(struct smartlcd *lcd)
{
	struct rtc_device *rtc = devm_rtc_allocate_device(&lcd->dev);

	if (IS_ERR(rtc))
		return PTR_ERR(rtc);

	rtc->ops = &smartlcd_rtc_ops;
	rtc->range_min = RTC_TIMESTAMP_BEGIN_2000;
	rtc->range_max = RTC_TIMESTAMP_END_2099;
	clear_bit(RTC_FEATURE_UPDATE_INTERRUPT, rtc->features);
	return devm_rtc_register_device(rtc);
}
