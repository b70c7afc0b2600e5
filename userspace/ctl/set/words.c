// SPDX-License-Identifier: GPL-2.0-only
/* Reading and changing one field of a module's record. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "set.h"

int job_append(struct job *job, const char *format, ...)
{
	size_t used = strlen(job->text);
	va_list args;

	va_start(args, format);
	vsnprintf(job->text + used, sizeof(job->text) - used, format, args);
	va_end(args);
	return 0;
}

int job_query(struct job *job, const char *prefix, struct smartlcd_reply **reply)
{
	return smartlcd_display_sendf(job->display, reply, "%s-get %s", job->setting->command,
				      prefix);
}

int record_read(struct job *job, const char *prefix, const char *field)
{
	struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
	const char *text;
	int err = job_query(job, prefix, &reply);

	if (err)
		return err;
	text = smartlcd_reply_text(reply, field);
	return text ? job_print(job, "%s", text) : slcd_fail(-EPROTO, "the module's reply is short");
}

/* A list may be typed with commas, spaces or both. */
static int append_value(struct job *job, const char *value)
{
	while (*value) {
		size_t length = strcspn(value, ", ");

		job_append(job, "%.*s", (int)length, value);
		value += length + strspn(value + length, ", ");
		if (*value)
			job_append(job, ",");
	}
	return 0;
}

int record_compose(struct job *job, const char *prefix, const char *field, const char *value)
{
	struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
	const char *name, *unknown;
	int err = job_query(job, prefix, &reply);

	if (err)
		return err;
	job_print(job, "%s %s", job->setting->command, prefix);
	for (size_t i = 0; (name = smartlcd_reply_field(reply, i)); i++)
		if (strcmp(name, field) != 0)
			job_append(job, " %s=%s", name, smartlcd_reply_text(reply, name));
	job_append(job, " %s=", field);

	/* A list ends with the bits that have no name, as a number. They stay as they are. */
	unknown = smartlcd_reply_text(reply, field);
	unknown = unknown && job->setting->kind == SETTING_LIST ? strstr(unknown, "0x") : NULL;
	if (!unknown || strcmp(value, "none") != 0)
		append_value(job, value);
	if (unknown)
		job_append(job, "%s%s", strcmp(value, "none") ? "," : "", unknown);
	return 0;
}

int field_read(struct job *job)
{
	return record_read(job, "", job->setting->field);
}

int field_compose(struct job *job)
{
	return record_compose(job, "", job->setting->field, job->value);
}

int plain_compose(struct job *job)
{
	job_print(job, "%s ", job->setting->command);
	return append_value(job, job->value);
}
