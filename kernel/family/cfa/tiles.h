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
#define TILE_WIDTH		60
#define TILE_HEIGHT		8
#define TILE_BYTES		(2 * TILE_WIDTH * TILE_HEIGHT)
#define TILE_COLUMNS		(CFA039A0_WIDTH / TILE_WIDTH)
#define TILE_COUNT		(TILE_COLUMNS * (CFA039A0_HEIGHT / TILE_HEIGHT))

/* Tiles for a picture on its side are as narrow as the others are low, to follow its scroll. */
#define TILE_SIDEWAYS_WIDTH	TILE_HEIGHT
#define TILE_SIDEWAYS_HEIGHT	32
#define TILE_MAX_COUNT		\
	(CFA039A0_WIDTH / TILE_SIDEWAYS_WIDTH * (CFA039A0_HEIGHT / TILE_SIDEWAYS_HEIGHT))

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
 * @now: those of each tile
 * @used: their IDs, less one
 * @old: scratch: the objects that changed tiles had
 * @hashes: scratch: of what those showed
 */
struct tiles {
	bool sideways;
	struct tile now[TILE_MAX_COUNT];
	DECLARE_BITMAP(used, CFA039A0_OBJECTS);
	struct tile old[TILE_MAX_COUNT];
	u32 hashes[TILE_MAX_COUNT];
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
