// SPDX-License-Identifier: LGPL-2.1-or-later
/* From the bytes of a reply or a report to named values. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "catalog.h"

/* What I2C reads once the module has nothing more to say. */
#define IDLE_BYTE 0xff

static int64_t read_number(const struct slcd_field *field, const uint8_t *data)
{
	unsigned int bits = field->bits ? field->bits : 8 * field->size;
	int64_t value = 0;

	for (size_t i = 0; i < field->size; i++)
		value |= (int64_t)data[i] << (8 * i);
	value = value >> field->shift & ((INT64_C(1) << bits) - 1);
	if (field->min < 0 && !field->bias && value >= (INT64_C(1) << bits) / 2)
		value -= INT64_C(1) << bits;
	return value - field->bias;
}

static double scaled(const struct slcd_value *value)
{
	return (double)value->number / MAX(value->field->divisor, 1);
}

static void print_number(FILE *out, const struct slcd_value *value)
{
	const struct slcd_field *field = value->field;
	int64_t rest = value->number;
	const char *separator = "";

	slcd_for_each_name(name, field) {
		if (field->type == SLCD_CHOICE && name.value == rest) {
			fputs(name.text, out);
			return;
		}
		if (field->type == SLCD_FLAGS && rest >> name.value & 1) {
			fprintf(out, "%s%s", separator, name.text);
			rest &= ~(INT64_C(1) << name.value);
			separator = ",";
		}
	}
	if (field->type == SLCD_COLOUR)
		fprintf(out, "0x%0*" PRIx64, 2 * field->size, rest);
	else if (field->type != SLCD_FLAGS)
		fprintf(out, "%.10g", scaled(value));
	else if (rest)
		fprintf(out, "%s0x%" PRIx64, separator, rest);
	else if (!value->number)
		fputs("none", out);
}

/* With the escapes that an argument takes, so that nothing is lost or acts on a terminal. */
static void print_string(FILE *out, const struct slcd_value *value)
{
	const char *text = (const char *)value->bytes.data, *end = text + value->bytes.size;

	while (text < end) {
		uint32_t code = 0;
		size_t size = slcd_utf8_decode(text, end - text, &code);
		bool plain = size && code >= ' ' &&
			     (code < 0x7f || (code >= 0xa0 && value->field->type == SLCD_TEXT));

		if (value->field->type == SLCD_BYTES) {
			fprintf(out, "%02x", (uint8_t)*text++);
		} else if (!plain) {
			fprintf(out, "\\x%02x", (uint8_t)*text++);
		} else {
			fprintf(out, "%s%.*s", code == '\\' || code == '"' ? "\\" : "", (int)size,
				text);
			text += size;
		}
	}
}

static int add_value(struct smartlcd_reply *reply, const struct slcd_field *field,
		     const uint8_t *data, size_t size)
{
	struct slcd_value *value = &reply->values[reply->count++];
	size_t unused;
	FILE *out;

	value->field = field;
	value->bytes = (struct slcd_bytes){ .data = calloc(1, size + 1), .size = size };
	out = value->bytes.data ? open_memstream(&value->text, &unused) : NULL;
	if (!out)
		return slcd_no_memory();
	memcpy(value->bytes.data, data, size);
	if (slcd_is_string(field)) {
		print_string(out, value);
	} else {
		value->number = read_number(field, data);
		print_number(out, value);
	}
	return fclose(out) ? slcd_no_memory() : 0;
}

static size_t text_length(const uint8_t *data, size_t size)
{
	size_t length = 0;

	while (length < size && data[length] && data[length] != IDLE_BYTE)
		length++;
	return length;
}

static int add_values(struct smartlcd_reply *reply, const uint8_t *data, size_t size)
{
	const struct slcd_command *command = reply->command;
	size_t at = 0, length = SIZE_MAX;

	slcd_for_each_field(field, command->reply) {
		size_t take = field->size;
		int err = 0;

		if (field->joined)
			at -= take;
		if (field->cut && at == size)
			break;
		if (slcd_is_string(field))
			take = length != SIZE_MAX ? length :
			       MAX((size_t)field->min, MIN(size - at, (size_t)field->max));
		if (take > size - at)
			return -EPROTO;

		if (field->type == SLCD_LENGTH)
			length = read_number(field, data + at);
		else if (field->name)
			err = add_value(reply, field, data + at,
					field->terminated ? text_length(data + at, take) : take);
		if (err)
			return err;
		at += take;
	}
	return command->mismatch && at != size ? -EPROTO : 0;
}

int slcd_reply_decode(const struct slcd_command *command, const uint8_t *data, size_t size,
		      struct smartlcd_reply **result)
{
	struct smartlcd_reply *reply = calloc(1, sizeof(*reply));
	int err;

	if (!reply)
		return slcd_no_memory();
	reply->command = command;
	err = add_values(reply, data, size);
	if (err == -EPROTO)
		slcd_set_error("%s", command->mismatch ?: "the module's reply is too short");
	if (err)
		smartlcd_reply_free(reply);
	else
		*result = reply;
	return err;
}

void smartlcd_reply_free(struct smartlcd_reply *reply)
{
	for (size_t i = 0; reply && i < reply->count; i++) {
		free(reply->values[i].bytes.data);
		free(reply->values[i].text);
	}
	free(reply);
}

const char *smartlcd_reply_name(const struct smartlcd_reply *reply)
{
	return reply->command->name;
}

const char *smartlcd_reply_field(const struct smartlcd_reply *reply, size_t index)
{
	return index < reply->count ? reply->values[index].field->name : NULL;
}

static const struct slcd_value *find(const struct smartlcd_reply *reply, const char *field)
{
	for (size_t i = 0; i < reply->count; i++)
		if (slcd_is_named(reply->values[i].field->name, field, strlen(field)))
			return &reply->values[i];
	return NULL;
}

const char *smartlcd_reply_text(const struct smartlcd_reply *reply, const char *field)
{
	const struct slcd_value *value = find(reply, field);

	return value ? value->text : NULL;
}

int smartlcd_reply_number(const struct smartlcd_reply *reply, const char *field, double *number)
{
	const struct slcd_value *value = find(reply, field);

	if (!value || slcd_is_string(value->field))
		return slcd_fail(-EINVAL, "%s gives no number called %s", reply->command->name,
				 field);
	*number = scaled(value);
	return 0;
}

uint32_t slcd_reply_u32(const struct smartlcd_reply *reply, const char *field)
{
	double number = 0;

	smartlcd_reply_number(reply, field, &number);
	return (uint32_t)number;
}

const void *smartlcd_reply_data(const struct smartlcd_reply *reply, const char *field, size_t *size)
{
	const struct slcd_value *value = find(reply, field);

	*size = value ? value->bytes.size : 0;
	return value ? value->bytes.data : NULL;
}
