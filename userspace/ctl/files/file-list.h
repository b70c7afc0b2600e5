/* SPDX-License-Identifier: GPL-2.0-only */
/* The files of one "put", each with its name on the module. */
#ifndef CTL_FILE_LIST_H
#define CTL_FILE_LIST_H

#include "common/name-set.h"
#include "common/span.h"

struct listed_file {
	char *local, *remote;
	/* Where it waits: open as @fd, or else as @copy in the spool, or else at @local. */
	int fd;
	bool spooled;
	struct slcd_span copy;
};

struct file_list {
	/* The module's files have numbers for names, so "3.png" stands for "3". */
	bool numbered;
	/* Names that differ only in case are those of different files. */
	bool heeds_case;
	struct listed_file *files;
	size_t count;
	/* The first file of each remote name. */
	struct slcd_name_set remotes;
	/* A nameless file, or one with a negative descriptor. */
	struct slcd_span spool;
};

#define FILE_LIST_INIT { .spool.fd = -1 }

/*
 * Add the file @local as @remote, or under its own name if @remote is a directory. Of a
 * folder, add all that is in it, below @remote. A failure is in smartlcd_error().
 */
int file_list_add(struct file_list *list, const char *local, const char *remote);
/* Return a descriptor of the content of @file, which the caller closes. */
int file_list_open(const struct listed_file *file);
/* Make @fd, which this takes over, the content of @file. */
int file_list_keep(struct file_list *list, struct listed_file *file, int fd);
void file_list_free(struct file_list *list);

#endif
