// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a display is called. Links, settings and hwmon names follow from the model and the
 * serial number, which cheap adapters share. So a twin gets its port's name as a suffix.
 *
 * It keeps that name when it comes first another time. The parameter "twins" remembers
 * such names, and userspace stores it for the next boot.
 */
#include <linux/moduleparam.h>
#include <linux/string.h>

#include "core/core.h"

/* Every display that has been identified. */
static LIST_HEAD(identities);
static DEFINE_MUTEX(identities_lock);

/* MODEL-SERIAL-PORT, with commas between. Guarded by the lock of the module's parameters. */
static char identity_twins[1024];
module_param_string(twins, identity_twins, sizeof(identity_twins), 0644);
MODULE_PARM_DESC(twins, "displays that have their port in their name, as MODEL-SERIAL-PORT,...");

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

static bool identity_is_known_twin(const char *name)
{
	const char *at = identity_twins;
	size_t len;

	for (; *at; at += len + !!at[len]) {
		len = strcspn(at, ",\n");
		if (len == strlen(name) && !strncmp(at, name, len))
			return true;
	}
	return false;
}

static void identity_remember_twin(const char *name)
{
	size_t used = strcspn(identity_twins, "\n"), room = sizeof(identity_twins) - used;

	if (strlen(name) + sizeof(",") <= room)
		scnprintf(identity_twins + used, room, "%s%s", used ? "," : "", name);
}

static bool identity_is_twin(struct smartlcd *lcd, const char *suffixed)
{
	char name[sizeof(lcd->info.model) + sizeof(lcd->info.serial)];
	bool twin;

	scnprintf(name, sizeof(name), "%s-%s", lcd->info.model, suffixed);
	kernel_param_lock(THIS_MODULE);
	twin = identity_is_known_twin(name);
	if (!twin && identity_is_taken(lcd)) {
		dev_info(&lcd->dev, "another display has the serial number %s; adding the port\n",
			 lcd->info.serial);
		identity_remember_twin(name);
		twin = true;
	}
	kernel_param_unlock(THIS_MODULE);
	return twin;
}

void smartlcd_identity_take(struct smartlcd *lcd)
{
	char suffixed[sizeof(lcd->info.serial)];
	int kept = sizeof(suffixed) - strlen(lcd->port_name) - sizeof("-");

	scnprintf(suffixed, sizeof(suffixed), "%.*s-%s", kept, lcd->info.serial, lcd->port_name);
	mutex_lock(&identities_lock);
	if (identity_is_twin(lcd, suffixed))
		strscpy(lcd->info.serial, suffixed, sizeof(lcd->info.serial));
	list_add(&lcd->identity, &identities);
	mutex_unlock(&identities_lock);
}

void smartlcd_identity_drop(struct smartlcd *lcd)
{
	mutex_lock(&identities_lock);
	list_del_init(&lcd->identity);
	mutex_unlock(&identities_lock);
}
