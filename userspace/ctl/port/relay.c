// SPDX-License-Identifier: GPL-2.0-only
/* A client's commands go to the driver; replies, errors and reports go back. */
#include <string.h>
#include <sys/param.h>

#include "ctl/ctl.h"
#include "port.h"

#define ALL_KEYS		((1 << CFA_KEYS) - 1)
#define INTERFACE_USB		1
/* So that a flood of reports cannot starve the commands. */
#define REPORTS_AT_ONCE		64

enum module_error {
	ERROR_UNSPECIFIED = 1,
	ERROR_ARGUMENTS = 3,
	ERROR_STREAM = 18,
	ERROR_STREAM_TIMEOUT = 21,
	ERROR_UNAVAILABLE = 24,
};

struct outcome {
	uint8_t reply[CFA_MAX_DATA];
	struct smartlcd_command command;
};

static void send_packet(struct relay *relay, uint8_t type, const uint8_t *data, size_t length)
{
	uint8_t packet[CFA_MAX_PACKET];

	pty_send(relay->pty, packet,
		 smartlcd_cfa_packet_build(packet, type, data, MIN(length, CFA_MAX_DATA)));
}

/* An error packet as the module would send it, and a line in the log. */
static void refuse(struct relay *relay, const struct request *request, enum module_error code,
		   const char *why)
{
	const uint8_t data[] = { request->bytes[1], INTERFACE_USB, code };
	uint8_t number = request->bytes[0];
	size_t skip = number < CFA_FBSCAB || request->length < 2;

	if (!(relay->warned >> number & 1))
		ctl_warn("%s: command %u was refused: %s", relay->pty->link, number, why);
	relay->warned |= 1ULL << number;
	send_packet(relay, CFA_KIND_ERROR | number, data + skip, sizeof(data) - skip);
}

static int run(struct relay *relay, const uint8_t *bytes, size_t length, const uint8_t *stream,
	       size_t stream_length, struct outcome *outcome)
{
	struct smartlcd_command *command = &outcome->command;
	int err;

	smartlcd_command_init(command, bytes, length, outcome->reply, sizeof(outcome->reply));
	command->stream = (uintptr_t)stream;
	command->stream_size = stream_length;

	/* The driver needs its touch mode back, and restores it when this claim ends. */
	if (bytes[0] == CFA_TOUCH_MODE && length > 1)
		err = -ENOLCK;
	else
		err = smartlcd_display_run(relay->display, command, 1);
	if (err != -ENOLCK)
		return err;

	err = smartlcd_display_claim(relay->display, bytes[0] == CFA_FILE ?
				     SMARTLCD_CLAIM_STORAGE : SMARTLCD_CLAIM_SCREEN);
	return err ? err : smartlcd_display_run(relay->display, command, 1);
}

static void expand_runs(const struct request *request, uint8_t escape, uint8_t *pixels, size_t size)
{
	const uint8_t *next = request->stream, *end = next + request->stream_length;
	size_t done = 0;

	while (next < end && done < size) {
		size_t count = 1;

		if (*next == escape) {
			count = MIN(next[1], size - done);
			next += 2;
		}
		memset(pixels + done, *next++, count);
		done += count;
	}
}

/* A CFA835 image that the driver will not take whole goes as bands of plain pixels. */
static int run_in_bands(struct relay *relay, const struct request *request, struct outcome *outcome)
{
	static uint8_t expanded[UINT8_MAX * UINT8_MAX];
	uint8_t bytes[1 + IMAGE_LENGTH], *data = bytes + 1;
	const uint8_t *pixels = request->stream;
	size_t width, height, rows;

	memcpy(bytes, request->bytes, sizeof(bytes));
	width = data[IMAGE_WIDTH];
	height = data[IMAGE_HEIGHT];
	if (data[IMAGE_Y] + height > smartlcd_display_info(relay->display)->height)
		return -EINVAL;
	if (data[IMAGE_FLAGS] & CFA835_IMAGE_RLE) {
		expand_runs(request, relay->escape ? relay->escape : CFA835_USUAL_ESCAPE, expanded,
			    width * height);
		pixels = expanded;
		data[IMAGE_FLAGS] &= ~CFA835_IMAGE_RLE;
	}

	/* The baud rate, and so the limit, may have changed since the display was opened. */
	for (rows = height; height;) {
		int err;

		data[IMAGE_HEIGHT] = rows = MIN(rows, height);
		err = run(relay, bytes, sizeof(bytes), pixels, rows * width, outcome);
		if (err == -EMSGSIZE && rows > 1) {
			rows /= 2;
			continue;
		}
		if (err)
			return err;
		pixels += rows * width;
		data[IMAGE_Y] += rows;
		height -= rows;
	}
	return 0;
}

