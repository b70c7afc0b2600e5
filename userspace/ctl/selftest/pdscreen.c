// SPDX-License-Identifier: GPL-2.0-only
/* What the PD.Screen's datasheet leaves open. Drawing goes to the buffer layer, unseen. */
#include "lib/pdscreen/image.h"
#include "lib/pdscreen/link.h"
#include "selftest.h"

#define READ_SIZE	1024
#define BUFFER_LAYER	2
#define FRAGMENT	4082
#define BMP_HEADER	54
#define BMP_INFO_SIZE	40
#define BMP_SIDE	36
#define ANSWER_MS	700

static bool is_ok(const uint8_t *reply, int length)
{
	return length == 3 && !memcmp(reply, "ok\n", 3);
}

/* Without the claim on the screen, since the driver needs this very command to grant it. */
static bool fills_as(struct selftest *test, const char *name)
{
	uint8_t command[32] = {}, reply[3], *next = command;

	next += snprintf((char *)command, sizeof(command), "%s;", name);
	*next++ = BUFFER_LAYER;
	next = slcd_put_le(slcd_put_le(next + 4, 1, 2), 1, 2) + 4;
	return is_ok(reply, smartlcd_display_command(test->display, command, next - command, reply,
						     sizeof(reply)));
}

static void check_fill(struct selftest *test)
{
	bool usual = fills_as(test, "fill_rect2");

	if (!usual && !fills_as(test, "fill_rect"))
		note(test, "fill-name", VERDICT_FAILED,
		     "neither fill_rect2 nor fill_rect is answered");
	else if (!failed(test, "fill-name", set_quirk(test, "fill-rect", !usual)))
		note(test, "fill-name", usual ? VERDICT_OK : VERDICT_DIFFERS, "%s",
		     usual ? "fill_rect2" : "only fill_rect, so the quirk fill-rect is set");
}

/* A black square in one fragment of the greatest length. */
static int upload_bmp(struct selftest *test)
{
	static const uint32_t header[] = {
		BMP_HEADER + 3 * BMP_SIDE * BMP_SIDE, 0, BMP_HEADER, BMP_INFO_SIZE, BMP_SIDE,
		BMP_SIDE,
		1 | 24 << 16
	};
	uint8_t file[FRAGMENT] = "BM";
	char text[2 * FRAGMENT + 1];

	for (size_t i = 0; i < ARRAY_SIZE(header); i++)
		slcd_put_le(file + 2 + 4 * i, header[i], 4);
	return send_line(test, "show_pic_up 0 %s", slcd_hex(text, file, sizeof(file)));
}

static void check_show_pic(struct selftest *test)
{
	static const char show[] = "show_pic;\2\0\0\0";
	struct smartlcd_command command;
	uint8_t reply[3] = {};
	int err;

	if (failed(test, "fragment", upload_bmp(test)))
		return;
	note(test, "fragment", VERDICT_OK, "%d bytes are taken at once", FRAGMENT);

	smartlcd_command_init(&command, show, sizeof(show), reply, sizeof(reply));
	command.timeout_ms = ANSWER_MS;
	err = smartlcd_display_claim(test->display, SMARTLCD_CLAIM_LINK) ?:
	      smartlcd_display_run(test->display, &command, 1);
	if (is_ok(reply, (int)command.reply_length))
		note(test, "show-pic", VERDICT_DIFFERS,
		     "it answers ok, which the driver allows for");
	else if (reply[0] == 'e')
		note(test, "show-pic", VERDICT_FAILED, "it refuses a BMP with error %c", reply[1]);
	else if (!failed(test, "show-pic", err == -ETIMEDOUT ? 0 : err))
		note(test, "show-pic", VERDICT_OK, "it does not answer");
	smartlcd_display_release(test->display, SMARTLCD_CLAIM_LINK);
}

static void check_flash(struct selftest *test)
{
	static const char *const crc_names[SLCD_CRC_KINDS] = {
		"zlib's", "the STM32's, over bytes", "the STM32's, over words"
	};
	static struct pd_image image;
	struct pd_link link = {};
	struct pd_source flash = { pd_read_flash, &link, 0 };
	bool n_entries;

	if (failed(test, "crc", smartlcd_display_claim(test->display, SMARTLCD_CLAIM_STORAGE) ?:
		   pd_link_open(&link, test->display)))
		return;
	note(test, "crc", link.crc == SLCD_CRC_ZLIB ? VERDICT_OK : VERDICT_DIFFERS, "%s",
	     crc_names[link.crc]);

	flash.size = link.capacity;
	if (failed(test, "media-header", pd_image_read_header(&image, &flash)))
		return;
	n_entries = pd_first_reading(image.readings) & PD_N_ENTRIES;
	if (image.count)
		note(test, "media-header", n_entries ? VERDICT_DIFFERS : VERDICT_OK,
		     "%s entries, %u",
		     n_entries ? "N" : "N+1", image.count);
	else
		note(test, "media-header", VERDICT_SKIPPED, "the flash holds no media");
}

void check_pdscreen(struct selftest *test)
{
	char line[32];

	snprintf(line, sizeof(line), "rdsect 0 %d", READ_SIZE);
	check_usb(test);
	check_fill(test);
	check_link(test, "apiver", line, NULL, READ_SIZE);
	check_show_pic(test);
	check_flash(test);
}
