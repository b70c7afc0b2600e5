// SPDX-License-Identifier: GPL-2.0-only
/* Trying the driver's quirks out. */
#include "common/sysfs.h"
#include "selftest.h"

static const char *find_quirk(const char *list, const char *quirk)
{
	size_t length = strlen(quirk);

	for (const char *at = list; (at = strstr(at, quirk)); at++)
		if ((at == list || at[-1] == ' ') && (!at[length] || at[length] == ' '))
			return at;
	return NULL;
}

bool has_quirk(const struct selftest *test, const char *quirk)
{
	return find_quirk(test->quirks, quirk);
}

int set_quirk(struct selftest *test, const char *quirk, bool on)
{
	const char *at = find_quirk(test->quirks, quirk);
	char list[sizeof(test->quirks) + 32];
	int err;

	if (at && !on)
		snprintf(list, sizeof(list), "%.*s%s", (int)(at - test->quirks), test->quirks,
			 at + strlen(quirk));
	else
		snprintf(list, sizeof(list), "%s %s", test->quirks, on ? quirk : "");
	err = sysfs_write(test->syspath, "quirks", list) ?:
	      sysfs_read(test->syspath, "quirks", test->quirks, sizeof(test->quirks));
	return err ? slcd_fail(err, "cannot change the quirk %s: %s", quirk, strerror(-err)) : 0;
}
