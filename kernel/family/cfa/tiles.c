// SPDX-License-Identifier: GPL-2.0-only
/*
 * The screen is a grid over a black background. A tile has at most two
 * opaque objects: a base, and above it a patch that holds every small change made
 * since. So IDs and graphics memory are bounded whatever is drawn, and nothing
 * ever needs compacting. A tile whose new contents are on the screen already, as
 * after a scroll, takes over the objects that show them. So the grid is laid anew
 * when a scroll does not fit it, with tiles from 6 to 24 rows high, at the cost of one
 * whole frame. For a picture on its side, the tiles are rotated.
 */
#include <linux/jhash.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "tiles.h"

struct tiles_job {
	struct tiles *tiles;
	const struct smartlcd_frame *next, *shown;
	const struct tiles_ops *ops;
	void *context;
	/* The size of a tile that no edge cuts, and how many there are in a row and in all. */
	unsigned int width, height, columns, count;
	/* Tiles that are not right yet. */
	DECLARE_BITMAP(wrong, TILE_MAX_COUNT);
};

static unsigned int tile_x(const struct tiles_job *job, unsigned int tile)
{
	return tile % job->columns * job->width;
}

static unsigned int tile_y(const struct tiles_job *job, unsigned int tile)
{
	return tile / job->columns * job->height;
}

static size_t tile_row_bytes(const struct tiles_job *job, unsigned int tile)
{
	return 2UL * min(job->width, CFA039A0_WIDTH - tile_x(job, tile));
}

static unsigned int tile_rows(const struct tiles_job *job, unsigned int tile)
{
	return min(job->height, CFA039A0_HEIGHT - tile_y(job, tile));
}

static const u8 *tile_row(const struct tiles_job *job, const struct smartlcd_frame *frame,
			  unsigned int tile, unsigned int y)
{
	return smartlcd_pixel(frame, tile_x(job, tile), tile_y(job, tile) + y);
}

static u32 tile_hash(const struct tiles_job *job, const struct smartlcd_frame *frame,
		     unsigned int tile)
{
	unsigned int y;
	u32 hash = 0;

	for (y = 0; y < tile_rows(job, tile); y++)
		hash = jhash(tile_row(job, frame, tile, y), tile_row_bytes(job, tile), hash);
	return hash;
}

static bool tile_shows(const struct tiles_job *job, unsigned int source, unsigned int tile)
{
	unsigned int y;

	if (tile_rows(job, source) != tile_rows(job, tile) ||
	    tile_row_bytes(job, source) != tile_row_bytes(job, tile))
		return false;
	for (y = 0; y < tile_rows(job, tile); y++)
		if (memcmp(tile_row(job, job->shown, source, y), tile_row(job, job->next, tile, y),
			   tile_row_bytes(job, tile)))
			return false;
	return true;
}

static struct smartlcd_rect rect_union(struct smartlcd_rect a, struct smartlcd_rect b)
{
	u16 x = min(a.x, b.x), y = min(a.y, b.y);

	if (!a.w || !b.w)
		return a.w ? a : b;
	return (struct smartlcd_rect){
		x, y, max(a.x + a.w, b.x + b.w) - x, max(a.y + a.h, b.y + b.h) - y
	};
}

/* The box around the new pixels that differ from @other, or from black if that is NULL. */
static struct smartlcd_rect tile_box(const struct tiles_job *job,
				     const struct smartlcd_frame *other, unsigned int tile)
{
	static const u8 black[TILE_BYTES / TILE_MIN_STEP];
	struct smartlcd_rect box = {};
	unsigned int y, first, last;

	for (y = 0; y < tile_rows(job, tile); y++) {
		const u8 *a = tile_row(job, job->next, tile, y),
			 *b = other ? tile_row(job, other, tile, y) : black;

		if (!memcmp(a, b, tile_row_bytes(job, tile)))
			continue;
		for (first = 0; a[first] == b[first]; first++)
			;
		for (last = tile_row_bytes(job, tile) - 1; a[last] == b[last]; last--)
			;
		box = rect_union(box, (struct smartlcd_rect){
			first / 2, y, last / 2 - first / 2 + 1, 1
		});
	}
	return box;
}

static bool tile_is_empty(const struct tile *tile)
{
	return !tile->layers[TILE_BASE].id && !tile->layers[TILE_PATCH].id;
}

