// SPDX-License-Identifier: GPL-2.0-only
/*
 * Telling photographs from text and drawings, by the pixels alone.
 *
 * A change is cut into cells. In a photograph many pixels differ a little from their
 * neighbours. What a program has drawn has straight runs of exactly one colour beside quite
 * another, which a camera hardly ever gives. Small smoothed letters lack those, but have thin
 * strokes both along and across. Such cells are left out of every photograph, and so is noise,
 * which JPEG could neither keep nor shorten.
 */
#include <linux/bitmap.h>
#include <linux/kernel.h>
#include <linux/minmax.h>

#include <smartlcd/jpeg.h>

#define CELL			SMARTLCD_JPEG_MCU
#define WINDOW			SMARTLCD_CELL_WINDOW

/* The pixels that the head of one more file is worth. */
#define PHOTO_OVERHEAD		6000
#define PHOTO_LEAST_CELLS	8
/* A photograph has grain in one of so many cells, and there in one of so many pixels. */
#define PHOTO_CELL_SHARE	4
#define PHOTO_GRAIN_SHARE	16
/* A cell has changed if one of so many pixels has. */
#define PHOTO_CHANGE_SHARE	4
#define PHOTO_SAMPLED_ROWS	4

/* Steps are the largest difference in red, green or blue. */
#define GRAIN_STEP		64
#define NOISE_STEP		96
/* A short run is an edge only beside a high step. */
#define SHORT_RUN		3
#define SHORT_RUN_STEP		96
#define LONG_RUN		8
#define LONG_RUN_STEP		32
#define DRAWN_EDGE_PIXELS	4
/* A stroke stands out by at least this step, and by so many times what it varies. */
#define STROKE_STEP		48
#define STROKE_EVENNESS		8

/* The bits of a cell. */
#define CELL_GRAINY		BIT(0)
#define CELL_HAS_EDGE		BIT(1)
#define CELL_DRAWN		BIT(2)
/* It is to stay exact, or is in a photograph already. */
#define CELL_TAKEN		BIT(3)

struct photo_job {
	struct smartlcd_photo_search *search;
	const struct smartlcd_frame *frame;
	const struct smartlcd_diff *changed;
	unsigned int least;
	smartlcd_rect_fn emit;
	void *context;
	/* The change that is being looked at, and its size in cells. */
	struct smartlcd_rect area;
	unsigned int columns, rows;
};

static unsigned int photo_step(u32 a, u32 b)
{
	int red = (int)(a >> 16) - (int)(b >> 16), green = (u8)(a >> 8) - (u8)(b >> 8);
	int blue = (u8)a - (u8)b;

	return max3(abs(red), abs(green), abs(blue));
}

static u32 photo_rgb(const struct smartlcd_frame *frame, unsigned int x, unsigned int y)
{
	return smartlcd_rgb(frame->format, smartlcd_pixel(frame, x, y));
}

/* The pixels of a box of @cells. */
static struct smartlcd_rect photo_pixels(const struct photo_job *job, struct smartlcd_rect cells)
{
	return (struct smartlcd_rect){
		job->area.x + cells.x * CELL, job->area.y + cells.y * CELL,
		min(cells.w * CELL, job->area.w - cells.x * CELL),
		min(cells.h * CELL, job->area.h - cells.y * CELL),
	};
}

/* A quick look at some rows, since every screen of text comes this far. */
static u8 photo_judge_grain(const struct photo_job *job, const struct smartlcd_rect *cell)
{
	unsigned int x, y, count = 0, changed = 0, grainy = 0, steps = 0;

	for (y = cell->y + 1; y < cell->y + cell->h; y += CELL / PHOTO_SAMPLED_ROWS) {
		const unsigned long *row = smartlcd_diff_row(job->changed, y);
		u32 rgb, left = photo_rgb(job->frame, cell->x, y);

		for (x = cell->x + 1; x < cell->x + cell->w; x++, count++, left = rgb) {
			unsigned int step;

			changed += test_bit(x, row);
			rgb = photo_rgb(job->frame, x, y);
			if (rgb == left)
				continue;
			step = photo_step(rgb, left);
			steps += step;
			grainy += step <= GRAIN_STEP && rgb != photo_rgb(job->frame, x, y - 1);
		}
	}
	if (steps > NOISE_STEP * count)
		return CELL_TAKEN;
	return PHOTO_CHANGE_SHARE * changed > count && PHOTO_GRAIN_SHARE * grainy > count ?
	       CELL_GRAINY : 0;
}

