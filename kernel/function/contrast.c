// SPDX-License-Identifier: GPL-2.0-only
/* The `contrast` attribute. */
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "function.h"
#include "setting.h"

struct smartlcd_contrast {
	struct smartlcd_attribute attribute;
	/* Its lock guards @level. */
	struct smartlcd_setting setting;
	unsigned int level;
};

#define to_contrast(attr) smartlcd_attribute_owner(attr, struct smartlcd_contrast, attribute)

static int contrast_send(struct smartlcd_setting *setting)
{
	struct smartlcd_contrast *contrast = container_of(setting, typeof(*contrast), setting);
	struct smartlcd *lcd = setting->lcd;

	return lcd->features.contrast->set(lcd, contrast->level);
}

static ssize_t contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct smartlcd *lcd = to_smartlcd(dev);
	const struct smartlcd_level_ops *ops = lcd->features.contrast;
	int level = ops->get ? ops->get(lcd) : READ_ONCE(to_contrast(attr)->level);

	return level < 0 ? level : sysfs_emit(buf, "%d\n", level);
}

static ssize_t contrast_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct smartlcd_contrast *contrast = to_contrast(attr);
	struct smartlcd *lcd = to_smartlcd(dev);
	unsigned int level;
	int err;

	if (kstrtouint(buf, 10, &level) || level > lcd->features.contrast->max)
		return -EINVAL;

	mutex_lock(&contrast->setting.lock);
	WRITE_ONCE(contrast->level, level);
	err = smartlcd_setting_apply(&contrast->setting);
	mutex_unlock(&contrast->setting.lock);
	if (err)
		return err;
	return count;
}
static DEVICE_ATTR_RW(contrast);

int smartlcd_contrast_add(struct smartlcd *lcd)
{
	struct smartlcd_contrast *contrast;
	int err;

	contrast = devm_kzalloc(&lcd->dev, sizeof(*contrast), GFP_KERNEL);
	if (!contrast)
		return -ENOMEM;

	contrast->level = lcd->features.contrast->initial;

	err = devm_smartlcd_setting_init(lcd, &contrast->setting, contrast_send);
	if (err)
		return err;
	return smartlcd_attribute_add(lcd, &contrast->attribute, &dev_attr_contrast);
}
