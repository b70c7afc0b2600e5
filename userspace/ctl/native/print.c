// SPDX-License-Identifier: GPL-2.0-only
/* Replies and events, for people and as JSON. */
#include <stdio.h>
#include <string.h>

#include "native.h"

static void json_value(const struct slcd_value *value)
{
	const struct slcd_field *field = value->field;
	const char *raw = (const char *)value->bytes.data;

	if (field->type == SLCD_FLAGS) {
		json_array(field->name);
		slcd_for_each_name(name, field)
			if (value->number >> name.value & 1)
				json_string(NULL, name.text);
		json_end();
	} else if (field->divisor) {
		json_double(field->name, (double)value->number / field->divisor);
	} else if (field->type == SLCD_NUMBER || field->type == SLCD_COLOUR) {
		json_int(field->name, value->number);
	} else if (field->type == SLCD_TEXT && strlen(raw) == value->bytes.size) {
		json_string(field->name, raw);
	} else {
		json_string(field->name, value->text);
	}
}

void native_print_line(const struct ctl *ctl, const char *kind, const char *name,
		       const struct smartlcd_reply *reply)
{
	if (ctl->json) {
		json_object(NULL);
		json_string(kind, name);
		for (size_t i = 0; i < reply->count; i++)
			json_value(&reply->values[i]);
		json_end();
		return;
	}
	fputs(name, stdout);
	for (size_t i = 0; i < reply->count; i++) {
		const struct slcd_value *value = &reply->values[i];
		const char *quote = strchr(value->text, ' ') ? "\"" : "";

		printf(" %s=%s%s%s", value->field->name, quote, value->text, quote);
	}
	putchar('\n');
	fflush(stdout);
}

void native_print_fields(const struct smartlcd_reply *reply)
{
	for (size_t i = 0; i < reply->count; i++)
		printf("%s: %s\n", reply->values[i].field->name, reply->values[i].text);
	fflush(stdout);
}
