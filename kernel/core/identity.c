// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a display is called. Links, settings and hwmon names follow from the model and the
 * serial number, which cheap adapters share. So a twin gets its port's name as a suffix.
 */
#include <linux/string.h>

#include "core/core.h"

/* Every display that has been identified. */
static LIST_HEAD(identities);
static DEFINE_MUTEX(identities_lock);

/* The number of a ttyUSB depends on the order of plugging, and its USB interface does not. */
static struct device *identity_port(struct device *parent)
{
	struct device *dev;

	for (dev = parent; dev; dev = dev->parent)
		if (dev->bus && !strcmp(dev->bus->name, "usb"))
			return dev;
	return parent;
}

void smartlcd_identity_init(struct smartlcd *lcd)
{
	struct device *port = lcd->port.parent;
	const char *name;

	/* Behind a USB bridge, I2C and SPI displays share one interface. */
	if (!lcd->port.ops->read)
		port = identity_port(port);
	name = port ? dev_name(port) : lcd->info.serial;

	smartlcd_copy_name(lcd->port_name, sizeof(lcd->port_name), (const u8 *)name, strlen(name));
	INIT_LIST_HEAD(&lcd->identity);
}

static bool identity_is_taken(const struct smartlcd *lcd)
{
	const struct smartlcd *other;

	list_for_each_entry(other, &identities, identity)
		if (other->model == lcd->model && !strcmp(other->info.serial, lcd->info.serial))
			return true;
	return false;
}

void smartlcd_identity_take(struct smartlcd *lcd)
{
	char *serial = lcd->info.serial;
	size_t size = sizeof(lcd->info.serial), kept;

	mutex_lock(&identities_lock);
	if (identity_is_taken(lcd)) {
		dev_info(&lcd->dev, "another display has the serial number %s; adding the port\n",
			 serial);
		kept = min(strlen(serial), size - strlen(lcd->port_name) - sizeof("-"));
		scnprintf(serial + kept, size - kept, "-%s", lcd->port_name);
	}
	list_add(&lcd->identity, &identities);
	mutex_unlock(&identities_lock);
}

void smartlcd_identity_drop(struct smartlcd *lcd)
{
	mutex_lock(&identities_lock);
	list_del_init(&lcd->identity);
	mutex_unlock(&identities_lock);
}
