// SPDX-License-Identifier: GPL-2.0-only
/* How the display is connected, and how fast and sound that is. */
#include <limits.h>
#include <stdlib.h>
#include <sys/param.h>

#include "common/sysfs.h"
#include "selftest.h"

#define MEASURE_MS	500
#define LEAST_ROUNDS	3
#define MAX_ECHO	124

/* Repeat @line for a while. Its reply's first field must always be @expected, or the same. */
static int time_command(struct selftest *test, const char *line, const char *expected, double *ms)
{
	struct smartlcd_reply *first __cleanup(slcd_drop_reply) = NULL;
	int64_t start = slcd_now_ms();
	int rounds;

	for (rounds = 0; rounds < LEAST_ROUNDS || slcd_now_ms() - start < MEASURE_MS; rounds++) {
		struct smartlcd_reply *later __cleanup(slcd_drop_reply) = NULL;
		int err = smartlcd_display_sendf(test->display, rounds ? &later : &first, "%s", line);

		if (err)
			return err;
		if (strcmp((later ?: first)->values->text, expected ?: first->values->text) != 0)
			return slcd_fail(-EIO, "reply %d came back damaged; check the cable", rounds + 1);
	}
	*ms = (double)(slcd_now_ms() - start) / rounds;
	return 0;
}

void check_link(struct selftest *test, const char *small, const char *large, const char *expected,
		size_t bytes)
{
	double ms = 0;

	if (!failed(test, "round-trip", time_command(test, small, NULL, &ms)))
		note(test, "round-trip", VERDICT_OK, "%.1f ms", ms);
	if (!large)
		note(test, "throughput", VERDICT_SKIPPED, "this firmware has no echo");
	else if (!failed(test, "throughput", time_command(test, large, expected, &ms)))
		note(test, "throughput", VERDICT_OK,
		     "%.0f bytes/s, one command at a time; the link's nominal rate is %u",
		     (double)bytes * 1000 / ms, test->info->link_rate);
}

void check_echo(struct selftest *test, const char *small, const char *echo, size_t size)
{
	char line[16 + 2 * MAX_ECHO];
	char *data = line + snprintf(line, sizeof(line), "%s ", echo);

	/* Counting down from 0xff takes in the bytes that fill an idle bus or start a command. */
	for (size_t i = 0; i < MIN(size, MAX_ECHO); i++)
		snprintf(data + 2 * i, 3, "%02x", (uint8_t)(i % 2 ? i / 2 : UINT8_MAX - i / 2));
	check_link(test, small, line, data, 2 * MIN(size, MAX_ECHO));
}

long check_usb(struct selftest *test)
{
	char path[PATH_MAX], vendor[8], product[8], name[128], *slash;

	if (!realpath(test->syspath, path))
		return -1;
	while ((slash = strrchr(path, '/')) && sysfs_read(path, "idVendor", vendor, sizeof(vendor)))
		*slash = '\0';
	if (!slash)
		return -1;
	sysfs_read(path, "idProduct", product, sizeof(product));
	sysfs_read(path, "product", name, sizeof(name));
	note(test, "usb-id", VERDICT_OK, "%s:%s, \"%s\"", vendor, product, name);
	return strtol(product, NULL, 16);
}
