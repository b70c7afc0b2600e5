// SPDX-License-Identifier: GPL-2.0-only
/* Lists of any length. */
#include <fnmatch.h>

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

void *list_grow(void *items, size_t count, size_t size)
{
	return or_die(slcd_grow(items, count, size));
}

int names_match(const struct names *patterns, const char *name)
{
	for (size_t i = 0; i < patterns->count; i++)
		if (!fnmatch(patterns->items[i], name, 0))
			return (int)i;
	return -1;
}
