/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A backup is a header of one line and a module's image of its file system. */
#ifndef SLCD_BACKUP_H
#define SLCD_BACKUP_H

#include "common/span.h"

#define SLCD_BACKUP_HEADER 64

/*
 * Make a backup of @fd, in which @image starts at SLCD_BACKUP_HEADER; what follows
 * it is cut off. @layout is one word for the modules that can take this image.
 */
int slcd_backup_seal(const struct slcd_span *image, const char *layout);

/* Check @backup through and through, and find its @image. */
int slcd_backup_open(const struct slcd_span *backup, const char *layout, struct slcd_span *image);

#endif