/* In one line of the window, whose pixels are @along apart, and its neighbours @across. */
static unsigned int photo_count_edges(const u32 *line, size_t len, size_t along, size_t across)
{
	unsigned int count = 0, least;
	size_t start, end, i;

	for (start = 0; start < len; start = end) {
		u32 rgb = line[start * along];

		for (end = start + 1; end < len && line[end * along] == rgb; end++)
			;
		if (end - start < SHORT_RUN)
			continue;

		least = end - start < LONG_RUN ? SHORT_RUN_STEP : LONG_RUN_STEP;
		for (i = start; i < end; i++)
			count += photo_step(rgb, (line - across)[i * along]) >= least ||
				 photo_step(rgb, (line + across)[i * along]) >= least;
	}
	return count;
}

/* The step by which a pixel stands out from a ground that is alike on both sides, or 0. */
static unsigned int photo_stands_out(const u32 *at, size_t across)
{
	unsigned int step = photo_step(*at, *(at - across));

	if (step < STROKE_STEP)
		return 0;

	step = min(step, photo_step(*at, at[across]));
	return step >= STROKE_STEP && photo_step(*(at - across), at[across]) < step ? step : 0;
}

/* A pixel that stands out is an edge, and two alike in the direction @along are drawn. */
static u8 photo_find_stroke(const u32 *window, size_t width, size_t height, size_t along,
			    size_t across)
{
	u8 bits = 0;
	size_t x, y;

	for (y = 1; y + 1 < height; y++) {
		for (x = 1; x + 1 < width; x++) {
			const u32 *at = window + y * WINDOW + x, *before = at - along;
			unsigned int step = photo_stands_out(at, across);

			if (!step)
				continue;
			bits = CELL_HAS_EDGE;
			if (STROKE_EVENNESS * photo_step(*at, *before) <= step &&
			    photo_stands_out(before, across))
				return CELL_HAS_EDGE | CELL_DRAWN;
		}
	}
	return bits;
}

/* What lies outside the change is not looked at, so a picture's frame is no edge. */
static u8 photo_judge_edges(const struct photo_job *job, const struct smartlcd_rect *cell)
{
	const struct smartlcd_rect *area = &job->area;
	size_t left = max_t(int, cell->x - 1, area->x), top = max_t(int, cell->y - 1, area->y);
	size_t width = min(cell->x + cell->w + 1, area->x + area->w) - left;
	size_t height = min(cell->y + cell->h + 1, area->y + area->h) - top;
	u32 *window = job->search->window;
	unsigned int edges = 0;
	u8 level, upright;
	size_t x, y;

	for (y = 0; y < height; y++)
		for (x = 0; x < width; x++)
			window[y * WINDOW + x] = photo_rgb(job->frame, left + x, top + y);

	for (y = 1; y + 1 < height && edges < DRAWN_EDGE_PIXELS; y++)
		edges += photo_count_edges(window + y * WINDOW, width, 1, WINDOW);
	for (x = 1; x + 1 < width && edges < DRAWN_EDGE_PIXELS; x++)
		edges += photo_count_edges(window + x, height, WINDOW, 1);

	if (edges >= DRAWN_EDGE_PIXELS)
		return CELL_DRAWN | CELL_TAKEN;

	level = photo_find_stroke(window, width, height, 1, WINDOW);
	upright = photo_find_stroke(window, width, height, WINDOW, 1);
	if (level & upright & CELL_DRAWN)
		return CELL_DRAWN | CELL_TAKEN;
	return edges || level || upright ? CELL_HAS_EDGE : 0;
}

/* Add @judge's bits to each cell. Returns the pixels of those that may be a photograph's. */
static unsigned int photo_judge(const struct photo_job *job,
				u8 (*judge)(const struct photo_job *job,
					    const struct smartlcd_rect *cell))
{
	struct smartlcd_rect at = { .w = 1, .h = 1 };
	unsigned int pixels = 0;

	for (at.y = 0; at.y < job->rows; at.y++) {
		for (at.x = 0; at.x < job->columns; at.x++) {
			struct smartlcd_rect cell = photo_pixels(job, at);
			u8 *bits = &job->search->cells[at.y][at.x];

			*bits |= judge(job, &cell);
			if ((*bits & (CELL_GRAINY | CELL_TAKEN)) == CELL_GRAINY)
				pixels += cell.w * cell.h;
		}
	}
	return pixels;
}

