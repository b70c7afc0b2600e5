/* SPDX-License-Identifier: GPL-2.0-only */
/* The files of one "put", each open and with its name on the module. */
#ifndef CTL_FILE_LIST_H
#define CTL_FILE_LIST_H

#include <stdbool.h>
#include <stddef.h>

struct listed_file {
	char *local, *remote;
	int fd;
};

struct file_list {
	/* The module's files have numbers for names, so "3.png" stands for "3". */
	bool numbered;
	/* Names that differ only in case are those of different files. */
	bool heeds_case;
	struct listed_file *files;
	size_t count;
};

/*
 * Add the file @local as @remote, or under its own name if @remote is a directory. Of a
 * folder, add all that is in it, below @remote. A failure is in smartlcd_error().
 */
int file_list_add(struct file_list *list, const char *local, const char *remote);
void file_list_free(struct file_list *list);

#endif
