/* SPDX-License-Identifier: GPL-2.0-only */
/* What the file commands share: requests to smartlcdd, local files and the progress bar. */
#ifndef TRANSFER_H
#define TRANSFER_H

#include "ctl/ctl.h"

/* These two return 0, or an exit code after reporting. The first sets @ctl->service. */
int transfer_prepare(struct ctl *ctl);
/* Call with the @result of each request. */
int transfer_report(struct ctl *ctl, int result);

/* Return a regular file that has the content of @path ("-" is standard input), or -errno. */
int local_open(const char *path);
const char *local_temporary_directory(void);
/* Return a nameless file there, or -errno. */
int local_temporary_file(void);
/* Whether the file @fd begins with all of the file @start. */
bool local_includes(int fd, int start);
/* Copy from the offset of @from to its end. The paths are for messages. */
int local_stream(int from, const char *from_path, int to, const char *to_path);
/* What follows the last slash of either kind, or the drive letter. */
const char *local_base_name(const char *path);
/* Whether these name two local files that a shell could have matched with one pattern. */
bool local_are_matches(const char *first, const char *second);
/* Store @destination in @name (PATH_MAX bytes); a directory gets the base name of @source. */
const char *local_complete_name(char *name, const char *destination, const char *source);

/* On standard error, if that is a terminal. @done of 0 starts the clock. */
void progress_show(const char *verb, const char *name, uint64_t done, uint64_t total);
void progress_clear(void);
/* Write a size such as "1.5 MB" into @text, and return that. */
#define SIZE_TEXT 16
const char *format_size(char *text, uint64_t bytes);

#endif
