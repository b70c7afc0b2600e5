/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Replacing a file in one step: the new one is written beside it, and then renamed.
 * These return a negative errno and leave smartlcd_error() alone.
 */
#ifndef SLCD_REPLACE_H
#define SLCD_REPLACE_H

#include <limits.h>
#include <stddef.h>
#include <sys/types.h>

/*
 * In place of a mode, for a file that a user has named or made. It keeps its owner and its
 * permissions, and a link to it stays. A new one gets the mode that the umask leaves.
 */
#define SLCD_USERS_FILE 0

struct slcd_replacement {
	/* Of the new file. */
	int fd;
	char temporary[PATH_MAX];
	/* The file that is replaced. */
	char path[PATH_MAX];
};

int slcd_replace_begin(struct slcd_replacement *file, const char *path, mode_t mode);
/* Either of these ends it, whatever the result. */
int slcd_replace_finish(struct slcd_replacement *file);
void slcd_replace_cancel(struct slcd_replacement *file);

/* All of the above. */
int slcd_replace_file(const char *path, mode_t mode, const void *data, size_t size);

#endif
