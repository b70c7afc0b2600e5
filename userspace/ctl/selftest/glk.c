// SPDX-License-Identifier: GPL-2.0-only
/* What the GLK's manual leaves open, found by drawing and reading the screen back. */
#include "selftest.h"

#define USB_PRODUCT_BASE	0x100
#define ECHO_SIZE		100
#define ROWS			5

/* Three columns of eight pixels. One moves down or up, one stays, one moves sideways. */
enum { VERTICAL, STILL, SIDEWAYS, COLUMNS };

static const uint8_t pattern[ROWS][COLUMNS] = {
	{ 0x81, 0x5a, 0x10 }, { 0x42, 0x01, 0x10 }, { 0x24, 0x02, 0x10 }, { 0x18, 0x04, 0x10 },
	{ 0x3c, 0xfe, 0x10 },
};

static int draw_pattern(struct selftest *test)
{
	char pixels[2 * sizeof(pattern) + 1];

	slcd_hex(pixels, pattern, sizeof(pattern));
	return send_line(test, "clear") ?:
	       send_line(test, "image 0 0 %d %d %s", 8 * COLUMNS, ROWS, pixels);
}

/* Returns the pixels that each byte of the reply holds. */
static int read_pattern(struct selftest *test, uint8_t found[ROWS][COLUMNS])
{
	size_t size, width = test->info->width;
	struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
	const uint8_t *pixels;
	bool packed;
	int err = smartlcd_display_sendf(test->display, &reply, "screen-get");

	if (err)
		return err;
	pixels = smartlcd_reply_data(reply, "pixels", &size);
	if (size < ROWS * width)
		return slcd_fail(-EPROTO, "only %zu bytes of the screen came", size);
	packed = pixels[STILL] == pattern[0][STILL];
	for (size_t y = 0; y < ROWS; y++) {
		for (size_t x = 0; x < COLUMNS; x++) {
			found[y][x] = packed ? pixels[y * width / 8 + x] : 0;
			for (size_t bit = 0; !packed && bit < 8; bit++)
				found[y][x] = found[y][x] << 1 | !!pixels[y * width + 8 * x + bit];
		}
	}
	return packed ? 8 : 1;
}

/* Has @column moved down by @rows? */
static bool has_moved(uint8_t found[ROWS][COLUMNS], int column, int rows)
{
	for (int y = 0; y < ROWS; y++)
		if (y - rows >= 0 && y - rows < ROWS &&
		    found[y][column] != pattern[y - rows][column])
			return false;
	return true;
}

static void judge_scroll(struct selftest *test, uint8_t found[ROWS][COLUMNS])
{
	bool down = has_moved(found, VERTICAL, 1);
	int vacated = down ? 0 : ROWS - 1;
	uint8_t fill = found[vacated][VERTICAL], sideways = found[0][SIDEWAYS] & 0x7e;

	if (!down && !has_moved(found, VERTICAL, -1)) {
		note(test, "scroll-rule", VERDICT_DIFFERS,
		     "a move of one row does something else; the driver will not scroll");
		return;
	}
	note(test, "scroll-rule", VERDICT_OK, "a positive move goes %s and %s; the fill is %s",
	     down ? "down" : "up", sideways == pattern[0][SIDEWAYS] >> 1 ? "right" :
	     sideways == pattern[0][SIDEWAYS] << 1 ? "left" : "neither left nor right",
	     !fill ? "clear" : fill == UINT8_MAX ? "set" :
	     fill == pattern[vacated][VERTICAL] ? "keep" :
	     fill == pattern[ROWS - 1 - vacated][VERTICAL] ? "wrap" : "unknown");
}

static void check_drawing(struct selftest *test, bool scrolls)
{
	uint8_t found[ROWS][COLUMNS] = {};
	int ret = draw_pattern(test);

	if (!ret && scrolls)
		ret = send_line(test, "scroll 0 0 7 %d 0 1", ROWS - 1) ?:
		      send_line(test, "scroll 16 0 23 %d 1 0", ROWS - 1);
	if (!ret)
		ret = read_pattern(test, found);
	if (ret == -EOPNOTSUPP) {
		note(test, "read-screen", VERDICT_SKIPPED, "this firmware cannot");
		return;
	}
	if (failed(test, "read-screen", ret))
		return;
	note(test, "read-screen", ret == 8 ? VERDICT_OK : VERDICT_DIFFERS, "a %s for each pixel",
	     ret == 8 ? "bit" : "byte");
	if (!has_moved(found, STILL, 0)) {
		note(test, "bitmap", VERDICT_FAILED, "reads back changed; the first row is 0x%02x",
		     found[0][STILL]);
		return;
	}
	note(test, "bitmap", VERDICT_OK, "reads back as it was sent");
	if (scrolls)
		judge_scroll(test, found);
}

void check_glk(struct selftest *test)
{
	long product = check_usb(test), type = slcd_query_number(test->display, "module-type", "type");
	const struct slcd_command *echo;
	struct slcd_target target;
	bool recent;

	if (product >= 0 && !failed(test, "usb-rule", (int)type))
		note(test, "usb-rule",
		     product == USB_PRODUCT_BASE + type ? VERDICT_OK : VERDICT_DIFFERS,
		     "the product ID is 0x%04lx and the type 0x%02lx", product, type);

	/* Firmware 8.3 brought both the echo and the scroll. */
	recent = !slcd_target_of_display(&target, test->display) &&
		 !slcd_catalog_find(&target, "echo", &echo);
	if (recent)
		check_echo(test, "version", "echo", ECHO_SIZE);
	else
		check_link(test, "version", NULL, NULL, 0);
	check_drawing(test, recent);
}
