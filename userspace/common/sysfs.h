/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Attributes in sysfs. These return a negative errno and leave smartlcd_error() alone. */
#ifndef SLCD_SYSFS_H
#define SLCD_SYSFS_H

#include <stdbool.h>
#include <stddef.h>

/* @value gets the first line, or "" after a failure. */
int sysfs_read(const char *directory, const char *name, char *value, size_t size);
/* 0 after a failure. */
unsigned int sysfs_read_number(const char *directory, const char *name);
int sysfs_write(const char *directory, const char *name, const char *value);

/*
 * Call @each with the devices of @subsystem below @parent whose names match @pattern, parents
 * first, until it returns true. Returns whether it did. A NULL @subsystem is any.
 */
struct udev_device;
bool sysfs_each_child(const char *parent, const char *subsystem, const char *pattern,
		      bool (*each)(struct udev_device *child, void *context), void *context);
/* Store the node of the first of those that has one in @node (PATH_MAX bytes). */
bool sysfs_find_node(const char *parent, const char *subsystem, const char *pattern, char *node);

/* Store the directory of the "keypad" or "touch" device of @display in @input (PATH_MAX bytes). */
bool sysfs_find_input(const char *display, const char *kind, char *input);

#endif
