/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A local file is written beside its place and then renamed, so that a failure
 * leaves an older one as it was. Failures are a negative errno, with no message.
 */
#ifndef CTL_DRAFT_H
#define CTL_DRAFT_H

#include "common/replace.h"
#include "ctl/ctl.h"

#define DRAFT_HELP "  --overwrite          Do not keep the file that is replaced as FILE.~N~\n"

/* What becomes of a file that is replaced. One that is kept is renamed, with a warning. */
enum draft_policy {
	DRAFT_KEEP_OLD,
	/* For a result that can be made again. An earlier such result, unedited, is not kept. */
	DRAFT_KEEP_FOREIGN,
	DRAFT_OVERWRITE,
};

struct draft {
	enum draft_policy policy;
	struct slcd_replacement file;
};

bool draft_is_stdout(const char *destination);
/* Standard output, a pipe or a device, none of which can be replaced by renaming. */
bool draft_is_stream(const char *destination);
/* Copy the temporary file @from to such a one. A failure of this does have a message. */
int draft_stream(int from, const char *destination);

/* For a command whose only option is --overwrite. Returns 0 or an exit code. */
int draft_options(struct ctl *ctl, int argc, char **argv, enum draft_policy *policy);

int draft_begin(struct draft *draft, const char *destination, enum draft_policy policy);
/* Either of these ends it, whatever the result. */
int draft_finish(struct draft *draft);
void draft_discard(struct draft *draft);

/* Copy all of the file @from to @destination, be that a stream or a file. */
int draft_save(int from, const char *destination, enum draft_policy policy);

#endif
