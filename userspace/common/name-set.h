/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A set of names, each with a number, in which a search takes logarithmic time. */
#ifndef SLCD_NAME_SET_H
#define SLCD_NAME_SET_H

#include <sys/types.h>

#include "util.h"

/* Zeroed, it is empty. */
struct slcd_name_set {
	void *root;
	size_t count;
};

/*
 * Add a copy of @name with @number, unless the name is there. Return the number that it has in
 * the set, or -ENOMEM. Names that are given with @any_case match whatever their ASCII letters' case.
 */
ssize_t slcd_name_set_add(struct slcd_name_set *set, const char *name, bool any_case, size_t number);
/* Return the number of @name, or -ENOENT. It sets no message. */
ssize_t slcd_name_set_find(const struct slcd_name_set *set, const char *name, bool any_case);
void slcd_name_set_clear(struct slcd_name_set *set);

#endif
