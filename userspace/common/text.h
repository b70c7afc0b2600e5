/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The reader for every text file that users write: UTF-8, with or without a byte-order
 * mark, and with LF, CRLF or CR. A comment may hold any bytes, so it is for the caller
 * to check the rest of a line.
 */
#ifndef SLCD_TEXT_H
#define SLCD_TEXT_H

#include "util.h"

#define SLCD_TEXT_MAX (4 << 20)

struct slcd_text {
	/* For messages. It is the caller's string, which must outlive the reader. */
	const char *name;
	/* The number of the line that slcd_text_next() gave last, from 1. */
	unsigned int line;
	char *data;
	char *next;
};

/* After a failure there is nothing to close. */
int slcd_text_open(struct slcd_text *text, const char *path);
int slcd_text_from_memory(struct slcd_text *text, const char *name, const void *data, size_t size);
void slcd_text_close(struct slcd_text *text);

/* The next line, trimmed, or NULL at the end. It is writable and lasts until the close. */
char *slcd_text_next(struct slcd_text *text);

/* Cut blanks, no-break spaces among them, from both ends in place. */
char *slcd_text_trim(char *string);

/* Fail unless @string is UTF-8. */
int slcd_text_check(const char *string);

/* Yield -EINVAL, with "NAME:LINE: " in front of the message. */
#define slcd_text_fail(text, format, ...) \
	slcd_fail(-EINVAL, "%s:%u: " format, (text)->name, (text)->line, ##__VA_ARGS__)

#endif
