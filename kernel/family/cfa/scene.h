/* SPDX-License-Identifier: GPL-2.0-only */
/* The account of a CFA039A0's image objects. Plain functions on buffers. */
#ifndef SMARTLCD_CFA_SCENE_H
#define SMARTLCD_CFA_SCENE_H

#include <linux/bitmap.h>

#include <smartlcd/pixel.h>

#define CFA039A0_WIDTH		480
#define CFA039A0_HEIGHT		128
#define CFA039A0_OBJECTS	255
/* Sixteen frames, an eighth of the module's memory. */
#define SCENE_MAX_PIXELS	(16 * CFA039A0_WIDTH * CFA039A0_HEIGHT)

/* After a scroll it may be partly off the screen. */
struct scene_object {
	s16 x, y;
	u16 w, h;
	u8 id, z;
};

/**
 * struct scene - opaque objects over a black background; all zeros when there are none
 * @objects: the oldest first. Where two overlap, the newer has the higher z-index.
 * @count: how many
 * @pixels: their area
 * @used: their IDs, less one
 */
struct scene {
	struct scene_object objects[CFA039A0_OBJECTS];
	unsigned int count, pixels;
	DECLARE_BITMAP(used, CFA039A0_OBJECTS);
};

/* The module's commands. After an error from one, the caller starts afresh. */
struct scene_ops {
	int (*move)(void *context, const struct scene_object *object);
	int (*restack)(void *context, const struct scene_object *object);
	int (*remove)(void *context, const struct scene_object *object);
};

static inline bool scene_has_room(const struct scene *scene, unsigned int count,
				  unsigned int pixels)
{
	return scene->count + count <= CFA039A0_OBJECTS &&
	       scene->pixels + pixels <= SCENE_MAX_PIXELS;
}

int smartlcd_scene_prepare(struct scene *scene, const struct smartlcd_rect *rect,
			   struct scene_object *object, const struct scene_ops *ops, void *context);
void smartlcd_scene_add(struct scene *scene, const struct scene_object *object);
int smartlcd_scene_move(struct scene *scene, int dx, int dy, const struct scene_ops *ops,
			void *context);
int smartlcd_scene_remove_hidden(struct scene *scene, struct smartlcd_diff *scratch,
				 const struct scene_ops *ops, void *context);
unsigned int smartlcd_scene_count_within(const struct scene *scene,
					 const struct smartlcd_rect *rect,
					 struct smartlcd_rect *box);
struct smartlcd_rect smartlcd_scene_find_crowd(const struct scene *scene);

#endif
