// SPDX-License-Identifier: GPL-2.0-only
/* Lists of any length. */
#include <fnmatch.h>
#include <string.h>

#include "ctl/ctl.h"
#include "list.h"

void *or_die(void *memory)
{
	if (!memory) {
		ctl_warn("out of memory");
		exit(CTL_EXIT_FAILURE);
	}
	return memory;
}

/* The room is always a power of two, so it need not be stored. */
void *list_grow(void *items, size_t count, size_t size)
{
	if (!(count & (count - 1)))
		items = or_die(reallocarray(items, count ? 2 * count : 1, size));
	memset((char *)items + count * size, 0, size);
	return items;
}

int names_match(const struct names *patterns, const char *name)
{
	for (size_t i = 0; i < patterns->count; i++)
		if (!fnmatch(patterns->items[i], name, 0))
			return (int)i;
	return -1;
}
