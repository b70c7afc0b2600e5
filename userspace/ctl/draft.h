/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A local file is written beside its place and then renamed, so that a failure
 * leaves an older one as it was. Failures are a negative errno, with no message.
 */
#ifndef CTL_DRAFT_H
#define CTL_DRAFT_H

#include <limits.h>

struct draft {
	int fd;
	char path[PATH_MAX];
	char destination[PATH_MAX];
};

int draft_begin(struct draft *draft, const char *destination);
/* Either of these ends it, whatever the result. */
int draft_finish(struct draft *draft);
void draft_discard(struct draft *draft);

#endif
