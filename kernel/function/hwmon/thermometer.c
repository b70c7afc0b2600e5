// SPDX-License-Identifier: GPL-2.0-only
/* The module's own temperature, as a hwmon chip. */
#include <linux/hwmon.h>

#include "function/function.h"
#include "retry.h"
#include "reading.h"

struct smartlcd_thermometer {
	struct smartlcd *lcd;
	struct smartlcd_retry retry;

	/* Guards the reading. */
	struct mutex lock;
	struct reading state;
	long temp;
};

static int thermometer_read(struct device *dev, enum hwmon_sensor_types type, u32 attr, int channel,
			    long *value)
{
	struct smartlcd_thermometer *meter = dev_get_drvdata(dev);
	int err;

	do {
		mutex_lock(&meter->lock);
		if (!reading_is_fresh(&meter->state))
			reading_set(&meter->state,
				    meter->lcd->features.read_temp(meter->lcd, &meter->temp));
		err = meter->state.err;
		*value = meter->temp;
		mutex_unlock(&meter->lock);
	} while (smartlcd_try_again(&meter->retry, NULL, err));
	return err;
}

static umode_t thermometer_is_visible(const void *data, enum hwmon_sensor_types type, u32 attr,
				      int channel)
{
	return 0444;
}

static const struct hwmon_ops thermometer_ops = {
	.is_visible = thermometer_is_visible,
	.read = thermometer_read,
};

static const struct hwmon_channel_info *thermometer_channels[] = {
	HWMON_CHANNEL_INFO(temp, HWMON_T_INPUT),
	NULL
};

static const struct hwmon_chip_info thermometer_chip = {
	.ops = &thermometer_ops,
	.info = thermometer_channels,
};

int smartlcd_thermometer_add(struct smartlcd *lcd)
{
	struct smartlcd_thermometer *meter;
	char *name;

	meter = devm_kzalloc(&lcd->dev, sizeof(*meter), GFP_KERNEL);
	name = devm_kasprintf(&lcd->dev, GFP_KERNEL, "%s_%s", lcd->info.model, lcd->info.serial);
	if (!meter || !name)
		return -ENOMEM;

	meter->lcd = lcd;
	mutex_init(&meter->lock);
	strreplace(name, '-', '_');
	return PTR_ERR_OR_ZERO(devm_hwmon_device_register_with_info(&lcd->dev, name, meter,
								    &thermometer_chip, NULL));
}
