/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A local file is written beside its place and then renamed, so that a failure
 * leaves an older one as it was. Failures are a negative errno, with no message.
 */
#ifndef CTL_OUTFILE_H
#define CTL_OUTFILE_H

#include "common/replace.h"
#include "ctl/ctl.h"

#define OUTFILE_HELP "  --overwrite          Do not keep the file that is replaced as FILE.~N~\n"

/* What becomes of a file that is replaced. One that is kept is renamed, with a warning. */
enum outfile_policy {
	OUTFILE_KEEP_OLD,
	/* For a result that can be made again. An earlier such result, unedited, is not kept. */
	OUTFILE_KEEP_FOREIGN,
	OUTFILE_OVERWRITE,
	/* The same, by a result that can be made again. */
	OUTFILE_REMAKE,
};

struct outfile {
	enum outfile_policy policy;
	struct slcd_replacement file;
};

bool outfile_is_stdout(const char *destination);
/* Standard output, a pipe or a device, none of which can be replaced by renaming. */
bool outfile_is_stream(const char *destination);
/* Copy the temporary file @from to such a one. A failure of this does have a message. */
int outfile_stream(int from, const char *destination);

/* Whether it is a result that can be made again, and has not been edited. */
bool outfile_is_result(const char *path);

/* For a command whose only option is --overwrite. Returns 0 or an exit code. */
int outfile_options(struct ctl *ctl, int argc, char **argv, enum outfile_policy *policy);

int outfile_begin(struct outfile *outfile, const char *destination, enum outfile_policy policy);
/* Either of these ends it, whatever the result. */
int outfile_finish(struct outfile *outfile);
void outfile_discard(struct outfile *outfile);

/* Copy all of the file @from to @destination, be that a stream or a file. */
int outfile_save(int from, const char *destination, enum outfile_policy policy);

#endif
