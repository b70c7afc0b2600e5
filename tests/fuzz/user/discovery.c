// SPDX-License-Identifier: GPL-2.0-only
/* In place of discovery: there is one display. */
#include <string.h>

#include "host.h"

int smartlcd_list_new(struct smartlcd_list **list)
{
	*list = NULL;
	return 0;
}

void smartlcd_list_free(struct smartlcd_list *list)
{
	(void)list;
}

int smartlcd_list_find(const struct smartlcd_list *list, const char *which,
		       const struct smartlcd_entry **entry)
{
	(void)list;
	/* Discovery would follow a path, with the daemon's privileges. */
	require(!which || !strchr(which, '/'));
	*entry = NULL;
	return which && strcmp(which, DISPLAY_ID) ? slcd_fail(-ENODEV, "no %s", which) : 0;
}

const char *smartlcd_entry_get(const struct smartlcd_entry *entry, enum smartlcd_field field)
{
	(void)entry;
	if (field == SMARTLCD_FIELD_DEVNODE)
		return "/dev/null";
	return field == SMARTLCD_FIELD_MODEL ? display_model() : DISPLAY_ID;
}
