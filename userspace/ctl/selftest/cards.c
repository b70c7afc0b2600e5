// SPDX-License-Identifier: GPL-2.0-only
/* Test cards. They go through DRM, so they try what the driver really sends. */
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/sysfs.h"
#include "ctl/screen.h"
#include "selftest.h"

#define WHITE		0xffffff
#define GREYS		16
#define GRAIN		12
#define HOUR_MS		"3600000"
#define QUIET_MS	125
#define FRAME_MS	20000
/* For when the driver's counters cannot be read. */
#define BLIND_MS	2000

enum card {
	CARD_BARS,
	CARD_TRIANGLE_LOW,
	CARD_TRIANGLE_HIGH,
	CARD_TARGET,
	CARD_GLOW,
};

struct deck {
	struct selftest *test;
	struct screen screen;
	int width, height;
	int target_x, target_y;
};

/* A thin frame, and in the middle half bars, which are what each kind of panel can get wrong. */
static uint32_t bars_pixel(const struct deck *deck, int x, int y)
{
	static const uint32_t colours[] = { 0xff0000, 0x00ff00, 0x0000ff, WHITE };
	int left = deck->width / 8, span = deck->width - 2 * left;

	if (!x || !y || x == deck->width - 1 || y == deck->height - 1)
		return WHITE;
	x -= left;
	if (x < 0 || x >= span || y < deck->height / 4 || y >= deck->height * 3 / 4)
		return 0;
	if (deck->screen.depth == DEPTH_GREY)
		return x * GREYS / span * (WHITE / (GREYS - 1));
	if (deck->screen.depth == DEPTH_MONO)
		return x * 7 / span % 2 ? 0 : WHITE;
	return colours[x * ARRAY_SIZE(colours) / span];
}

/* From red on the left to blue on the right, with the grain of a photograph. */
static uint32_t glow_pixel(const struct deck *deck, int x, int y)
{
	uint32_t grain = (uint32_t)(x * 7 + y * 13 + x * y % 11) % GRAIN;
	uint32_t blue = (uint32_t)(x * (UINT8_MAX - GRAIN) / deck->width);

	return ((UINT8_MAX - GRAIN - blue) << 16 | blue) + grain * 0x010101;
}

static uint32_t card_pixel(const struct deck *deck, enum card card, int x, int y)
{
	int side = deck->height / 16 + 2;

	if (card == CARD_BARS)
		return bars_pixel(deck, x, y);
	if (card == CARD_GLOW)
		return glow_pixel(deck, x, y);
	if (card == CARD_TARGET)
		return abs(x - deck->target_x) < side && abs(y - deck->target_y) < side ? WHITE : 0;
	y -= card == CARD_TRIANGLE_LOW ? deck->height / 4 : deck->height / 8;
	return y < deck->height * 5 / 8 && abs(x - deck->width / 2) <= y ? WHITE : 0;
}

/* A commit returns at once, and frames that follow each other closely merge into one. */
static void await_frame(const struct selftest *test, long frames)
{
	int64_t end = slcd_now_ms() + FRAME_MS;
	long shown = -1, before;

	if (frames < 0) {
		poll(NULL, 0, BLIND_MS);
		return;
	}
	do {
		before = shown;
		poll(NULL, 0, QUIET_MS);
		shown = driver_counter(test, "frames");
	} while ((shown == frames || shown != before) && shown >= 0 && !ctl_interrupted() &&
		 slcd_now_ms() < end);
}

static int show_card(struct deck *deck, enum card card)
{
	uint32_t *pixels = calloc((size_t)deck->width * deck->height, sizeof(*pixels));
	long frames = driver_counter(deck->test, "frames");
	int err;

	if (!pixels)
		return slcd_no_memory();
	for (int y = 0; y < deck->height; y++)
		for (int x = 0; x < deck->width; x++)
			pixels[y * deck->width + x] = card_pixel(deck, card, x, y);
	err = screen_present(&deck->screen, pixels);
	free(pixels);
	if (!err)
		await_frame(deck->test, frames);
	return err;
}

/* Returns an enum answer, or a negative errno. */
static int ask_bars(struct deck *deck)
{
	const char *question = "Is there a thin frame around bars of red, green, blue and white?";

	if (deck->screen.depth == DEPTH_GREY)
		question = "Is there a thin frame around one band of even steps of grey?";
	else if (deck->screen.depth == DEPTH_MONO)
		question = "Is there a thin frame around four upright bars with straight edges?";
	return show_card(deck, CARD_BARS) ?: (int)ask(deck->test, question);
}

static int ask_scroll(struct deck *deck)
{
	return show_card(deck, CARD_TRIANGLE_LOW) ?: show_card(deck, CARD_TRIANGLE_HIGH) ?:
	       (int)ask(deck->test, "Is there one whole triangle, and nothing else?");
}

/* After another card, which a JPEG that is dropped leaves in view. */
static int ask_glow(struct deck *deck)
{
	return show_card(deck, CARD_TRIANGLE_LOW) ?: show_card(deck, CARD_GLOW) ?:
	       (int)ask(deck->test, "Is all of the screen a glow from red on the left to blue?");
}

