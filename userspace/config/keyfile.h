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

/* Hear of a bad line. @line is its start, without a comment; smartlcd_error() has the rest. */
typedef void (*keyfile_skip_fn)(void *context, char *line);

/* A missing file gives -ENOENT. Without @skip, the first bad line is a failure. */
int keyfile_read(const char *path, keyfile_fn take, keyfile_skip_fn skip, void *context);

/*
 * Set keys, given as key, value, ..., NULL, and keep every other line. The file
 * and its directories are made if need be. It keeps its owner, its mode and its links.
 */
int keyfile_update(const char *path, const char *const *pairs);

#endif
