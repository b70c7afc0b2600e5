// SPDX-License-Identifier: GPL-2.0-only
/* The attributes that every display has. */
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "core/core.h"

#define STRING_DEVICE_ATTR_RO(_name, _field)							\
static ssize_t _name##_show(struct device *dev, struct device_attribute *attr, char *buf)	\
{												\
	return sysfs_emit(buf, "%s\n", to_smartlcd(dev)->_field);				\
}												\
static DEVICE_ATTR_RO(_name)

STRING_DEVICE_ATTR_RO(model, info.model);
STRING_DEVICE_ATTR_RO(serial, info.serial);
STRING_DEVICE_ATTR_RO(version, info.version);
STRING_DEVICE_ATTR_RO(bus, info.bus);
STRING_DEVICE_ATTR_RO(port, port_name);

static ssize_t state_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct smartlcd *lcd = to_smartlcd(dev);

	if (!READ_ONCE(lcd->ready))
		return sysfs_emit(buf, "starting\n");
	return sysfs_emit(buf, "%s\n", READ_ONCE(lcd->link.lost) ? "lost" : "ready");
}
static DEVICE_ATTR_RO(state);

static ssize_t quirks_emit(const struct smartlcd *lcd, unsigned long mask, char *buf)
{
	const char * const *names = lcd->model->quirks;
	unsigned int i;
	int len = 0;

	for (i = 0; names[i]; i++)
		if (mask & BIT(i))
			len += sysfs_emit_at(buf, len, "%s%s", len ? " " : "", names[i]);
	return len + sysfs_emit_at(buf, len, "\n");
}

static ssize_t available_quirks_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return quirks_emit(to_smartlcd(dev), ULONG_MAX, buf);
}
static DEVICE_ATTR_RO(available_quirks);

static ssize_t quirks_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct smartlcd *lcd = to_smartlcd(dev);

	return quirks_emit(lcd, READ_ONCE(lcd->quirks), buf);
}

static ssize_t quirks_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct smartlcd *lcd = to_smartlcd(dev);
	char *copy, *rest, *word;
	unsigned long quirks = 0;
	int bit = 0;

	copy = kstrndup(buf, count, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;

	rest = copy;
	while (bit >= 0 && (word = strsep(&rest, " ,\t\r\n"))) {
		if (!*word)
			continue;
		bit = match_string(lcd->model->quirks, -1, word);
		if (bit >= 0)
			quirks |= BIT(bit);
	}
	kfree(copy);
	if (bit < 0)
		return -EINVAL;

	if (xchg(&lcd->quirks, quirks) != quirks)
		smartlcd_link_restore(lcd);
	return count;
}
static DEVICE_ATTR_RW(quirks);

static ssize_t keep_emit(const bool *keep, char *buf)
{
	return sysfs_emit(buf, "%s\n", READ_ONCE(*keep) ? "keep" : "off");
}

static ssize_t keep_parse(bool *keep, const char *buf, size_t count)
{
	if (!sysfs_streq(buf, "keep") && !sysfs_streq(buf, "off"))
		return -EINVAL;
	WRITE_ONCE(*keep, sysfs_streq(buf, "keep"));
	return count;
}

static ssize_t sleep_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return keep_emit(&to_smartlcd(dev)->keep_in_sleep, buf);
}

static ssize_t sleep_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	return keep_parse(&to_smartlcd(dev)->keep_in_sleep, buf, count);
}
static DEVICE_ATTR_RW(sleep);

static ssize_t shutdown_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return keep_emit(&to_smartlcd(dev)->keep_at_shutdown, buf);
}

static ssize_t shutdown_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	return keep_parse(&to_smartlcd(dev)->keep_at_shutdown, buf, count);
}
static DEVICE_ATTR_RW(shutdown);

static struct attribute *smartlcd_attrs[] = {
	&dev_attr_model.attr,
	&dev_attr_serial.attr,
	&dev_attr_version.attr,
	&dev_attr_bus.attr,
	&dev_attr_port.attr,
	&dev_attr_state.attr,
	&dev_attr_sleep.attr,
	&dev_attr_shutdown.attr,
	&dev_attr_quirks.attr,
	&dev_attr_available_quirks.attr,
	NULL
};

static const struct attribute_group smartlcd_group = {
	.attrs = smartlcd_attrs,
};

const struct attribute_group *smartlcd_groups[] = {
	&smartlcd_group,
	NULL
};
