/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Configuration files of "key = value" lines and # comments. The key "version"
 * names the format and is 1 if absent. Failures are in smartlcd_error().
 */
#ifndef KEYFILE_H
#define KEYFILE_H

#include "common/util.h"

#ifndef KEYFILE_DIR
#define KEYFILE_DIR "/etc/smartlcd"
#endif

/* The value of this key is for a shell, which has its own idea of #, ; and quotes. */
#define KEYFILE_COMMAND_KEY "run"

/* Take one setting, with @key in lower case. Fail through slcd_fail(). */
typedef int (*keyfile_fn)(void *context, const char *key, const char *value);

/* A missing file gives -ENOENT. */
int keyfile_read(const char *path, keyfile_fn take, void *context);

/*
 * Set keys, given as key, value, ..., NULL, and keep every other line. The file
 * and its directories are made if need be, and it is replaced atomically.
 */
int keyfile_update(const char *path, const char *const *pairs);

/* Parse a decimal number, which is called @what in the message. */
int keyfile_number(const char *what, const char *text, unsigned int min, unsigned int max,
		   unsigned int *number);

#endif
