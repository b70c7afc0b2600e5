/* SPDX-License-Identifier: GPL-2.0-only */
/* Text that is longer than its room, which is in cells. */
#ifndef CTL_STATUS_LABELS_H
#define CTL_STATUS_LABELS_H

#include "page.h"

/* Return how many cells of @text go on its first line, and move it on to the next. */
int label_take_line(const char **text, int room);
/* @label, with its middle left out if need be. It is from malloc(). */
char *label_shorten(const char *label, int room);
/* Whether the rows' labels can be shortened, and still be told apart. */
bool labels_can_shorten(const struct row *rows, const struct row *end, int room);

#endif
