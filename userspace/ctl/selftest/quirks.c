// SPDX-License-Identifier: GPL-2.0-only
/* Trying the driver's quirks out. */
#include "common/sysfs.h"
#include "selftest.h"

bool has_quirk(const struct selftest *test, const char *quirk)
{
	return slcd_is_among(quirk, test->quirks, " ");
}

int set_quirk(struct selftest *test, const char *quirk, bool on)
{
	char list[sizeof(test->quirks) + 32], *end = stpcpy(list, on ? quirk : "");
	int err;

	for (char *rest = strdupa(test->quirks), *word; (word = strsep(&rest, " "));)
		if (strcmp(word, quirk) != 0)
			end += sprintf(end, " %s", word);
	err = sysfs_write(test->syspath, "quirks", list) ?:
	      sysfs_read(test->syspath, "quirks", test->quirks, sizeof(test->quirks));
	return err ? slcd_fail(err, "cannot change the quirk %s: %s", quirk, strerror(-err)) : 0;
}
