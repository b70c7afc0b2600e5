/* SPDX-License-Identifier: GPL-2.0-only */
/* The files of one "put", each open and with its name on the module. */
#ifndef CTL_PARCEL_H
#define CTL_PARCEL_H

#include <stdbool.h>
#include <stddef.h>

struct parcel_file {
	char *local, *remote;
	int fd;
};

struct parcel {
	/* The module's files have numbers for names, so "3.png" stands for "3". */
	bool numbered;
	/* Names that differ only in case are those of different files. */
	bool heeds_case;
	struct parcel_file *files;
	size_t count;
};

/*
 * Add the file @local as @remote, or under its own name if @remote is a directory. Of a
 * folder, add all that is in it, below @remote. A failure is in smartlcd_error().
 */
int parcel_add(struct parcel *parcel, const char *local, const char *remote);
void parcel_free(struct parcel *parcel);

#endif
