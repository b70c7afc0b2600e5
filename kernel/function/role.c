// SPDX-License-Identifier: GPL-2.0-only
/* What a display is used for, which decides whether the terminals get its glass and its keys. */
#include <linux/moduleparam.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "function.h"

enum smartlcd_role {
	SMARTLCD_ROLE_PANEL,
	SMARTLCD_ROLE_CONSOLE,
	SMARTLCD_ROLE_DESKTOP,
};

struct smartlcd_use {
	struct smartlcd_attribute attribute;
	/* Held for changing @role, and while the functions follow. */
	struct mutex lock;
	enum smartlcd_role role;
};

#define to_use(attr) smartlcd_attribute_owner(attr, struct smartlcd_use, attribute)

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

static int smartlcd_set_role(struct smartlcd *lcd, struct smartlcd_use *use,
			     enum smartlcd_role role)
{
	bool admit = role != SMARTLCD_ROLE_PANEL;
	int err = 0;

	mutex_lock(&use->lock);
	WRITE_ONCE(use->role, role);
	if (IS_ENABLED(CONFIG_SMARTLCD_DRM))
		err = smartlcd_screen_admit_console(lcd, admit);
	if (IS_ENABLED(CONFIG_SMARTLCD_INPUT) && lcd->features.keypad)
		err = smartlcd_keypad_admit_console(lcd, admit) ?: err;
	mutex_unlock(&use->lock);
	return err;
}

static ssize_t role_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", smartlcd_role_names[READ_ONCE(to_use(attr)->role)]);
}

static ssize_t role_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	int role = sysfs_match_string(smartlcd_role_names, buf);
	int err = role < 0 ? role : smartlcd_set_role(to_smartlcd(dev), to_use(attr), role);

	if (err)
		return err;
	return count;
}
static DEVICE_ATTR_RW(role);

int smartlcd_role_add(struct smartlcd *lcd)
{
	struct smartlcd_use *use = devm_kzalloc(&lcd->dev, sizeof(*use), GFP_KERNEL);
	int err;

	if (!use)
		return -ENOMEM;

	mutex_init(&use->lock);
	err = smartlcd_set_role(lcd, use, READ_ONCE(smartlcd_first_role));
	if (err)
		return err;
	return smartlcd_attribute_add(lcd, &use->attribute, &dev_attr_role);
}
