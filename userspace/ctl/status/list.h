/* SPDX-License-Identifier: GPL-2.0-only */
/* Lists of any length. Without memory the program ends, since half a list would mislead. */
#ifndef CTL_STATUS_LIST_H
#define CTL_STATUS_LIST_H

#include <stdlib.h>

#include "common/util.h"

/* NOLINTBEGIN(bugprone-macro-parentheses, bugprone-sizeof-expression): items can be pointers */

/* The members of a list of @type. All zeros is an empty one. */
#define LIST_OF(type) type *items; size_t count

/* Yields a new last item, all zeros. The others may have moved. */
#define list_add(list) ({								\
	__typeof__(list) list__ = (list);						\
	list__->items = list_grow(list__->items, list__->count, sizeof(*list__->items));	\
	&list__->items[list__->count++];						\
})

#define list_clear(list) ({			\
	__typeof__(list) list__ = (list);	\
	free(list__->items);			\
	list__->items = NULL;			\
	list__->count = 0;			\
})

#define list_for_each(item, list)						\
	for (__typeof__(*(list)->items) *item = (list)->items;			\
	     item && (size_t)(item - (list)->items) < (list)->count; item++)

/* NOLINTEND(bugprone-macro-parentheses, bugprone-sizeof-expression) */

struct names {
	LIST_OF(char *);
};

void *list_grow(void *items, size_t count, size_t size);
/* Returns @memory, unless that is NULL. */
void *or_die(void *memory) __attribute__((__returns_nonnull__));

/* The place of the first of the shell's @patterns that @name matches, or -1. */
int names_match(const struct names *patterns, const char *name);

#endif
