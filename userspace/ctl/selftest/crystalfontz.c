// SPDX-License-Identifier: GPL-2.0-only
/* What the datasheets of the CFA835 and the CFA039A0 leave open. */
#include "lib/crystalfontz/protocol.h"
#include "selftest.h"

#define LAST_FBSCAB		31
#define ERROR_NO_FBSCAB		6
#define ERROR_ID_IN_USE		31

#define CFA835_BRIGHT		0xf0
#define CFA835_FIFTH_BIT	0x08
#define CFA039A0_TEXT_C		30
#define CFA039A0_TEXT_CHANGE	3
#define DIAGONAL		48

static void check_errors(struct selftest *test)
{
	static const uint8_t query[] = { CFA_FBSCAB, CFA_FBSCAB_TACHS, LAST_FBSCAB };
	struct smartlcd_command command;
	uint8_t reply[CFA_MAX_DATA];
	int err;

	smartlcd_command_init(&command, query, sizeof(query), reply, sizeof(reply));
	err = smartlcd_display_run(test->display, &command, 1);
	if (!err)
		note(test, "error-packets", VERDICT_SKIPPED, "the last FBSCAB is present");
	else if (command.module_error == ERROR_NO_FBSCAB)
		note(test, "error-packets",
		     command.reply_length == 3 ? VERDICT_OK : VERDICT_DIFFERS,
		     "%u bytes after a subcommand, with the code last", command.reply_length);
	else if (command.module_error)
		note(test, "error-packets", VERDICT_FAILED,
		     "a missing FBSCAB ends in code %u, not %u",
		     command.module_error, ERROR_NO_FBSCAB);
	else
		failed(test, "error-packets", err);
}

static void check_shared(struct selftest *test)
{
	uint8_t reply[CFA_MAX_DATA];
	int length;

	check_usb(test);
	check_echo(test, "version", "ping", CFA_MAX_DATA);
	check_errors(test);
	length = run_raw(test, reply, CFA_CURSOR_STYLE);
	if (!failed(test, "reply-12", length))
		note(test, "reply-12", length == 1 ? VERDICT_OK : VERDICT_DIFFERS,
		     "its length is %d", length);
	check_fbscab(test);
}

/* Three rows of six pixels in one run, and then the last of them. */
static void check_runs(struct selftest *test, uint8_t escape)
{
	static const uint8_t image[] = {
		CFA_GRAPHICS, CFA835_GRAPHICS_IMAGE, CFA835_IMAGE_RLE, 0, 0, 6, 3
	};
	const uint8_t stream[] = { escape, 6 * 3, CFA835_BRIGHT };
	struct smartlcd_command command;
	long shade;

	smartlcd_command_init(&command, image, sizeof(image), NULL, 0);
	command.stream = (uintptr_t)stream;
	command.stream_size = sizeof(stream);
	shade = send_line(test, "pixel 5 2 0") ?:
		smartlcd_display_run(test->display, &command, 1) ?:
		slcd_query_number(test->display, "pixel-get 5 2", "shade");
	if (shade == CFA835_BRIGHT)
		note(test, "rle-runs", VERDICT_OK, "a run goes on in the next row");
	else if (!failed(test, "rle-runs", set_quirk(test, "no-rle", true)))
		note(test, "rle-runs", VERDICT_DIFFERS,
		     "a run does not cross rows, so no-rle is set");
}

void check_cfa835(struct selftest *test)
{
	uint8_t escape = test->info->rle_escape;
	long shade;

	check_shared(test);
	if (escape)
		note(test, "rle-escape",
		     escape == CFA835_USUAL_ESCAPE ? VERDICT_OK : VERDICT_DIFFERS,
		     "0x%02x, which the driver has found by itself", escape);
	else
		note(test, "rle-escape", VERDICT_DIFFERS,
		     "none works; the driver sends raw pixels");

	/* With manual flush, none of this is seen. */
	shade = send_line(test, "graphics manual-flush") ?:
		send_line(test, "image x=0 y=0 width=1 height=1 pixels=%02x",
			  CFA835_BRIGHT | CFA835_FIFTH_BIT) ?:
		slcd_query_number(test->display, "pixel-get 0 0", "shade");
	if (failed(test, "image-stream", (int)shade))
		return;
	note(test, "image-stream", (shade & CFA835_BRIGHT) == CFA835_BRIGHT ? VERDICT_OK :
	     VERDICT_FAILED, "a pixel sent together with its command reads back as 0x%02lx", shade);
	note(test, "greys", shade & CFA835_FIFTH_BIT ? VERDICT_DIFFERS : VERDICT_OK,
	     "the module keeps %d, and the driver uses 16", shade & CFA835_FIFTH_BIT ? 32 : 16);
	if (escape)
		check_runs(test, escape);
}

