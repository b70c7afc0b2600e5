/* SPDX-License-Identifier: GPL-2.0-only */
/* A manifest: the files that a display should hold. */
#ifndef MANIFEST_H
#define MANIFEST_H

#include "common/text.h"
#include "lib/smartlcd.h"

#define MANIFEST_DIR "/etc/smartlcd"

struct manifest_file {
	char *remote;
	/* Resolved against the manifest's directory. */
	char *local;
	unsigned int line;
	/* An earlier line that gave the same remote name and so has no effect, or 0. */
	unsigned int overrides;
};

/* The warning for that. It takes the manifest's path, and line, remote and overrides. */
#define MANIFEST_OVERRIDE "%s:%u: %s is also given on line %u, which is ignored"

struct manifest {
	struct manifest_file *files;
	size_t count;
};

/* Store the path of @display's manifest (PATH_MAX bytes), or fail with -ENOENT. */
int manifest_find(const struct smartlcd_entry *display, char *path);

/* Relative paths start from the directory of @text->name. It opens no file. */
int manifest_parse(struct manifest *manifest, struct slcd_text *text);
int manifest_load(struct manifest *manifest, const char *path);
void manifest_free(struct manifest *manifest);

/* Return a descriptor of @file's content. @path is the manifest's, for the message. */
int manifest_open_file(const struct manifest_file *file, const char *path);

#endif
