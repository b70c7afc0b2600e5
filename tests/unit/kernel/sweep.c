// SPDX-License-Identifier: GPL-2.0-only
/* A picture that changes while it is drawn: what goes first, what is dropped, and that it ends. */
#include "test.h"

#define WIDTH	240
#define HEIGHT	128
#define PIECE_ROWS 4

static struct smartlcd_frame wanted, next, shown;
static struct smartlcd_sweep sweep;
static size_t pixels_sent;

static int draw_all(void *context, const struct smartlcd_rect *rect)
{
	assert_int_equal((rect->x | rect->w) % sweep.align, 0);
	smartlcd_sweep_drawn(&sweep, &next, &shown, rect);
	pixels_sent += rect->w * rect->h;
	return 0;
}

static int draw_a_piece(void *context, const struct smartlcd_rect *rect)
{
	draw_all(context, &(struct smartlcd_rect){ rect->x, rect->y, rect->w, min(rect->h, PIECE_ROWS) });
	return 1;
}

static void paint(struct smartlcd_rect rect, u8 value)
{
	for (unsigned int y = rect.y; y < rect.y + rect.h; y++)
		memset(smartlcd_pixel(&wanted, rect.x, y), value, rect.w);
}

static void start(const struct smartlcd_frame *known)
{
	memcpy(next.pixels, wanted.pixels, frame_size(&next));
	smartlcd_sweep_start(&sweep, &next, known, 0, HEIGHT);
	pixels_sent = 0;
}

/* Take the wanted picture, and draw what may overtake. */
static void revise(void)
{
	u8 before[WIDTH];

	smartlcd_sweep_expect(&sweep, &next, 0, HEIGHT);
	for (unsigned int y = 0; y < HEIGHT; y++) {
		memcpy(before, smartlcd_pixel(&next, 0, y), WIDTH);
		memcpy(smartlcd_pixel(&next, 0, y), smartlcd_pixel(&wanted, 0, y), WIDTH);
		smartlcd_sweep_revise(&sweep, &next, &shown, y, before);
	}
	smartlcd_sweep_select(&sweep, &next);
	smartlcd_diff_cover(&sweep.fresh, sweep.overhead, draw_all, NULL);
}

static int step(void)
{
	return smartlcd_diff_cover(&sweep.owed, sweep.overhead, draw_a_piece, NULL);
}

static void a_small_change_goes_first_also_beside_a_large_one(void **state)
{
	paint((struct smartlcd_rect){ 0, 0, WIDTH, HEIGHT }, 1);
	start(&shown);
	step();
	paint((struct smartlcd_rect){ 200, 100, 40, 28 }, 2);
	revise();
	assert_int_equal(*smartlcd_pixel(&shown, 239, 127), 2);

	paint((struct smartlcd_rect){ 0, 0, 120, HEIGHT }, 3);
	paint((struct smartlcd_rect){ 200, 60, 8, 14 }, 4);
	revise();
	assert_int_equal(*smartlcd_pixel(&shown, 207, 73), 4);
	assert_int_equal(pixels_sent, WIDTH * PIECE_ROWS + 40 * 28 + 8 * 14);
}

static void what_is_overtaken_is_dropped_unless_the_glass_is_unknown(void **state)
{
	for (int blind = 0; blind < 2; blind++) {
		paint((struct smartlcd_rect){ 0, 0, WIDTH, HEIGHT }, 1);
		start(blind ? NULL : &shown);
		step();
		assert_int_equal(smartlcd_sweep_progress(&sweep), PIECE_ROWS);
		paint((struct smartlcd_rect){ 0, 0, WIDTH, HEIGHT }, 0);
		revise();
		while (step())
			;
		assert_int_equal(pixels_sent, WIDTH * (blind ? HEIGHT : 2 * PIECE_ROWS));
	}
}

static void constant_change_starves_no_part(void **state)
{
	const struct smartlcd_rect left = { 0, 0, 80, HEIGHT }, right = { 160, 0, 80, HEIGHT };
	u8 frame = 1;

	paint(left, frame);
	paint(right, frame);
	start(&shown);
	while (step()) {
		assert_in_range(++frame, 2, 1 + 2 * HEIGHT / PIECE_ROWS);
		paint(left, frame);
		paint(right, frame);
		revise();
	}
	for (unsigned int y = 0; y < HEIGHT; y++)
		assert_true(*smartlcd_pixel(&shown, 0, y) && *smartlcd_pixel(&shown, WIDTH - 1, y));
}

static void a_sweep_that_nothing_overtakes_leaves_it_exact(void **state)
{
	for (int round = 0; round < 200; round++) {
		scribble(&wanted, random_rect(&wanted));
		start(below(4) ? &shown : NULL);
		while (step()) {
			if (round % 2)
				continue;
			scribble(&wanted, random_rect(&wanted));
			revise();
		}
		if (round % 2)
			assert_memory_equal(shown.pixels, wanted.pixels, frame_size(&wanted));
	}
}

static int set_up(void **state)
{
	wanted = new_frame(SMARTLCD_MONO, WIDTH, HEIGHT);
	next = new_frame(SMARTLCD_MONO, WIDTH, HEIGHT);
	shown = new_frame(SMARTLCD_MONO, WIDTH, HEIGHT);
	sweep = (struct smartlcd_sweep){
		.owed.map = test_malloc(smartlcd_diff_size(WIDTH, HEIGHT)),
		.fresh.map = test_malloc(smartlcd_diff_size(WIDTH, HEIGHT)),
		.align = 8,
		.overhead = 48,
	};
	return 0;
}

static int tear_down(void **state)
{
	test_free(wanted.pixels);
	test_free(next.pixels);
	test_free(shown.pixels);
	test_free(sweep.owed.map);
	test_free(sweep.fresh.map);
	return 0;
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_small_change_goes_first_also_beside_a_large_one),
		TEST(what_is_overtaken_is_dropped_unless_the_glass_is_unknown),
		TEST(constant_change_starves_no_part),
		TEST(a_sweep_that_nothing_overtakes_leaves_it_exact),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