static int run_request(struct relay *relay, const struct request *request, struct outcome *outcome)
{
	bool cfa835_image = request->stream_length && request->bytes[0] == CFA_GRAPHICS;
	int err;

	if (request->stream_length > STREAM_MAX)
		return -EMSGSIZE;
	err = run(relay, request->bytes, request->length, request->stream, request->stream_length,
		  outcome);
	if (cfa835_image && !outcome->command.module_error &&
	    (err == -EMSGSIZE || (err == -EINVAL && !relay->escape)))
		return run_in_bands(relay, request, outcome);
	return err;
}

/* The module's own masks stay open for the driver's keypad. */
static void key_masks(struct relay *relay, const struct request *request)
{
	const uint8_t *data = request->bytes + 1;
	size_t length = request->length - 1;

	if (length && (length != sizeof(relay->key_masks) || (data[0] | data[1]) > ALL_KEYS)) {
		refuse(relay, request, ERROR_ARGUMENTS, "it takes two masks of six bits");
		return;
	}
	memcpy(relay->key_masks, data, length);
	send_packet(relay, CFA_KIND_REPLY | CFA_KEY_MASKS, relay->key_masks,
		    length ? 0 : sizeof(relay->key_masks));
}

void relay_request(struct relay *relay, const struct request *request)
{
	struct outcome outcome = {};
	int err;

	if (!relay->display) {
		replay_note(&relay->replay, request);
		return;
	}
	if (request->cut) {
		refuse(relay, request, ERROR_STREAM_TIMEOUT, "its image was cut short");
		return;
	}
	if (request->bytes[0] == CFA_KEY_MASKS) {
		key_masks(relay, request);
		return;
	}

	err = run_request(relay, request, &outcome);
	if (!outcome.command.module_error && err != -EPERM && err != -EINVAL && err != -EMSGSIZE &&
	    err != -EILSEQ) {
		replay_note(&relay->replay, request);
		/* The client will not send it again. */
		relay->replay.owed |= err && !relay->replay.drew_otherwise && relay->replay.cleared;
	}

	if (!err || outcome.command.module_error)
		send_packet(relay, (err ? CFA_KIND_ERROR : CFA_KIND_REPLY) | request->bytes[0],
			    outcome.reply, outcome.command.reply_length);
	else if (err == -EPERM)
		refuse(relay, request, ERROR_UNSPECIFIED, "it is reserved; see --allow-reserved");
	else if (err == -EINVAL)
		refuse(relay, request, ERROR_ARGUMENTS, "its image is malformed");
	else if (err == -EMSGSIZE)
		refuse(relay, request, ERROR_STREAM, "its image is too long for this link");
	else if (err == -EILSEQ)
		refuse(relay, request, ERROR_UNSPECIFIED, smartlcd_error());
	else if (err == -EBUSY)
		refuse(relay, request, ERROR_UNAVAILABLE, smartlcd_error());
	/* Otherwise the command may or may not have run, which a port tells by silence. */
}

static bool is_wanted(const struct relay *relay, const struct smartlcd_report *report)
{
	/* The reports go up, down, left, right, enter, exit; the masks have another order. */
	static const uint8_t bits[CFA_KEYS] = { 0, 5, 3, 4, 1, 2 };
	unsigned int event = report->data[0] - 1U;

	if (report->code != CFA_REPORT_KEY || report->length != 1 || event >= 2 * CFA_KEYS)
		return true;
	return relay->key_masks[event / CFA_KEYS] >> bits[event % CFA_KEYS] & 1;
}

int relay_reports(struct relay *relay)
{
	struct smartlcd_report report;

	for (int i = 0; i < REPORTS_AT_ONCE; i++) {
		int ret = smartlcd_display_read_report(relay->display, &report, 0);

		if (ret <= 0)
			return ret == -EINTR ? 0 : ret;
		if (is_wanted(relay, &report))
			send_packet(relay, report.code, report.data, report.length);
	}
	return 0;
}

void relay_reset(struct relay *relay)
{
	if (relay->display)
		smartlcd_display_release(relay->display, UINT32_MAX);
	memset(relay->key_masks, ALL_KEYS, sizeof(relay->key_masks));
	relay->warned = 0;
	replay_reset(&relay->replay);
}