/*
 * Ask without @quirk and, if that looks wrong, with it; @quirk may be NULL. It stays
 * set if it helped. Without an answer it stays as it was. Returns whether all is well.
 */
static bool try_card(struct deck *deck, const char *name, int (*question)(struct deck *deck),
		     const char *quirk)
{
	struct selftest *test = deck->test;
	bool had = quirk && has_quirk(test, quirk), needed = false;
	int answer = (had ? set_quirk(test, quirk, false) : 0) ?: question(deck);

	/* The driver sets a quirk itself where the module refuses outright. */
	sysfs_read(test->syspath, "quirks", test->quirks, sizeof(test->quirks));
	if (quirk && answer == ANSWER_NO)
		answer = set_quirk(test, quirk, true) ?: question(deck);
	if (quirk && answer == ANSWER_YES)
		needed = has_quirk(test, quirk);
	else if (quirk)
		set_quirk(test, quirk, had);

	if (needed)
		note(test, name, VERDICT_DIFFERS, "right only with the quirk %s", quirk);
	else if (answer == ANSWER_YES)
		note(test, name, VERDICT_OK, "looks right");
	else if (answer == ANSWER_NO)
		note(test, name, VERDICT_FAILED, "looks wrong, and no quirk helps");
	else if (!failed(test, name, answer))
		note(test, name, VERDICT_SKIPPED, "not answered");
	return answer == ANSWER_YES;
}

static void check_polarity(struct deck *deck)
{
	struct selftest *test = deck->test;
	enum answer answer = ask(test, "Is the frame lighter than the background?");

	test->wants_invert = answer == ANSWER_NO;
	if (answer == ANSWER_NONE)
		note(test, "polarity", VERDICT_SKIPPED, "not answered");
	else
		note(test, "polarity", test->wants_invert ? VERDICT_DIFFERS : VERDICT_OK,
		     "white comes out %s", test->wants_invert ? "dark" : "light");
}

/* The driver prefers PNG, which would hide the byte order of plain pixels. */
static void check_colour_formats(struct deck *deck)
{
	struct selftest *test = deck->test;
	bool had = has_quirk(test, "no-png");

	if (failed(test, "picture", set_quirk(test, "no-png", true)))
		return;
	try_card(deck, "picture", ask_bars, test->suite->picture_quirk);
	set_quirk(test, "no-png", had);
	/* So that the next card cannot be mistaken for the last. */
	show_card(deck, CARD_TRIANGLE_LOW);
	try_card(deck, "png", ask_bars, "no-png");
}

/* The exact pixels are held back, since they would soon hide what became of the JPEG. */
static void check_jpeg(struct deck *deck)
{
	struct selftest *test = deck->test;
	long files = driver_counter(test, "jpeg_files");
	char rest_ms[16];

	if (failed(test, "jpeg", sysfs_read(test->syspath, "rest_ms", rest_ms, sizeof(rest_ms)) ?:
		   sysfs_write(test->syspath, "rest_ms", HOUR_MS)))
		return;
	if (!has_quirk(test, "no-jpeg") && files >= 0 && !show_card(deck, CARD_GLOW) &&
	    driver_counter(test, "jpeg_files") == files)
		note(test, "jpeg", VERDICT_SKIPPED, "the driver finds exact pixels quicker");
	else
		try_card(deck, "jpeg", ask_glow, "no-jpeg");
	sysfs_write(test->syspath, "rest_ms", rest_ms);
}

static void check_targets(struct deck *deck)
{
	static const char *const names[] = { "touch-left", "touch-right" };
	struct libevdev *touch;
	int err = input_open(&touch, deck->test->entry, "touch");

	if (err == -EOPNOTSUPP || failed(deck->test, names[0], err))
		return;
	/* Keeps the taps from a desktop. If that fails, somebody else gets them instead. */
	libevdev_grab(touch, LIBEVDEV_GRAB);
	for (int i = 0; i < 2 && !deck->test->unattended; i++) {
		deck->target_x = deck->width * (i ? 7 : 1) / 8;
		deck->target_y = deck->height * (i ? 7 : 1) / 8;
		if (failed(deck->test, names[i], show_card(deck, CARD_TARGET)) ||
		    !check_touch(deck->test, &touch, names[i], deck->target_x, deck->target_y))
			break;
	}
	input_close(&touch);
}

static void play(struct deck *deck)
{
	const struct suite *suite = deck->test->suite;

	if (suite->sends_png)
		check_colour_formats(deck);
	else if (try_card(deck, "picture", ask_bars, suite->picture_quirk) &&
		 deck->screen.depth != DEPTH_COLOUR)
		check_polarity(deck);
	if (deck->screen.depth == DEPTH_COLOUR)
		check_jpeg(deck);
	if (suite->scrolls)
		try_card(deck, "scroll", ask_scroll, suite->scroll_quirk);
	check_targets(deck);
}

void check_cards(struct selftest *test)
{
	struct deck deck = { .test = test };

	if (test->unattended) {
		note(test, "picture", VERDICT_SKIPPED, "not asked");
		return;
	}
	if (failed(test, "picture", screen_open(&deck.screen, test->entry)))
		return;
	deck.width = deck.screen.mode.hdisplay;
	deck.height = deck.screen.mode.vdisplay;
	play(&deck);
	close(deck.screen.fd);
}
