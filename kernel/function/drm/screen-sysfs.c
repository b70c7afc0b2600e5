// SPDX-License-Identifier: GPL-2.0-only
/* The attributes of the picture. */
#include <linux/iopoll.h>
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "function/function.h"
#include "shadow.h"

#define SCREEN_REFRESH_MAX	86400
#define SCREEN_REST_MAX_MS	3600000
#define SCREEN_DRAIN_POLL_US	(20 * USEC_PER_MSEC)
#define SCREEN_DRAIN_MAX_US	(5 * USEC_PER_SEC)

static ssize_t screen_store_flag(struct device *dev, bool *flag, const char *buf, size_t count)
{
	struct smartlcd_screen *screen = to_smartlcd(dev)->screen;
	bool value;

	if (kstrtobool(buf, &value))
		return -EINVAL;

	mutex_lock(&screen->lock);
	WRITE_ONCE(*flag, value);
	smartlcd_screen_damage(screen, 0, screen->pending.height);
	smartlcd_screen_kick(screen);
	mutex_unlock(&screen->lock);
	return count;
}

static ssize_t invert_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_smartlcd(dev)->screen->invert));
}

static ssize_t invert_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	return screen_store_flag(dev, &to_smartlcd(dev)->screen->invert, buf, count);
}
static DEVICE_ATTR_RW(invert);

static ssize_t dither_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_smartlcd(dev)->screen->dither));
}

static ssize_t dither_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	return screen_store_flag(dev, &to_smartlcd(dev)->screen->dither, buf, count);
}
static DEVICE_ATTR_RW(dither);

static ssize_t refresh_seconds_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_smartlcd(dev)->screen->refresh_seconds));
}

static ssize_t refresh_seconds_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t count)
{
	struct smartlcd_screen *screen = to_smartlcd(dev)->screen;
	unsigned int seconds;

	if (kstrtouint(buf, 10, &seconds) || seconds > SCREEN_REFRESH_MAX)
		return -EINVAL;

	mutex_lock(&screen->lock);
	WRITE_ONCE(screen->refresh_seconds, seconds);
	smartlcd_screen_queue_refresh(screen, 0);
	mutex_unlock(&screen->lock);
	if (!seconds)
		cancel_delayed_work_sync(&screen->refresh);
	smartlcd_link_watch(screen->lcd, seconds);
	return count;
}
static DEVICE_ATTR_RW(refresh_seconds);

static ssize_t rest_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_smartlcd(dev)->screen->rest_ms));
}

static ssize_t rest_ms_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct smartlcd_screen *screen = to_smartlcd(dev)->screen;
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms) || ms > SCREEN_REST_MAX_MS)
		return -EINVAL;

	mutex_lock(&screen->lock);
	WRITE_ONCE(screen->rest_ms, ms);
	smartlcd_rest_queue(screen);
	mutex_unlock(&screen->lock);
	return count;
}
static DEVICE_ATTR_RW(rest_ms);

static ssize_t pixel_format_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	static const char * const names[] = {
		[SMARTLCD_MONO] = "mono", [SMARTLCD_GREY4] = "grey4",
		[SMARTLCD_RGB565] = "rgb565", [SMARTLCD_RGB888] = "rgb888",
	};

	return sysfs_emit(buf, "%s\n", names[to_smartlcd(dev)->features.display->format]);
}
static DEVICE_ATTR_RO(pixel_format);

static bool screen_is_busy(struct smartlcd_screen *screen)
{
	bool drawing;

	mutex_lock(&screen->lock);
	drawing = smartlcd_screen_is_drawing(screen);
	mutex_unlock(&screen->lock);
	return drawing;
}

/* Give the last picture some seconds to reach the glass. */
void smartlcd_screen_drain(struct smartlcd *lcd)
{
	bool busy;

	readx_poll_timeout(screen_is_busy, lcd->screen, busy, !busy, SCREEN_DRAIN_POLL_US,
			   SCREEN_DRAIN_MAX_US);
}

static ssize_t drawing_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", screen_is_busy(to_smartlcd(dev)->screen));
}
static DEVICE_ATTR_RO(drawing);

static struct attribute *screen_attrs[] = {
	&smartlcd_boot_progress_attr.attr,
	&dev_attr_drawing.attr,
	&dev_attr_pixel_format.attr,
	&dev_attr_invert.attr,
	&dev_attr_dither.attr,
	&dev_attr_refresh_seconds.attr,
	&dev_attr_rest_ms.attr,
	NULL
};

static umode_t screen_attr_is_visible(struct kobject *kobj, struct attribute *attr, int index)
{
	struct smartlcd_screen *screen = to_smartlcd(kobj_to_dev(kobj))->screen;

	if (attr == &dev_attr_rest_ms.attr && !screen->ops->lossy)
		return 0;
	return attr == &dev_attr_dither.attr && smartlcd_cpp(&screen->pending) > 1 ? 0 : attr->mode;
}

const struct attribute_group smartlcd_screen_group = {
	.attrs = screen_attrs,
	.is_visible = screen_attr_is_visible,
};
