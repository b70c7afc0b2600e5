// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each change is a new object on top of the others, and an object goes once it is hidden.
 * A scroll moves them all. Where many small ones gather, one image takes their place.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "scene.h"

/* So many objects leave room for any change but the largest, which hides them anyway. */
#define SCENE_CROWDED		192
/* Crowds are looked for in windows of a quarter of each side, and then of half. */
#define SCENE_FIRST_CUTS	4
/* Such a window of raw pixels takes up to eight images on a slow link. */
#define SCENE_LEAST_CROWD	16

/* The part of @object that is on the screen, which may have no width. */
static struct smartlcd_rect scene_clip(const struct scene_object *object)
{
	int left = max_t(int, object->x, 0), right = min(object->x + object->w, CFA039A0_WIDTH);
	int top = max_t(int, object->y, 0), bottom = min(object->y + object->h, CFA039A0_HEIGHT);

	if (left >= right || top >= bottom)
		return (struct smartlcd_rect){};
	return (struct smartlcd_rect){ left, top, right - left, bottom - top };
}

/* The lowest z-index that puts @object above the first @count. Ties have no known order. */
static unsigned int scene_depth(const struct scene *scene, unsigned int count,
				const struct scene_object *object)
{
	const struct scene_object *other;
	unsigned int z = 0;

	for (other = scene->objects; other < scene->objects + count; other++)
		if (other->x < object->x + object->w && object->x < other->x + other->w &&
		    other->y < object->y + object->h && object->y < other->y + other->h)
			z = max(z, other->z + 1U);
	return z;
}

/* Close the gaps that removed objects have left among the z-indexes. */
static int scene_restack(struct scene *scene, const struct scene_ops *ops, void *context)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < scene->count && !err; i++) {
		struct scene_object *object = &scene->objects[i];
		unsigned int z = scene_depth(scene, i, object);

		if (z == object->z)
			continue;
		object->z = z;
		err = ops->restack(context, object);
	}
	return err;
}

/* Describe the next @object, for which there must be room. */
int smartlcd_scene_prepare(struct scene *scene, const struct smartlcd_rect *rect,
			   struct scene_object *object, const struct scene_ops *ops, void *context)
{
	int err = 0;

	*object = (struct scene_object){
		.x = rect->x, .y = rect->y, .w = rect->w, .h = rect->h,
		.id = 1 + find_first_zero_bit(scene->used, CFA039A0_OBJECTS),
	};
	if (scene_depth(scene, scene->count, object) > U8_MAX)
		err = scene_restack(scene, ops, context);
	object->z = scene_depth(scene, scene->count, object);
	return err;
}

void smartlcd_scene_add(struct scene *scene, const struct scene_object *object)
{
	scene->objects[scene->count++] = *object;
	scene->pixels += object->w * object->h;
	__set_bit(object->id - 1, scene->used);
}

static int scene_remove(struct scene *scene, struct scene_object *object,
			const struct scene_ops *ops, void *context)
{
	int err = ops->remove(context, object);

	scene->pixels -= object->w * object->h;
	__clear_bit(object->id - 1, scene->used);
	scene->count--;
	memmove(object, object + 1, (scene->objects + scene->count - object) * sizeof(*object));
	return err;
}

/* What comes into view at the edge is not known. */
int smartlcd_scene_move(struct scene *scene, int dx, int dy, const struct scene_ops *ops,
			void *context)
{
	unsigned int i = scene->count;
	int err = 0;

	while (i-- && !err) {
		struct scene_object *object = &scene->objects[i];

		object->x += dx;
		object->y += dy;
		err = scene_clip(object).w ? ops->move(context, object) :
					     scene_remove(scene, object, ops, context);
	}
	return err;
}

static bool scene_is_covered(const struct smartlcd_diff *covered, const struct smartlcd_rect *rect)
{
	unsigned int y, right = rect->x + rect->w;

	for (y = rect->y; y < rect->y + rect->h; y++)
		if (find_next_zero_bit(smartlcd_diff_row(covered, y), right, rect->x) < right)
			return false;
	return true;
}

int smartlcd_scene_remove_hidden(struct scene *scene, struct smartlcd_diff *scratch,
				 const struct scene_ops *ops, void *context)
{
	unsigned int i = scene->count;
	int err = 0;

	smartlcd_diff_empty(scratch, CFA039A0_WIDTH, CFA039A0_HEIGHT);
	while (i-- && !err) {
		struct smartlcd_rect rect = scene_clip(&scene->objects[i]);

		if (scene_is_covered(scratch, &rect))
			err = scene_remove(scene, &scene->objects[i], ops, context);
		else
			smartlcd_diff_set(scratch, &rect);
	}
	return err;
}

/* How many objects @rect would hide by itself. @box gets the rectangle around them. */
unsigned int smartlcd_scene_count_within(const struct scene *scene,
					 const struct smartlcd_rect *rect,
					 struct smartlcd_rect *box)
{
	unsigned int i, count = 0;

	*box = (struct smartlcd_rect){};
	for (i = 0; i < scene->count; i++) {
		struct smartlcd_rect part = scene_clip(&scene->objects[i]);

		if (part.x < rect->x || part.x + part.w > rect->x + rect->w ||
		    part.y < rect->y || part.y + part.h > rect->y + rect->h)
			continue;
		*box = smartlcd_rect_union(*box, part);
		count++;
	}
	return count;
}

/* The box around the most objects that a window of this size holds, if there are @least. */
static struct smartlcd_rect scene_search(const struct scene *scene, u16 width, u16 height,
					 unsigned int least)
{
	struct smartlcd_rect window = { .w = width, .h = height }, box, best = {};

	for (; window.y + height <= CFA039A0_HEIGHT; window.y += height / 2) {
		for (window.x = 0; window.x + width <= CFA039A0_WIDTH; window.x += width / 2) {
			unsigned int count = smartlcd_scene_count_within(scene, &window, &box);

			if (count >= least) {
				least = count + 1;
				best = box;
			}
		}
	}
	return best;
}

/* The rectangle that is to be drawn anew so as to free some IDs, or one of no width. */
struct smartlcd_rect smartlcd_scene_find_crowd(const struct scene *scene)
{
	unsigned int cuts, least = SCENE_LEAST_CROWD;
	struct smartlcd_rect box = {};

	if (scene->count < SCENE_CROWDED)
		return box;

	for (cuts = SCENE_FIRST_CUTS; cuts && !box.w; cuts /= 2, least *= 3)
		box = scene_search(scene, CFA039A0_WIDTH / cuts, CFA039A0_HEIGHT / cuts, least);
	return box;
}