/* Beside something drawn, the least sign of an edge is taken for the rest of it. */
static void photo_spare_fringes(const struct photo_job *job)
{
	u8 (*cells)[SMARTLCD_MAX_CELLS] = job->search->cells;
	unsigned int x, y;

	for (y = 0; y < job->rows; y++) {
		for (x = 0; x < job->columns; x++) {
			u8 around = (x ? cells[y][x - 1] : 0) | (y ? cells[y - 1][x] : 0) |
				    (x + 1 < job->columns ? cells[y][x + 1] : 0) |
				    (y + 1 < job->rows ? cells[y + 1][x] : 0);

			if ((cells[y][x] & CELL_HAS_EDGE) && (around & CELL_DRAWN))
				cells[y][x] |= CELL_TAKEN;
		}
	}
}

/* The largest box of cells that are not taken. */
static struct smartlcd_rect photo_find_free(const struct photo_job *job)
{
	/* Of the free cells that end at this row. */
	u8 heights[SMARTLCD_MAX_CELLS] = {};
	struct smartlcd_rect best = {};
	unsigned int x, y, width;

	for (y = 0; y < job->rows; y++) {
		for (x = 0; x < job->columns; x++) {
			u8 height = job->search->cells[y][x] & CELL_TAKEN ? 0 : heights[x] + 1;

			heights[x] = height;
			for (width = 1; width <= x + 1 && height; width++) {
				height = min(height, heights[x + 1 - width]);
				if (width * height > best.w * best.h)
					best = (struct smartlcd_rect){
						x + 1 - width, y + 1 - height, width, height
					};
			}
		}
	}
	return best;
}

/* Its photograph is the box around its grainy cells. */
static int photo_take(const struct photo_job *job, const struct smartlcd_rect *box)
{
	struct smartlcd_rect grainy = {};
	unsigned int x, y, count = 0;

	for (y = box->y; y < box->y + box->h; y++) {
		for (x = box->x; x < box->x + box->w; x++) {
			job->search->cells[y][x] |= CELL_TAKEN;
			if (!(job->search->cells[y][x] & CELL_GRAINY))
				continue;
			grainy = smartlcd_rect_union(grainy, (struct smartlcd_rect){ x, y, 1, 1 });
			count++;
		}
	}
	if (count < PHOTO_LEAST_CELLS || PHOTO_CELL_SHARE * count < grainy.w * grainy.h)
		return 0;

	grainy = photo_pixels(job, grainy);
	return job->emit(job->context, &grainy);
}

static int photo_search(void *context, const struct smartlcd_rect *area)
{
	struct photo_job *job = context;
	struct smartlcd_rect box;
	int err;

	if (area->w * area->h <= job->least)
		return 0;

	job->area = *area;
	job->columns = DIV_ROUND_UP(area->w, CELL);
	job->rows = DIV_ROUND_UP(area->h, CELL);
	memset(job->search->cells, 0, sizeof(job->search->cells));
	if (photo_judge(job, photo_judge_grain) <= job->least ||
	    photo_judge(job, photo_judge_edges) <= job->least)
		return 0;

	photo_spare_fringes(job);
	do {
		box = photo_find_free(job);
		err = photo_take(job, &box);
	} while (!err && box.w * box.h >= PHOTO_LEAST_CELLS);
	return err;
}

/**
 * smartlcd_find_photographs() - list the rectangles of a change that may go as JPEG
 * @search: room for the work
 * @frame: in RGB565 or RGB888
 * @changed: its pixels that are to be drawn
 * @least: a change with no more photographic pixels than this has none
 * @emit: as for smartlcd_diff_cover()
 * @context: for @emit
 *
 * Return: 0, or the first other result of @emit.
 */
int smartlcd_find_photographs(struct smartlcd_photo_search *search,
			      const struct smartlcd_frame *frame,
			      const struct smartlcd_diff *changed, unsigned int least,
			      smartlcd_rect_fn emit, void *context)
{
	struct photo_job job = {
		.search = search,
		.frame = frame,
		.changed = changed,
		.least = least,
		.emit = emit,
		.context = context,
	};

	return smartlcd_diff_cover(changed, PHOTO_OVERHEAD, photo_search, &job);
}