static int tile_create(struct tiles_job *job, unsigned int tile, enum tile_layer layer,
		       struct smartlcd_rect rect)
{
	struct tile_object *object = &job->tiles->now[tile].layers[layer];
	unsigned int bit = find_first_zero_bit(job->tiles->used, CFA039A0_OBJECTS);

	__set_bit(bit, job->tiles->used);
	object->id = bit + 1;
	object->rect = rect;
	rect.x += tile_x(job, tile);
	rect.y += tile_y(job, tile);
	return job->ops->create(job->context, object->id, &rect, 1 + layer);
}

/* Set the objects of every changed tile aside. */
static void tiles_find_changes(struct tiles_job *job, unsigned int first, unsigned int end)
{
	struct tiles *tiles = job->tiles;
	unsigned int tile;

	memset(tiles->old, 0, sizeof(tiles->old));
	for (tile = first; tile < end; tile++) {
		if (job->shown && tile_shows(job, tile, tile))
			continue;
		__set_bit(tile, job->wrong);
		swap(tiles->old[tile], tiles->now[tile]);
		if (job->shown && !tile_is_empty(&tiles->old[tile]))
			tiles->hashes[tile] = tile_hash(job, job->shown, tile);
	}
}

static int tile_adopt(struct tiles_job *job, unsigned int tile)
{
	u32 hash = tile_hash(job, job->next, tile);
	struct tiles *tiles = job->tiles;
	unsigned int source, layer;
	int err = 0;

	for (source = 0; source < job->count; source++)
		if (!tile_is_empty(&tiles->old[source]) && tiles->hashes[source] == hash &&
		    tile_shows(job, source, tile))
			break;
	if (source == job->count)
		return 0;

	swap(tiles->now[tile], tiles->old[source]);
	__clear_bit(tile, job->wrong);
	for (layer = 0; layer < TILE_LAYERS && !err; layer++) {
		const struct tile_object *object = &tiles->now[tile].layers[layer];

		if (object->id)
			err = job->ops->move(job->context, object->id,
					     tile_x(job, tile) + object->rect.x,
					     tile_y(job, tile) + object->rect.y);
	}
	return err;
}

static unsigned int tiles_count_patches(const struct tiles_job *job)
{
	unsigned int tile, count = 0;

	for (tile = 0; tile < job->count; tile++)
		count += !!job->tiles->now[tile].layers[TILE_PATCH].id;
	return count;
}

/* A tile keeps its base where the patch would be at most half of a new one. */
static void tiles_plan_patches(struct tiles_job *job)
{
	unsigned int tile, patches = tiles_count_patches(job);

	for_each_set_bit(tile, job->wrong, job->count) {
		struct tile *old = &job->tiles->old[tile], *now = &job->tiles->now[tile];
		struct smartlcd_rect patch, whole;

		/* Enough IDs must remain for every tile to have a base. */
		if (!old->layers[TILE_BASE].id || patches + job->count >= CFA039A0_OBJECTS)
			continue;

		whole = tile_box(job, NULL, tile);
		patch = rect_union(tile_box(job, job->shown, tile),
				   old->layers[TILE_PATCH].rect);
		if (2 * patch.w * patch.h > whole.w * whole.h)
			continue;

		swap(now->layers[TILE_BASE], old->layers[TILE_BASE]);
		now->layers[TILE_PATCH].rect = patch;
		patches++;
	}
}

static int tiles_remove_old(struct tiles_job *job)
{
	struct tiles *tiles = job->tiles;
	unsigned int tile, layer;
	bool kept = false;
	int err = 0;

	for (tile = 0; tile < job->count; tile++)
		kept |= !tile_is_empty(&tiles->now[tile]);
	if (!kept && bitmap_weight(tiles->used, CFA039A0_OBJECTS) > job->columns) {
		bitmap_zero(tiles->used, CFA039A0_OBJECTS);
		return job->ops->clear(job->context);
	}

	for (tile = 0; tile < job->count; tile++) {
		for (layer = 0; layer < TILE_LAYERS && !err; layer++) {
			u8 id = tiles->old[tile].layers[layer].id;

			if (!id)
				continue;
			__clear_bit(id - 1, tiles->used);
			err = job->ops->remove(job->context, id);
		}
	}
	return err;
}

