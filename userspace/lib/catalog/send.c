// SPDX-License-Identifier: LGPL-2.1-or-later
/* The catalogue on an open display: commands by name, and decoded events. */
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/sysfs.h"
#include "catalog.h"

/* On a serial port. */
#define BITS_PER_BYTE 10

struct smartlcd_events {
	struct smartlcd_display *display;
	struct slcd_target target;
	struct slcd_reports reports;
};

int slcd_target_of_display(struct slcd_target *target, const struct smartlcd_display *display)
{
	const char *path = smartlcd_entry_get(smartlcd_display_entry(display), SMARTLCD_FIELD_SYSPATH);
	char quirks[256], input[PATH_MAX];
	struct slcd_module module = { .info = smartlcd_display_info(display), .quirks = quirks };
	int err = slcd_target_of_model(target, module.info->model);

	if (err)
		return err;
	target->width = module.info->width;
	target->height = module.info->height;
	slcd_copy_string(target->bus, sizeof(target->bus), module.info->bus);
	sysfs_read(path, "port", target->port, sizeof(target->port));
	target->baud = module.info->link_rate * BITS_PER_BYTE;
	if (!target->family->describe)
		return 0;

	sysfs_read(path, "quirks", quirks, sizeof(quirks));
	module.has_touch = sysfs_find_input(path, "touch", input);
	target->family->describe(target, &module);
	return 0;
}

static int fail(struct smartlcd_display *display, int err)
{
	return slcd_fail(err, "%s: %s",
			 smartlcd_entry_get(smartlcd_display_entry(display), SMARTLCD_FIELD_NAME),
			 smartlcd_error());
}

int slcd_request_lockout(const struct slcd_target *target, const struct slcd_request *request,
			 const char **warning)
{
	*warning = NULL;
	if (!target->family->lockout || !request->data.size)
		return 0;
	return target->family->lockout(target, request, warning);
}

/* Some modules send the screen without its size in front. Returns the length with it. */
static int complete_screen(const struct slcd_target *target, const struct slcd_request *request,
			   uint8_t *reply, size_t size)
{
	const uint8_t header[] = { target->width, target->height };
	size_t pixels = request->reply_size - sizeof(header);

	if (size < pixels)
		return slcd_fail(-ETIMEDOUT, "only %zu bytes of the screen came", size);
	if (size == pixels || memcmp(reply, header, sizeof(header)) != 0) {
		memmove(reply + sizeof(header), reply, pixels);
		memcpy(reply, header, sizeof(header));
	}
	return (int)request->reply_size;
}

/* Returns the length of the reply. */
static int transfer(struct smartlcd_display *display, const struct slcd_request *request,
		    uint8_t *reply)
{
	const struct slcd_command *command = request->command;
	uint32_t max_stream = smartlcd_display_info(display)->max_stream;
	struct smartlcd_command native;
	int err;

	if (request->stream.size > max_stream)
		return fail(display, slcd_fail(-EMSGSIZE,
			    "this link takes %u bytes of a picture at once; send it in parts",
			    max_stream));
	err = command->claims ? smartlcd_display_claim(display, command->claims) : 0;
	if (err)
		return err;

	smartlcd_command_init(&native, request->data.data, request->data.size, reply,
			      request->reply_size);
	native.stream = (uintptr_t)request->stream.data;
	native.stream_size = request->stream.size;
	native.timeout_ms = command->timeout_ms;
	native.flags = command->short_reply || command->screenful ? SMARTLCD_COMMAND_SHORT_REPLY : 0;
	err = smartlcd_display_run(display, &native, 1);

	/* The release resynchronises, which disposes of any reply that was not foreseen. */
	if (command->claims & SMARTLCD_CLAIM_LINK)
		err = smartlcd_display_release(display, SMARTLCD_CLAIM_LINK) ?: err;
	return err ? err : (int)native.reply_length;
}

int slcd_request_send(struct smartlcd_display *display, const struct slcd_target *target,
		      const struct slcd_request *request, struct smartlcd_reply **result)
{
	const struct slcd_command *command = request->command;
	uint8_t data[SLCD_MAX_COMMAND] = {};
	struct smartlcd_reply *reply = NULL;
	int size = transfer(display, request, data), err = 0;

	if (size >= 0 && command->screenful)
		size = complete_screen(target, request, data, size);
	if (size >= 0 && target->family->textual && !command->reply && !command->silent)
		err = target->family->check_acknowledgement(data);
	if (size >= 0 && !err)
		err = slcd_reply_decode(command, data, size, &reply);
	if (size < 0 || err) {
		err = err ? fail(display, err) : size;
		return slcd_fail(err, "%s: %s", command->name, smartlcd_error());
	}
	if (result)
		*result = reply;
	else
		smartlcd_reply_free(reply);
	return 0;
}

static int send_words(struct smartlcd_display *display, const struct slcd_words *words,
		      struct smartlcd_reply **reply)
{
	struct slcd_request request __cleanup(slcd_request_free) = {};
	struct slcd_target target;

	return slcd_target_of_display(&target, display) ?:
	       slcd_request_build(&request, &target, words) ?:
	       slcd_request_send(display, &target, &request, reply);
}

int smartlcd_display_send(struct smartlcd_display *display, struct smartlcd_reply **reply,
			  const char *const *list)
{
	struct slcd_words words = { .directory = "" };
	int err = 0;

	while (!err && *list)
		err = slcd_words_add(&words, *list++, false);
	return err ? err : send_words(display, &words, reply);
}

int smartlcd_display_sendf(struct smartlcd_display *display, struct smartlcd_reply **reply,
			   const char *format, ...)
{
	struct slcd_words words = { .directory = "" };
	va_list args;
	char *line;
	int err;

	va_start(args, format);
	err = vasprintf(&line, format, args);
	va_end(args);
	if (err < 0)
		return slcd_no_memory();
	err = slcd_words_split(&words, line) ?: send_words(display, &words, reply);
	free(line);
	return err;
}

long slcd_query_number(struct smartlcd_display *display, const char *line, const char *field)
{
	struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
	double number = 0;
	int err = smartlcd_display_sendf(display, &reply, "%s", line) ?:
		  smartlcd_reply_number(reply, field, &number);

	return err ? err : (long)number;
}

int smartlcd_events_new(struct smartlcd_display *display, struct smartlcd_events **result)
{
	struct smartlcd_events *events = calloc(1, sizeof(*events));
	int err = events ? slcd_target_of_display(&events->target, display) : slcd_no_memory();

	if (err) {
		free(events);
		return err;
	}
	events->display = display;
	*result = events;
	return 0;
}

void smartlcd_events_free(struct smartlcd_events *events)
{
	free(events);
}

int smartlcd_events_next(struct smartlcd_events *events, struct smartlcd_reply **event,
			 int timeout_ms)
{
	int64_t end = slcd_now_ms() + timeout_ms;
	struct smartlcd_report report;
	int ret;

	while (!(ret = slcd_reports_take(&events->reports, &events->target, event))) {
		int64_t left = end - slcd_now_ms();

		ret = smartlcd_display_read_report(events->display, &report,
						   timeout_ms < 0 ? -1 : MAX(left, 0));
		if (ret <= 0)
			break;
		slcd_reports_add(&events->reports, &report);
	}
	return ret;
}
