// SPDX-License-Identifier: LGPL-2.1-or-later
/* A set of names, in the C library's balanced tree. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "name-set.h"

struct member {
	const char *name;
	bool any_case;
	size_t number;
	char copy[];
};

static int compare(const void *left, const void *right)
{
	const struct member *a = left, *b = right;

	if (a->any_case != b->any_case)
		return a->any_case - b->any_case;
	return a->any_case ? strcasecmp(a->name, b->name) : strcmp(a->name, b->name);
}

ssize_t slcd_name_set_find(const struct slcd_name_set *set, const char *name, bool any_case)
{
	const struct member key = { .name = name, .any_case = any_case };
	struct member **found = tfind(&key, &set->root, compare);

	return found ? (ssize_t)(*found)->number : -ENOENT;
}

ssize_t slcd_name_set_add(struct slcd_name_set *set, const char *name, bool any_case, size_t number)
{
	ssize_t known = slcd_name_set_find(set, name, any_case);
	size_t size = strlen(name) + 1;
	struct member *member;

	if (known >= 0)
		return known;
	member = malloc(sizeof(*member) + size);
	if (!member)
		return slcd_no_memory();
	member->name = memcpy(member->copy, name, size);
	member->any_case = any_case;
	member->number = number;
	if (!tsearch(member, &set->root, compare)) {
		free(member);
		return slcd_no_memory();
	}
	set->count++;
	return (ssize_t)number;
}

void slcd_name_set_clear(struct slcd_name_set *set)
{
	tdestroy(set->root, free);
	*set = (struct slcd_name_set){};
}
