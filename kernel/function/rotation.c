// SPDX-License-Identifier: GPL-2.0-only
/* The way up that a display is mounted: one setting for the picture, touch and the arrow keys. */
#include <linux/kstrtox.h>
#include <linux/property.h>
#include <linux/sysfs.h>

#include "function.h"

static bool smartlcd_is_rotation(unsigned int degrees)
{
	return degrees < SMARTLCD_TURNS * SMARTLCD_QUARTER_TURN &&
	       !(degrees % SMARTLCD_QUARTER_TURN);
}

/* The property tells how far the panel is turned anticlockwise, so the picture goes clockwise. */
void smartlcd_rotation_init(struct smartlcd *lcd)
{
	u32 degrees;

	mutex_init(&lcd->turn_lock);
	if (!lcd->port.parent || device_property_read_u32(lcd->port.parent, "rotation", &degrees))
		return;

	if (smartlcd_is_rotation(degrees))
		lcd->turns = degrees / SMARTLCD_QUARTER_TURN;
	else
		dev_warn(&lcd->dev, "ignoring rotation %u, which is not 0, 90, 180 or 270\n",
			 degrees);
}

static ssize_t rotate_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_smartlcd(dev)->turns) * SMARTLCD_QUARTER_TURN);
}

/* Each function does nothing if it is that way up already, so a failure can be tried again. */
static int smartlcd_turn(struct smartlcd *lcd, unsigned int turns)
{
	int err;

	WRITE_ONCE(lcd->turns, turns);
	if (IS_ENABLED(CONFIG_SMARTLCD_DRM) && lcd->features.display) {
		err = smartlcd_screen_turn(lcd);
		if (err)
			return err;
	}
	if (IS_ENABLED(CONFIG_SMARTLCD_INPUT) && lcd->features.touch)
		return smartlcd_touch_turn(lcd);
	return 0;
}

static ssize_t rotate_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct smartlcd *lcd = to_smartlcd(dev);
	unsigned int degrees;
	int err;

	if (kstrtouint(buf, 10, &degrees) || !smartlcd_is_rotation(degrees))
		return -EINVAL;

	mutex_lock(&lcd->turn_lock);
	err = smartlcd_turn(lcd, degrees / SMARTLCD_QUARTER_TURN);
	mutex_unlock(&lcd->turn_lock);
	if (err)
		return err;
	return count;
}
static DEVICE_ATTR_RW(rotate);

static struct attribute *smartlcd_rotation_attrs[] = {
	&dev_attr_rotate.attr,
	NULL
};

static const struct attribute_group smartlcd_rotation_group = {
	.attrs = smartlcd_rotation_attrs,
};

int smartlcd_rotation_add(struct smartlcd *lcd)
{
	return devm_device_add_group(&lcd->dev, &smartlcd_rotation_group);
}
