// SPDX-License-Identifier: LGPL-2.1-or-later
/* Finding displays through libudev. */
#include <libudev.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/sysfs.h"
#include "common/undriven.h"
#include "common/util.h"
#include "smartlcd.h"

#define FIELDS (SMARTLCD_FIELD_FB + 1)

struct smartlcd_entry {
	char *fields[FIELDS];
	dev_t devnum;
};

struct smartlcd_list {
	struct smartlcd_entry *entries;
	size_t count;
};

static void set_field(struct smartlcd_entry *entry, enum smartlcd_field field, const char *value)
{
	char *copy = strdup(value ? value : "");

	for (char *c = copy; c && *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';
	entry->fields[field] = copy;
}

static void set_child_node(struct smartlcd_entry *entry, enum smartlcd_field field,
			   struct udev_device *parent, const char *subsystem, const char *pattern)
{
	char node[PATH_MAX] = "";

	sysfs_find_node(udev_device_get_syspath(parent), subsystem, pattern, node);
	set_field(entry, field, node);
}

static int add_entry(struct smartlcd_list *list, struct udev_device *device)
{
	const char *serial = udev_device_get_sysattr_value(device, "serial");
	const char *model = udev_device_get_sysattr_value(device, "model");
	struct smartlcd_entry *entry;
	char id[128];

	/* It was unplugged during the scan. */
	if (!model || !serial)
		return 0;

	entry = reallocarray(list->entries, list->count + 1, sizeof(*entry));
	if (!entry)
		return slcd_no_memory();
	list->entries = entry;
	entry += list->count++;
	*entry = (struct smartlcd_entry){ .devnum = udev_device_get_devnum(device) };

	/* The ID becomes a file name. */
	snprintf(id, sizeof(id), "%s-%s", model, serial);
	for (char *slash = strchr(id, '/'); slash; slash = strchr(slash, '/'))
		*slash = '_';

	set_field(entry, SMARTLCD_FIELD_NAME, udev_device_get_sysname(device));
	set_field(entry, SMARTLCD_FIELD_ID, id);
	set_field(entry, SMARTLCD_FIELD_DEVNODE, udev_device_get_devnode(device));
	set_field(entry, SMARTLCD_FIELD_SYSPATH, udev_device_get_syspath(device));
	set_field(entry, SMARTLCD_FIELD_MODEL, model);
	set_field(entry, SMARTLCD_FIELD_SERIAL, serial);
	set_field(entry, SMARTLCD_FIELD_VERSION, udev_device_get_sysattr_value(device, "version"));
	set_field(entry, SMARTLCD_FIELD_BUS, udev_device_get_sysattr_value(device, "bus"));
	set_field(entry, SMARTLCD_FIELD_STATE, udev_device_get_sysattr_value(device, "state"));
	set_child_node(entry, SMARTLCD_FIELD_CARD, device, "drm", "card*");
	set_child_node(entry, SMARTLCD_FIELD_FB, device, "graphics", "fb*");

	for (size_t i = 0; i < FIELDS; i++)
		if (!entry->fields[i])
			return slcd_no_memory();
	return 0;
}

static int compare_entries(const void *a, const void *b)
{
	return strverscmp(smartlcd_entry_get(a, SMARTLCD_FIELD_NAME),
			  smartlcd_entry_get(b, SMARTLCD_FIELD_NAME));
}

static int scan_displays(struct smartlcd_list *list, struct udev *udev, struct udev_enumerate *scan)
{
	struct udev_list_entry *item;
	int err;

	udev_enumerate_add_match_subsystem(scan, "smartlcd");
	err = udev_enumerate_scan_devices(scan);
	if (err < 0)
		return slcd_fail(err, "cannot look for displays in /sys: %s", strerror(-err));

	udev_list_entry_foreach(item, udev_enumerate_get_list_entry(scan)) {
		struct udev_device *device;

		device = udev_device_new_from_syspath(udev, udev_list_entry_get_name(item));
		err = device ? add_entry(list, device) : 0;
		udev_device_unref(device);
		if (err)
			return err;
	}
	return 0;
}

int smartlcd_list_new(struct smartlcd_list **result)
{
	struct smartlcd_list *list = calloc(1, sizeof(*list));
	struct udev *udev = udev_new();
	struct udev_enumerate *scan = udev_enumerate_new(udev);
	int err = list && scan ? scan_displays(list, udev, scan) : slcd_no_memory();

	udev_enumerate_unref(scan);
	udev_unref(udev);
	if (err) {
		smartlcd_list_free(list);
		return err;
	}
	if (list->count)
		qsort(list->entries, list->count, sizeof(*list->entries), compare_entries);
	*result = list;
	return 0;
}

void smartlcd_list_free(struct smartlcd_list *list)
{
	if (!list)
		return;
	for (size_t i = 0; i < list->count; i++)
		for (size_t field = 0; field < FIELDS; field++)
			free(list->entries[i].fields[field]);
	free(list->entries);
	free(list);
}

size_t smartlcd_list_count(const struct smartlcd_list *list)
{
	return list->count;
}

const struct smartlcd_entry *smartlcd_list_get(const struct smartlcd_list *list, size_t index)
{
	return index < list->count ? &list->entries[index] : NULL;
}

const char *smartlcd_entry_get(const struct smartlcd_entry *entry, enum smartlcd_field field)
{
	return (unsigned int)field < FIELDS ? entry->fields[field] : NULL;
}

static bool matches(const struct smartlcd_entry *entry, const char *which)
{
	static const enum smartlcd_field keys[] = {
		SMARTLCD_FIELD_NAME, SMARTLCD_FIELD_ID, SMARTLCD_FIELD_SERIAL,
		SMARTLCD_FIELD_MODEL, SMARTLCD_FIELD_DEVNODE, SMARTLCD_FIELD_SYSPATH,
	};
	struct stat st;

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (!strcmp(entry->fields[keys[i]], which))
			return true;
	return strchr(which, '/') && !stat(which, &st) && S_ISCHR(st.st_mode) &&
	       st.st_rdev == entry->devnum;
}

int smartlcd_list_find(const struct smartlcd_list *list, const char *which,
		       const struct smartlcd_entry **entry)
{
	const struct smartlcd_entry *found = NULL;

	for (size_t i = 0; i < list->count; i++) {
		if (which && !matches(&list->entries[i], which))
			continue;
		if (found)
			return slcd_fail(-ENOTUNIQ,
					 "there are several displays; name one, such as %s or %s",
					 found->fields[SMARTLCD_FIELD_NAME],
					 list->entries[i].fields[SMARTLCD_FIELD_NAME]);
		found = &list->entries[i];
	}
	if (!found && which)
		return slcd_fail(-ENODEV, "no display is called '%s'; see 'smartlcdctl list'",
				 which);
	if (!found && slcd_find_undriven(NULL))
		return -ENODEV;
	if (!found)
		return slcd_fail(-ENODEV, "no display found; check the cable of one on USB, %s",
				 "and use 'smartlcdctl attach' for one on a serial port");
	*entry = found;
	return 0;
}