static void check_ids(struct selftest *test)
{
	static const char image[] =
		"image-raw id=1 x=0 y=0 format=rgb565 width=1 height=1 pixels=0000";
	int err;

	if (failed(test, "object-ids", send_line(test, "clear") ?: send_line(test, image)))
		return;
	err = send_line(test, image);
	if (err == -EEXIST)
		note(test, "object-ids", VERDICT_OK, "one in use is refused with error %d",
		     ERROR_ID_IN_USE);
	else if (!failed(test, "object-ids", err))
		note(test, "object-ids", VERDICT_DIFFERS, "one in use is taken again");
}

static void note_echo(struct selftest *test, const char *name, int length, const uint8_t *reply,
		      uint8_t subcommand)
{
	if (!failed(test, name, length))
		note(test, name, length && reply[0] == subcommand ? VERDICT_OK : VERDICT_DIFFERS,
		     "it names subcommand %u", reply[0]);
}

/* The datasheet lists a wrong subcommand in both replies. Object 2 takes the changes. */
static void check_echoes(struct selftest *test)
{
	uint8_t reply[CFA_MAX_DATA] = {};

	if (failed(test, "reply-43/3", send_line(test, "text-new id=2 x=0 y=0 text=.")))
		return;
	note_echo(test, "reply-43/3",
		  run_raw(test, reply, CFA039A0_TEXT, CFA039A0_TEXT_CHANGE, 2, 0, ' '),
		  reply, CFA039A0_TEXT_CHANGE);
	note_echo(test, "reply-40/30", run_raw(test, reply, CFA_GRAPHICS, CFA039A0_TEXT_C, 2, 0, 0),
		  reply, CFA039A0_TEXT_C);
}

/* The driver does not use the 1-bit format; these findings are for programs that would. */
static void check_mono(struct selftest *test)
{
	char pixels[2 * DIAGONAL * DIAGONAL / 8 + 1];
	enum answer answer;
	int err;

	err = send_line(test, "image-raw id=3 x=0 y=0 format=mono width=4 height=2 pixels=0000");
	if (err &&
	    !send_line(test, "image-raw id=3 x=0 y=0 format=mono width=4 height=2 pixels=00"))
		note(test, "mono-padding", VERDICT_DIFFERS, "the size counts rows without padding");
	else if (!failed(test, "mono-padding", err))
		note(test, "mono-padding", VERDICT_OK, "a size that pads rows to bytes is taken");

	for (size_t i = 0; i < DIAGONAL * DIAGONAL / 8; i++) {
		size_t row = i / (DIAGONAL / 8), column = i % (DIAGONAL / 8);

		snprintf(pixels + 2 * i, 3, "%02x", column < row / 8 ? 0xff :
			 column == row / 8 ? (uint8_t)(0xff << (7 - row % 8)) : 0);
	}
	err = send_line(test, "clear") ?: send_line(test, "background black") ?:
	      send_line(test, "image-raw id=1 x=216 y=40 format=mono width=%d height=%d pixels=%s",
			DIAGONAL, DIAGONAL, pixels) ?:
	      send_line(test, "style-text-a id=1 colour=white");
	if (failed(test, "mono-order", err))
		return;
	answer = ask(test, "Does the small triangle have a smooth slope, without teeth?");
	if (answer == ANSWER_NONE)
		note(test, "mono-order", VERDICT_SKIPPED, "not answered");
	else
		note(test, "mono-order", answer == ANSWER_YES ? VERDICT_OK : VERDICT_DIFFERS,
		     "the %s bit is the first pixel", answer == ANSWER_YES ? "top" : "lowest");
}

void check_cfa039a0(struct selftest *test)
{
	check_shared(test);
	check_ids(test);
	check_echoes(test);
	check_mono(test);
}
