/* SPDX-License-Identifier: GPL-2.0-only */
/* A manifest: the files that a display should hold. */
#ifndef MANIFEST_H
#define MANIFEST_H

#include "common/name-set.h"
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
	/* The place of each remote name among the files. */
	struct slcd_name_set places;
};

/* Store the path of @display's manifest (PATH_MAX bytes), or fail with -ENOENT. */
int manifest_find(const struct smartlcd_entry *display, char *path);

/* Told of a line under [upload] that is left out; smartlcd_error() says why. */
typedef void (*manifest_skip_fn)(void *context);

/*
 * Relative paths start from the directory of @text->name. It opens no file.
 * Without @skip, a bad line fails the whole manifest.
 */
int manifest_parse(struct manifest *manifest, struct slcd_text *text, manifest_skip_fn skip,
		   void *context);
int manifest_load(struct manifest *manifest, const char *path, manifest_skip_fn skip, void *context);
void manifest_free(struct manifest *manifest);

/* Return a descriptor of @file's content. @path is the manifest's, for the message. */
int manifest_open_file(const struct manifest_file *file, const char *path);

#endif