static void tiles_lay_out(struct tiles_job *job)
{
	unsigned int step = job->tiles->step, span, across;

	span = job->tiles->sideways ? CFA039A0_HEIGHT : CFA039A0_WIDTH;
	across = DIV_ROUND_UP(span, DIV_ROUND_UP(span, TILE_PIXELS / step));
	job->width = job->tiles->sideways ? step : across;
	job->height = job->tiles->sideways ? across : step;
	job->columns = DIV_ROUND_UP(CFA039A0_WIDTH, job->width);
	job->count = job->columns * DIV_ROUND_UP(CFA039A0_HEIGHT, job->height);
}

/* The step that would turn this change into moves, if it is a scroll; else the present one. */
static unsigned int tiles_best_step(struct tiles_job *job, unsigned int y1, unsigned int y2)
{
	struct tiles *tiles = job->tiles;
	unsigned int distance, step, extent = tiles->sideways ? CFA039A0_WIDTH : CFA039A0_HEIGHT;
	struct smartlcd_scroll scroll;

	if (!(tiles->sideways ? smartlcd_find_sideways_scroll : smartlcd_find_scroll)
	     (&scroll, tiles->lines, job->next, job->shown, y1, y2))
		return tiles->step;

	/* A new grid costs a whole frame, which a small scroll is not worth. */
	distance = max(scroll.from, scroll.to) - min(scroll.from, scroll.to);
	if (scroll.lines < extent / 4 || !(distance % tiles->step))
		return tiles->step;
	for (step = TILE_MAX_STEP; step >= TILE_MIN_STEP; step--)
		if (!(distance % step))
			return step;
	return tiles->step;
}

/**
 * smartlcd_tiles_update() - bring the objects in line with a frame
 * @tiles: the objects
 * @next: the frame, in SMARTLCD_RGB565
 * @shown: what the objects show, or NULL to replace all of those in the rows
 * @y1: the first row that may differ
 * @y2: the row after the last
 * @ops: the module, which must be in manual update mode: objects are removed
 *	before their successors are made
 * @context: for @ops
 *
 * Return: 1 if the module needs a flush, 0 if nothing changed, or an error of @ops.
 */
int smartlcd_tiles_update(struct tiles *tiles, const struct smartlcd_frame *next,
			  const struct smartlcd_frame *shown, unsigned int y1, unsigned int y2,
			  const struct tiles_ops *ops, void *context)
{
	struct tiles_job job = {
		.tiles = tiles,
		.next = next,
		.shown = shown,
		.ops = ops,
		.context = context,
	};
	unsigned int tile, step;
	int err = 0;

	if (!tiles->step)
		tiles->step = TILE_USUAL_STEP;
	step = shown ? tiles_best_step(&job, y1, y2) : tiles->step;
	if (step != tiles->step) {
		tiles->step = step;
		memset(tiles->now, 0, sizeof(tiles->now));
		bitmap_zero(tiles->used, CFA039A0_OBJECTS);
		job.shown = NULL;
		y1 = 0;
		y2 = CFA039A0_HEIGHT;
		err = ops->clear(context);
		if (err)
			return err;
	}

	tiles_lay_out(&job);
	tiles_find_changes(&job, y1 / job.height * job.columns,
			   DIV_ROUND_UP(y2, job.height) * job.columns);
	if (bitmap_empty(job.wrong, job.count))
		return 0;

	if (job.shown) {
		for (tile = 0; tile < job.count && !err; tile++)
			if (test_bit(tile, job.wrong))
				err = tile_adopt(&job, tile);
		tiles_plan_patches(&job);
	}
	if (!err)
		err = tiles_remove_old(&job);

	for (tile = 0; tile < job.count && !err; tile++) {
		struct smartlcd_rect rect = tiles->now[tile].layers[TILE_PATCH].rect;
		enum tile_layer layer = rect.w ? TILE_PATCH : TILE_BASE;

		if (!test_bit(tile, job.wrong))
			continue;
		if (layer == TILE_BASE)
			rect = tile_box(&job, NULL, tile);
		if (rect.w)
			err = tile_create(&job, tile, layer, rect);
	}
	if (err)
		return err;
	return 1;
}
