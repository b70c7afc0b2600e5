/* SPDX-License-Identifier: GPL-2.0-only */
/* What put and sync share. The functions return 0, or an exit code after reporting. */
#ifndef CTL_UPLOAD_H
#define CTL_UPLOAD_H

#include "ctl/converter.h"
#include "transfer.h"

/* All of @target but the remote name. */
int upload_target(struct ctl *ctl, struct convert_target *target);
/* @remedy ends the warning if converting would help. */
void upload_warn_if_unusable(const struct convert_target *target, int fd, const char *local,
			     const char *remedy);
/* Whether that could warn only of what it finds by decoding the file, which is slow. */
bool upload_looks_usable(const struct convert_target *target, int fd, const char *local);
/*
 * Send @count files and print the fate of each. One that is refused does not stop the rest.
 * @written, unless it is NULL, gets true for each file that may have been written.
 */
int upload_send(struct ctl *ctl, size_t count, smartlcd_source_fn source, void *context,
		bool *written);

#endif
