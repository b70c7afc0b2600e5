// SPDX-License-Identifier: GPL-2.0-only
/* The CFA039A0's objects always add up to the frame. */
#include "test.h"

#include "family/cfa/tiles.h"

/* The grid that is there until a scroll asks for another. */
#define TILE_WIDTH	60
#define TILE_HEIGHT	8
#define TILE_COLUMNS	8
#define TILE_COUNT	128

struct object {
	bool live;
	u8 z;
	struct smartlcd_rect rect;
	u8 pixels[TILE_BYTES];
};

static struct module {
	struct smartlcd_frame next, shown, glass;
	struct tiles tiles;
	struct object objects[256];
	unsigned int created, moved;
} module;

static int create(void *context, u8 id, const struct smartlcd_rect *rect, u8 z)
{
	struct object *object = &module.objects[id];
	size_t row = 2UL * rect->w;

	assert_true(id && !object->live);
	assert_in_range(row * rect->h, 1, TILE_BYTES);
	*object = (struct object){ true, z, *rect, {} };
	for (size_t y = 0; y < rect->h; y++)
		memcpy(object->pixels + y * row, smartlcd_pixel(&module.next, rect->x, rect->y + y), row);
	module.created++;
	return 0;
}

static int move(void *context, u8 id, unsigned int x, unsigned int y)
{
	assert_true(module.objects[id].live);
	module.objects[id].rect.x = x;
	module.objects[id].rect.y = y;
	module.moved++;
	return 0;
}

static int drop(void *context, u8 id)
{
	assert_true(module.objects[id].live);
	module.objects[id].live = false;
	return 0;
}

static int clear(void *context)
{
	memset(module.objects, 0, sizeof(module.objects));
	return 0;
}

static void update(bool known, unsigned int y1, unsigned int y2)
{
	static const struct tiles_ops ops = { create, move, drop, clear };

	module.created = module.moved = 0;
	assert_in_range(smartlcd_tiles_update(&module.tiles, &module.next, known ? &module.shown : NULL, y1,
					      y2, &ops, NULL), 0, 1);

	memset(module.glass.pixels, 0, frame_size(&module.glass));
	for (unsigned int i = 0; i < 2 * 256; i++) {
		const struct object *object = &module.objects[i % 256];
		size_t row = 2UL * object->rect.w;

		for (size_t y = 0; object->live && object->z == 1 + i / 256 && y < object->rect.h; y++)
			memcpy(smartlcd_pixel(&module.glass, object->rect.x, object->rect.y + y),
			       object->pixels + y * row, row);
	}
	assert_int_equal(memcmp(module.glass.pixels, module.next.pixels, frame_size(&module.next)), 0);
	memcpy(module.shown.pixels, module.next.pixels, frame_size(&module.next));
}

static void fill_with_noise(void)
{
	for (size_t i = 0; i < frame_size(&module.next); i++)
		module.next.pixels[i] = 1 + below(255);
	update(true, 0, CFA039A0_HEIGHT);
}

static void any_sequence_stays_exact(void **state)
{
	for (int round = 0; round < 10000; round++) {
		struct smartlcd_rect rect = random_rect(&module.next);
		unsigned int kind = below(20);

		if (kind == 0) {
			scroll_up(&module.next, below(2) ? 8 * below(4) : below(30));
			scribble(&module.next, rect);
			update(true, 0, CFA039A0_HEIGHT);
		} else {
			if (kind > 1)
				scribble(&module.next, rect);
			update(kind > 1, rect.y, rect.y + rect.h);
		}
	}
}

/* As a console does, which leaves the rest behind its last whole line black. */
static void scroll_by(unsigned int step)
{
	bool sideways = module.tiles.sideways;
	unsigned int extent = sideways ? CFA039A0_WIDTH : CFA039A0_HEIGHT;
	struct smartlcd_scroll scroll = {
		.from = step, .lines = extent - extent % step - step, .sideways = sideways,
		.y2 = CFA039A0_HEIGHT,
	};
	struct smartlcd_rect rest = smartlcd_scroll_rect(&module.next, &scroll, scroll.lines,
							 extent - scroll.lines);

	smartlcd_apply_scroll(&module.next, &scroll);
	for (unsigned int y = rest.y; y < rest.y + rest.h; y++)
		memset(smartlcd_pixel(&module.next, rest.x, y), 0, 2UL * rest.w);
	update(true, 0, CFA039A0_HEIGHT);
}

static void a_scroll_by_any_font_becomes_moves(void **state)
{
	for (unsigned int step = TILE_MAX_STEP; step >= TILE_MIN_STEP; step--) {
		fill_with_noise();
		scroll_by(step);
		scroll_by(step);
		assert_int_equal(module.created, 0);
		assert_in_range(module.moved, 1, TILE_MAX_COUNT);
	}
}

static void sideways_too(void **state)
{
	module.tiles.sideways = true;
	any_sequence_stays_exact(state);
	a_scroll_by_any_font_becomes_moves(state);
}

static void a_patch_on_every_tile_does_not_run_out_of_ids(void **state)
{
	fill_with_noise();
	for (unsigned int tile = 0; tile < TILE_COUNT; tile++) {
		(*smartlcd_pixel(&module.next, tile % 8 * TILE_WIDTH, tile / 8 * TILE_HEIGHT))++;
		update(true, 0, CFA039A0_HEIGHT);
		assert_int_equal(module.created, 1);
	}
	assert_int_equal(bitmap_weight(module.tiles.used, CFA039A0_OBJECTS), 255);
	scroll_up(&module.next, TILE_HEIGHT);
	update(true, 0, CFA039A0_HEIGHT);
}

static void a_scroll_moves_what_it_can(void **state)
{
	fill_with_noise();
	scroll_up(&module.next, 2 * TILE_HEIGHT);
	memset(smartlcd_pixel(&module.next, 0, 112), 0, 16 * smartlcd_pitch(&module.next));
	update(true, 0, CFA039A0_HEIGHT);
	assert_int_equal(module.moved, TILE_COUNT - 2 * TILE_COLUMNS);
	assert_int_equal(module.created, 0);
}

static int set_up(void **state)
{
	memset(&module, 0, sizeof(module));
	module.next = new_frame(SMARTLCD_RGB565, CFA039A0_WIDTH, CFA039A0_HEIGHT);
	module.shown = new_frame(SMARTLCD_RGB565, CFA039A0_WIDTH, CFA039A0_HEIGHT);
	module.glass = new_frame(SMARTLCD_RGB565, CFA039A0_WIDTH, CFA039A0_HEIGHT);
	return 0;
}

static int tear_down(void **state)
{
	test_free(module.next.pixels);
	test_free(module.shown.pixels);
	test_free(module.glass.pixels);
	return 0;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(any_sequence_stays_exact, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_patch_on_every_tile_does_not_run_out_of_ids, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(a_scroll_by_any_font_becomes_moves, set_up, tear_down),
		cmocka_unit_test_setup_teardown(sideways_too, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_scroll_moves_what_it_can, set_up, tear_down),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
