// SPDX-License-Identifier: GPL-2.0-only
/* The decoders of replies and reports. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "lib/catalog/catalog.h"
#include "host.h"

/* The model and its traits, then the number of a command, which is also the code of a report. */
#define HEADER 2

static void check_and_free(struct smartlcd_reply *reply)
{
	for (size_t i = 0; i < reply->count; i++)
		require_printable(reply->values[i].text);
	smartlcd_reply_free(reply);
}

static void replies(struct input *input)
{
	const uint8_t *data = input->data;
	size_t size = input->size;
	static const char *const models[] = { "cfa835", "cfa039a0", "glk", "pdscreen" };
	const struct slcd_command *command;
	struct slcd_reports reports = {};
	struct smartlcd_reply *reply;
	struct slcd_target target;

	if (size < HEADER || slcd_target_of_model(&target, models[data[0] % ARRAY_SIZE(models)]))
		return;
	command = slcd_catalog_get(&target, data[1]);
	if (command && !slcd_reply_decode(command, data + HEADER, size - HEADER, &reply))
		check_and_free(reply);

	target.traits = data[0];
	for (size_t at = HEADER; at < size;) {
		struct smartlcd_report report = { .code = data[1] };

		report.length = MIN(size - at, sizeof(report.data));
		memcpy(report.data, data + at, report.length);
		at += report.length;
		slcd_reports_add(&reports, &report);
		while (slcd_reports_take(&reports, &target, &reply) > 0)
			check_and_free(reply);
	}
}

FUZZ_TARGET("replies", replies)
