/* SPDX-License-Identifier: GPL-2.0-only */
/* A frame buffer made of CFA039A0 image objects. Plain functions on buffers. */
#ifndef SMARTLCD_CFA_TILES_H
#define SMARTLCD_CFA_TILES_H

#include <linux/bitmap.h>

#include <smartlcd/pixel.h>

#define CFA039A0_WIDTH		480
#define CFA039A0_HEIGHT		128
#define CFA039A0_OBJECTS	255

/* With its command, a raw tile fits the module's buffer, and takes 85 ms at 115200 baud. */
#define TILE_PIXELS		480
#define TILE_BYTES		(2 * TILE_PIXELS)

/* A tile's size in the direction in which the picture scrolls, which follows the font's. */
#define TILE_MIN_STEP		6
#define TILE_USUAL_STEP		8
#define TILE_MAX_STEP		24
/* That of a picture on its side, with the usual step. */
#define TILE_MAX_COUNT		180

enum tile_layer {
	TILE_BASE,
	TILE_PATCH,
	TILE_LAYERS
};

/* @rect is relative to the tile. An @id of 0 is no object. */
struct tile_object {
	u8 id;
	struct smartlcd_rect rect;
};

struct tile {
	struct tile_object layers[TILE_LAYERS];
};

/**
 * struct tiles - the objects on the module; all zeros when there are none
 * @sideways: which shape the tiles have; set it only while there are no objects
 * @step: their size along a scroll, or 0 for the usual one
 * @now: those of each tile
 * @used: their IDs, less one
 * @old: scratch: the objects that changed tiles had
 * @hashes: scratch: of what those showed
 * @lines: scratch: for finding a scroll
 */
struct tiles {
	bool sideways;
	unsigned int step;
	struct tile now[TILE_MAX_COUNT];
	DECLARE_BITMAP(used, CFA039A0_OBJECTS);
	struct tile old[TILE_MAX_COUNT];
	u32 hashes[TILE_MAX_COUNT];
	struct smartlcd_row_hash lines[CFA039A0_WIDTH];
};

/* The module's commands. After an error from one, the caller starts afresh. */
struct tiles_ops {
	int (*create)(void *context, u8 id, const struct smartlcd_rect *rect, u8 z);
	int (*move)(void *context, u8 id, unsigned int x, unsigned int y);
	int (*remove)(void *context, u8 id);
	int (*clear)(void *context);
};

int smartlcd_tiles_update(struct tiles *tiles, const struct smartlcd_frame *next,
			  const struct smartlcd_frame *shown, unsigned int y1, unsigned int y2,
			  const struct tiles_ops *ops, void *context);

#endif
