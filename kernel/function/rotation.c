// SPDX-License-Identifier: GPL-2.0-only
/* The way up that a display is mounted: one setting for the picture, touch and the arrow keys. */
#include <linux/kstrtox.h>
#include <linux/property.h>
#include <linux/sysfs.h>

#include "function.h"

struct smartlcd_rotation {
	struct smartlcd_attribute attribute;
	/* Held for changing @quarters, and while the functions follow. */
	struct mutex lock;
	unsigned int quarters;
};

#define to_rotation(attr) smartlcd_attribute_owner(attr, struct smartlcd_rotation, attribute)

static bool smartlcd_is_rotation(unsigned int degrees)
{
	return degrees < SMARTLCD_ROTATIONS * SMARTLCD_RIGHT_ANGLE &&
	       !(degrees % SMARTLCD_RIGHT_ANGLE);
}

/* The property tells how far the panel is rotated anticlockwise, so the picture goes clockwise. */
void smartlcd_rotation_init(struct smartlcd *lcd)
{
	u32 degrees;

	if (!lcd->port.parent || device_property_read_u32(lcd->port.parent, "rotation", &degrees))
		return;

	if (smartlcd_is_rotation(degrees))
		lcd->first_quarters = degrees / SMARTLCD_RIGHT_ANGLE;
	else
		dev_warn(&lcd->dev, "ignoring rotation %u, which is not 0, 90, 180 or 270\n",
			 degrees);
}

static ssize_t rotate_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n",
			  READ_ONCE(to_rotation(attr)->quarters) * SMARTLCD_RIGHT_ANGLE);
}

/* After a failure, the same can be tried again. */
static int smartlcd_rotate(struct smartlcd *lcd, unsigned int quarters)
{
	int err = 0;

	if (IS_ENABLED(CONFIG_SMARTLCD_INPUT) && lcd->features.keypad)
		smartlcd_keypad_rotate(lcd, quarters);
	if (IS_ENABLED(CONFIG_SMARTLCD_DRM))
		err = smartlcd_screen_rotate(lcd, quarters);
	if (!err && IS_ENABLED(CONFIG_SMARTLCD_INPUT) && lcd->features.touch)
		err = smartlcd_touch_rotate(lcd, quarters);
	return err;
}

static ssize_t rotate_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct smartlcd_rotation *rotation = to_rotation(attr);
	unsigned int degrees;
	int err;

	if (kstrtouint(buf, 10, &degrees) || !smartlcd_is_rotation(degrees))
		return -EINVAL;

	mutex_lock(&rotation->lock);
	WRITE_ONCE(rotation->quarters, degrees / SMARTLCD_RIGHT_ANGLE);
	err = smartlcd_rotate(to_smartlcd(dev), rotation->quarters);
	mutex_unlock(&rotation->lock);
	if (err)
		return err;
	return count;
}
static DEVICE_ATTR_RW(rotate);

int smartlcd_rotation_add(struct smartlcd *lcd)
{
	struct smartlcd_rotation *rotation = devm_kzalloc(&lcd->dev, sizeof(*rotation), GFP_KERNEL);

	if (!rotation)
		return -ENOMEM;

	mutex_init(&rotation->lock);
	rotation->quarters = lcd->first_quarters;
	return smartlcd_attribute_add(lcd, &rotation->attribute, &dev_attr_rotate);
}
