// SPDX-License-Identifier: GPL-2.0-only
/* The `contrast` attribute. */
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "function.h"

struct smartlcd_contrast {
	struct smartlcd *lcd;
	struct notifier_block listener;

	/* Guards @level and @owned, and keeps the module in step with them. */
	struct mutex lock;
	unsigned int level;
	/* Until the level is set here, the module's own setting stands. */
	bool owned;
};

static ssize_t contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct smartlcd *lcd = to_smartlcd(dev);
	const struct smartlcd_level_ops *ops = lcd->features.contrast;
	int level = ops->get ? ops->get(lcd) : READ_ONCE(lcd->contrast->level);

	return level < 0 ? level : sysfs_emit(buf, "%d\n", level);
}

static ssize_t contrast_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct smartlcd *lcd = to_smartlcd(dev);
	struct smartlcd_contrast *contrast = lcd->contrast;
	unsigned int level;
	int err;

	if (kstrtouint(buf, 10, &level) || level > lcd->features.contrast->max)
		return -EINVAL;

	mutex_lock(&contrast->lock);
	err = lcd->features.contrast->set(lcd, level);
	if (!err) {
		WRITE_ONCE(contrast->level, level);
		contrast->owned = true;
	}
	mutex_unlock(&contrast->lock);
	return err ?: count;
}
static DEVICE_ATTR_RW(contrast);

static struct attribute *contrast_attrs[] = {
	&dev_attr_contrast.attr,
	NULL
};

static const struct attribute_group contrast_group = {
	.attrs = contrast_attrs,
};

static int contrast_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_contrast *contrast = container_of(nb, struct smartlcd_contrast, listener);

	mutex_lock(&contrast->lock);
	if (event == SMARTLCD_EVENT_RESTORE && contrast->owned)
		contrast->lcd->features.contrast->set(contrast->lcd, contrast->level);
	mutex_unlock(&contrast->lock);
	return NOTIFY_OK;
}

int smartlcd_contrast_add(struct smartlcd *lcd)
{
	struct smartlcd_contrast *contrast;

	contrast = devm_kzalloc(&lcd->dev, sizeof(*contrast), GFP_KERNEL);
	if (!contrast)
		return -ENOMEM;

	contrast->lcd = lcd;
	contrast->level = lcd->features.contrast->initial;
	mutex_init(&contrast->lock);
	lcd->contrast = contrast;

	return smartlcd_listen(lcd, &contrast->listener, contrast_event) ?:
	       devm_device_add_group(&lcd->dev, &contrast_group);
}
