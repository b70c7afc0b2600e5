/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A local file is written beside its place and then renamed, so that a failure
 * leaves an older one as it was. Failures are a negative errno, with no message.
 */
#ifndef CTL_DRAFT_H
#define CTL_DRAFT_H

#include <limits.h>
#include <stdbool.h>

struct draft {
	int fd;
	char path[PATH_MAX];
	char destination[PATH_MAX];
};

bool draft_is_stdout(const char *destination);
/* Standard output, a pipe or a device, none of which can be replaced by renaming. */
bool draft_is_stream(const char *destination);
/* Copy the temporary file @from to such a one. A failure of this does have a message. */
int draft_stream(int from, const char *destination);

int draft_begin(struct draft *draft, const char *destination);
/* Either of these ends it, whatever the result. */
int draft_finish(struct draft *draft);
void draft_discard(struct draft *draft);

#endif
