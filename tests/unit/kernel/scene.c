// SPDX-License-Identifier: GPL-2.0-only
/* The CFA039A0's objects: each pixel belongs to the newest one, within the module's limits. */
#include "test.h"

#include "family/cfa/scene.h"

#define WIDTH	CFA039A0_WIDTH
#define HEIGHT	CFA039A0_HEIGHT

static struct module {
	struct scene scene;
	/* By their IDs. */
	struct scene_object objects[256];
	/* The ID that each pixel should show. */
	u8 wanted[HEIGHT][WIDTH];
	unsigned int restacked;
} module;

static int change(void *context, const struct scene_object *object)
{
	assert_int_equal(module.objects[object->id].id, object->id);
	module.restacked += module.objects[object->id].z != object->z;
	module.objects[object->id] = *object;
	return 0;
}

static int drop(void *context, const struct scene_object *object)
{
	assert_int_equal(module.objects[object->id].id, object->id);
	module.objects[object->id] = (struct scene_object){};
	return 0;
}

static const struct scene_ops ops = { .move = change, .restack = change, .remove = drop };

static void draw(struct smartlcd_rect rect)
{
	static unsigned long map[BITS_TO_LONGS(WIDTH) * HEIGHT];
	struct scene_object object;

	assert_true(scene_has_room(&module.scene, 1, rect.w * rect.h));
	assert_int_equal(smartlcd_scene_prepare(&module.scene, &rect, &object, &ops, NULL), 0);
	assert_true(object.id && !module.objects[object.id].id);
	module.objects[object.id] = object;
	smartlcd_scene_add(&module.scene, &object);
	for (unsigned int y = rect.y; y < rect.y + rect.h; y++)
		memset(&module.wanted[y][rect.x], object.id, rect.w);
	smartlcd_scene_remove_hidden(&module.scene, &(struct smartlcd_diff){ .map = map }, &ops, NULL);
}

/* Each object shows somewhere, and lies below the right one wherever it does not. */
static void check(void)
{
	for (unsigned int id = 1; id <= CFA039A0_OBJECTS; id++) {
		const struct scene_object *object = &module.objects[id];
		bool shows = false, below = true;

		for (int y = max(object->y, 0); y < min(object->y + object->h, HEIGHT); y++) {
			for (int x = max(object->x, 0); x < min(object->x + object->w, WIDTH); x++) {
				u8 top = module.wanted[y][x];

				shows |= top == id;
				below &= top == id || (top && module.objects[top].z > object->z);
			}
		}
		assert_true(below);
		assert_int_equal(shows, object->id != 0);
	}
	for (unsigned int at = 0; at < WIDTH * HEIGHT; at++) {
		u8 top = module.wanted[at / WIDTH][at % WIDTH];

		if (module.objects[top].id != top)
			fail_msg("object %u has gone", top);
	}
}

static void scroll(int rows)
{
	size_t kept = HEIGHT - abs(rows);

	assert_int_equal(smartlcd_scene_move(&module.scene, 0, rows, &ops, NULL), 0);
	memmove(module.wanted[max(rows, 0)], module.wanted[max(-rows, 0)], kept * WIDTH);
	draw((struct smartlcd_rect){ 0, rows > 0 ? 0 : kept, WIDTH, abs(rows) });
}

static void any_sequence_keeps_the_newest_on_top(void **state)
{
	const struct smartlcd_frame frame = { .width = WIDTH, .height = HEIGHT };

	for (int round = 0; round < 3000; round++) {
		if (!below(20))
			scroll((below(2) ? 1 : -1) * (int)(1 + below(24)));
		else
			draw(random_rect(&frame));
		if (!(round % 20))
			check();
	}
}

static void a_blinking_cursor_does_not_run_out_of_z_indexes(void **state)
{
	draw((struct smartlcd_rect){ 0, 0, WIDTH, HEIGHT });
	for (int blink = 0; blink < 1000; blink++)
		draw((struct smartlcd_rect){ 16, 8, 8, 8 });
	check();
	assert_int_equal(module.scene.count, 2);
	assert_in_range(module.restacked, 1, 4);
}

static void a_crowd_is_found_before_the_ids_run_out(void **state)
{
	unsigned int crowds = 0;

	for (int round = 0; round < 3000; round++) {
		struct smartlcd_rect crowd = smartlcd_scene_find_crowd(&module.scene);

		if (crowd.w) {
			crowds++;
			draw(crowd);
		}
		draw((struct smartlcd_rect){ below(WIDTH - 4), below(HEIGHT - 4), 4, 4 });
	}
	check();
	assert_in_range(crowds, 10, 3000 / 16);
}

static int set_up(void **state)
{
	memset(&module, 0, sizeof(module));
	return 0;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(any_sequence_keeps_the_newest_on_top, set_up),
		cmocka_unit_test_setup(a_blinking_cursor_does_not_run_out_of_z_indexes, set_up),
		cmocka_unit_test_setup(a_crowd_is_found_before_the_ids_run_out, set_up),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
