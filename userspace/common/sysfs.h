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

/* Store the directory of the "keypad" or "touch" device of @display in @input (PATH_MAX bytes). */
bool sysfs_find_input(const char *display, const char *kind, char *input);

#endif
