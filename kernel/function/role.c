// SPDX-License-Identifier: GPL-2.0-only
/* What a display is used for, which decides whether the terminals get its glass and its keys. */
#include <linux/moduleparam.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "function.h"

static const char * const smartlcd_role_names[] = {
	[SMARTLCD_ROLE_PANEL] = "panel",
	[SMARTLCD_ROLE_CONSOLE] = "console",
	[SMARTLCD_ROLE_DESKTOP] = "desktop",
};

static enum smartlcd_role smartlcd_first_role = SMARTLCD_ROLE_PANEL;

static int smartlcd_first_role_set(const char *text, const struct kernel_param *param)
{
	int role = sysfs_match_string(smartlcd_role_names, text);

	if (role < 0)
		return role;
	WRITE_ONCE(smartlcd_first_role, role);
	return 0;
}

static int smartlcd_first_role_get(char *buf, const struct kernel_param *param)
{
	return sprintf(buf, "%s\n", smartlcd_role_names[READ_ONCE(smartlcd_first_role)]);
}

static const struct kernel_param_ops smartlcd_first_role_ops = {
	.set = smartlcd_first_role_set,
	.get = smartlcd_first_role_get,
};
module_param_cb(role, &smartlcd_first_role_ops, NULL, 0644);
MODULE_PARM_DESC(role, "the role that a display starts with: panel (default), console or desktop");

static ssize_t role_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", smartlcd_role_names[READ_ONCE(to_smartlcd(dev)->role)]);
}

static ssize_t role_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	int role = sysfs_match_string(smartlcd_role_names, buf);
	struct smartlcd *lcd = to_smartlcd(dev);
	int err = 0;

	if (role < 0)
		return role;

	mutex_lock(&lcd->turn_lock);
	WRITE_ONCE(lcd->role, role);
	if (IS_ENABLED(CONFIG_SMARTLCD_DRM))
		smartlcd_screen_follow_role(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_INPUT) && lcd->features.keypad)
		err = smartlcd_keypad_follow_role(lcd);
	mutex_unlock(&lcd->turn_lock);
	if (err)
		return err;
	return count;
}
static DEVICE_ATTR_RW(role);

static struct attribute *smartlcd_role_attrs[] = {
	&dev_attr_role.attr,
	NULL
};

static const struct attribute_group smartlcd_role_group = {
	.attrs = smartlcd_role_attrs,
};

void smartlcd_role_init(struct smartlcd *lcd)
{
	lcd->role = READ_ONCE(smartlcd_first_role);
}

int smartlcd_role_add(struct smartlcd *lcd)
{
	return devm_device_add_group(&lcd->dev, &smartlcd_role_group);
}
