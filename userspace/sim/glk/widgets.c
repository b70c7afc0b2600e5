// SPDX-License-Identifier: GPL-2.0-only
/* What is drawn from stored files, and graphs. */
#include <stdlib.h>
#include <string.h>

#include "glk/glk.h"

#define BITMAP_HEADER	2
#define SLICE_HEADER	6
#define MAX_FRAMES	32
#define FRAME_UNIT_MS	100
#define SLICE_BAR	115
#define CHART_TYPE_MASK	0x1f
#define CHART_TYPES	7

enum { SLICE_TOP = 2, SLICE_BOTTOM, SLICE_LEFT, SLICE_RIGHT };
enum { FROM_BOTTOM, FROM_LEFT, FROM_TOP, FROM_RIGHT };
/* The arguments of 254 103 and 254 115, and of 254 110. */
enum { BAR_TYPE = 1, BAR_BOX, BAR_FORE = 6, BAR_BACK };
enum { CHART_BOX = 1, CHART_MIN = 5, CHART_MAX, CHART_STEP, CHART_STYLE };

struct bitmap {
	int width, height;
	const uint8_t *bits;	/* NULL if the file is missing or too short */
};

static struct bitmap bitmap_at(struct glk_file file, size_t start, size_t header)
{
	struct bitmap bitmap = {};

	if (start + header > file.size)
		return bitmap;
	bitmap.width = file.data[start];
	bitmap.height = file.data[start + 1];
	if (start + header + howmany(bitmap.width * bitmap.height, 8) <= file.size)
		bitmap.bits = file.data + start + header;
	return bitmap;
}

static void copy_pixel(struct glk *g, int to_x, int to_y, struct bitmap bitmap, struct bitmap mask,
		       int x, int y)
{
	if (x < 0 || x >= bitmap.width || y < 0 || y >= bitmap.height)
		return;
	if (mask.bits && x < mask.width && y < mask.height &&
	    !glk_bit(mask.bits, y * mask.width + x))
		return;
	glk_plot(g, to_x, to_y, glk_bit(bitmap.bits, y * bitmap.width + x));
}

static void blit(struct glk *g, struct bitmap bitmap, struct bitmap mask, int left, int top,
		 struct rectangle part)
{
	for (int y = 0; bitmap.bits && y < part.height; y++)
		for (int x = 0; x < part.width; x++)
			copy_pixel(g, left + x, top + y, bitmap, mask, part.x + x, part.y + y);
}

/* False if there is no usable bitmap. */
bool glk_draw_bitmap(struct glk *g, int id, int x, int y, struct rectangle part)
{
	struct glk_file file = glk_load(g, FILE_BITMAP, id);
	struct glk_file mask = glk_load(g, FILE_BITMAP_MASK, id);
	struct bitmap bitmap = bitmap_at(file, 0, BITMAP_HEADER);
	bool usable = bitmap.bits;

	blit(g, bitmap, bitmap_at(mask, 0, BITMAP_HEADER), x, y, part);
	free(file.data);
	free(mask.data);
	return usable;
}

static bool unusable(struct glk *g, const struct glk_call *call)
{
	sim_violation(g->sim, "file", "254 %d: its file is missing or malformed",
		      call->command->code);
	return false;
}

static bool draw_stored(struct glk *g, const struct glk_call *call)
{
	const int *arg = call->arg;
	struct rectangle part = { 0, 0, UINT8_MAX, UINT8_MAX };

	if (call->count > 3)
		part = (struct rectangle){ arg[3], arg[4], arg[5], arg[6] };
	return glk_draw_bitmap(g, arg[0], arg[1], arg[2], part) || unusable(g, call);
}

/* The source of pixel @at of @length, when the middle of @size pixels is repeated. */
static int stretch(int at, int length, int size, int head, int tail)
{
	if (at < head)
		return at;
	if (at >= length - tail)
		return size - (length - at);
	return head + (at - head) % MAX(size - head - tail, 1);
}

static bool draw_slice(struct glk *g, int id, struct rectangle box)
{
	struct glk_file file = glk_load(g, FILE_SLICE, id), mask = glk_load(g, FILE_SLICE_MASK, id);
	struct bitmap slice = bitmap_at(file, 0, SLICE_HEADER);
	const uint8_t *cut = file.data;
	bool usable = slice.bits && cut[SLICE_TOP] + cut[SLICE_BOTTOM] <= slice.height &&
		      cut[SLICE_LEFT] + cut[SLICE_RIGHT] <= slice.width;

	for (int y = 0; usable && y < box.height; y++) {
		int row = stretch(y, box.height, slice.height, cut[SLICE_TOP], cut[SLICE_BOTTOM]);

		for (int x = 0; x < box.width; x++)
			copy_pixel(g, box.x + x, box.y + y, slice, bitmap_at(mask, 0, SLICE_HEADER),
				   stretch(x, box.width, slice.width, cut[SLICE_LEFT],
					   cut[SLICE_RIGHT]), row);
	}
	free(file.data);
	free(mask.data);
	return usable;
}

static bool display_slice(struct glk *g, const struct glk_call *call)
{
	return draw_slice(g, call->arg[0], glk_corners(call->arg + 1)) || unusable(g, call);
}

static bool show_frame(struct glk *g, struct glk_animation *animation, int frame)
{
	struct glk_file file = glk_load(g, FILE_ANIMATION, animation->file);
	size_t frames = file.size ? file.data[0] : 0;
	struct bitmap bitmap = {};

	if (frames && frames <= MAX_FRAMES && 1 + 6 * frames <= file.size) {
		int64_t units;

		animation->frame = (size_t)frame < frames ? frame : 0;
		units = get_le16(file.data + 1 + 4 * frames + 2 * animation->frame);
		animation->next_ms = sim_now_ms(g->sim) + units * FRAME_UNIT_MS;
		bitmap = bitmap_at(file, get_le32(file.data + 1 + 4 * animation->frame),
				   BITMAP_HEADER);
		blit(g, bitmap, (struct bitmap){}, animation->x, animation->y,
		     (struct rectangle){ 0, 0, bitmap.width, bitmap.height });
	}
	animation->shown = bitmap.bits;
	free(file.data);
	sim_glass_changed(g->sim);
	return animation->shown;
}

static bool display_animation(struct glk *g, const struct glk_call *call)
{
	struct glk_animation *animation = &g->s.animations[call->arg[0]];

	/* 8.4 has no file ID, so the animation's own must name the file. */
	*animation = (struct glk_animation){
		.file = call->arg[g->config.firmware != V8_4], .x = call->arg[2], .y = call->arg[3],
	};
	return show_frame(g, animation, 0) || unusable(g, call);
}

static bool delete_animation(struct glk *g, const struct glk_call *call)
{
	g->s.animations[call->arg[0]] = (struct glk_animation){};
	return true;
}

static struct glk_animation *displayed(struct glk *g, const struct glk_call *call)
{
	if (g->s.animations[call->arg[0]].shown)
		return &g->s.animations[call->arg[0]];
	glk_refuse(g, call, "the animation is not displayed");
	return NULL;
}

static bool start_animation(struct glk *g, const struct glk_call *call)
{
	struct glk_animation *animation = displayed(g, call);

	if (animation)
		animation->running = call->arg[1];
	return animation && show_frame(g, animation, animation->frame);
}

static bool set_frame(struct glk *g, const struct glk_call *call)
{
	struct glk_animation *animation = displayed(g, call);

	return animation && (show_frame(g, animation, call->arg[1]) || unusable(g, call));
}

static bool get_frame(struct glk *g, const struct glk_call *call)
{
	struct glk_animation *animation = displayed(g, call);

	glk_reply_byte(g, animation ? animation->frame : 0);
	return animation;
}

void glk_widgets_tick(struct glk *g)
{
	for (struct glk_animation *a = g->s.animations; a < g->s.animations + GLK_SLOTS; a++)
		if (a->shown && a->running && sim_now_ms(g->sim) >= a->next_ms)
			show_frame(g, a, a->frame + 1);
}

/* The @length pixels of @box that are nearest to one side. */
static struct rectangle part_from(struct rectangle box, int side, int length)
{
	bool vertical = side == FROM_BOTTOM || side == FROM_TOP;
	int *size = vertical ? &box.height : &box.width;

	length = MIN(length, *size);
	if (side == FROM_BOTTOM || side == FROM_RIGHT)
		*(vertical ? &box.y : &box.x) += *size - length;
	*size = length;
	return box;
}

static bool define_bar(struct glk *g, const struct glk_call *call)
{
	return glk_define(g->now.bars, call);
}

static bool draw_bar(struct glk *g, const struct glk_call *call)
{
	const struct glk_object *bar = &g->now.bars[call->arg[0]];
	struct rectangle box = glk_corners(bar->arg + BAR_BOX);
	struct rectangle filled = part_from(box, bar->arg[BAR_TYPE], call->arg[1]);

	if (!bar->code)
		return glk_refuse(g, call, "the bar graph has not been initialised");
	g->s.bars[call->arg[0]] = call->arg[1];
	if (bar->code == SLICE_BAR)
		return (draw_slice(g, bar->arg[BAR_BACK], box) &&
			draw_slice(g, bar->arg[BAR_FORE], filled)) || unusable(g, call);
	glk_fill(g, box, 0);
	glk_fill(g, filled, GLK_INK);
	return true;
}

static bool define_chart(struct glk *g, const struct glk_call *call)
{
	if ((call->arg[CHART_STYLE] & CHART_TYPE_MASK) >= CHART_TYPES)
		return glk_refuse(g, call, "there is no such style");
	if (call->arg[CHART_MIN] >= call->arg[CHART_MAX])
		return glk_refuse(g, call, "the minimum is not below the maximum");
	return glk_define(g->now.charts, call);
}

/* Every type of chart is drawn as bars. */
static bool update_chart(struct glk *g, const struct glk_call *call)
{
	/* For each direction: the origin, and the side at which values come in. */
	static const int sides[][2] = {
		{ FROM_BOTTOM, FROM_RIGHT }, { FROM_LEFT, FROM_BOTTOM }, { FROM_TOP, FROM_LEFT },
		{ FROM_RIGHT, FROM_TOP }, { FROM_BOTTOM, FROM_LEFT }, { FROM_LEFT, FROM_TOP },
		{ FROM_TOP, FROM_RIGHT }, { FROM_RIGHT, FROM_BOTTOM },
	};
	const int *chart = g->now.charts[call->arg[0]].arg;
	const int *side = sides[chart[CHART_STYLE] / (CHART_TYPE_MASK + 1)];
	struct rectangle box = glk_corners(chart + CHART_BOX);
	int step = chart[CHART_STEP], span = side[0] % 2 ? box.width : box.height;
	int value = MAX(call->arg[1] - chart[CHART_MIN], 0);

	if (!g->now.charts[call->arg[0]].code)
		return glk_refuse(g, call, "the strip chart has not been initialised");
	g->s.charts[call->arg[0]] = call->arg[1];
	glk_shift(g, box, step * ((side[1] == FROM_LEFT) - (side[1] == FROM_RIGHT)),
		  step * ((side[1] == FROM_TOP) - (side[1] == FROM_BOTTOM)), FILL_CLEAR);
	glk_fill(g, part_from(part_from(box, side[1], step), side[0],
			      value * span / (chart[CHART_MAX] - chart[CHART_MIN])), GLK_INK);
	return true;
}

static bool run_script(struct glk *g, const struct glk_call *call)
{
	return glk_run_script(g, call->arg[0]) || unusable(g, call);
}

static void list_objects(struct json *j, const char *key, const struct glk_object *slots, int count,
			 const int *values, char (*texts)[256])
{
	json_array(j, key);
	for (int id = 0; id < count; id++) {
		if (!slots[id].code)
			continue;
		json_object(j, NULL);
		json_int(j, "id", id);
		json_int(j, "command", slots[id].code);
		json_array(j, "arguments");
		for (int i = 1; i < GLK_MAX_ARGS; i++)
			json_int(j, NULL, slots[id].arg[i]);
		json_array_end(j);
		if (values)
			json_int(j, "value", values[id]);
		if (texts)
			json_latin1(j, "text", texts[id], strlen(texts[id]));
		json_object_end(j);
	}
	json_array_end(j);
}

void glk_widgets_status(struct glk *g, struct json *j)
{
	list_objects(j, "labels", g->now.labels, GLK_SLOTS, NULL, g->s.labels);
	list_objects(j, "bars", g->now.bars, GLK_BARS, g->s.bars, NULL);
	list_objects(j, "charts", g->now.charts, GLK_CHARTS, g->s.charts, NULL);
	list_objects(j, "regions", g->now.regions, GLK_REGIONS, g->s.sliders, NULL);
	list_objects(j, "scripted_keys", g->now.scripted_keys, GLK_KEYS, NULL, NULL);
	json_array(j, "animations");
	for (int id = 0; id < GLK_SLOTS; id++) {
		const struct glk_animation *animation = &g->s.animations[id];

		if (!animation->shown)
			continue;
		json_object(j, NULL);
		json_int(j, "id", id);
		json_int(j, "file", animation->file);
		json_int(j, "frame", animation->frame);
		json_bool(j, "running", animation->running);
		json_object_end(j);
	}
	json_array_end(j);
}

const struct glk_command glk_widget_commands[] = {
	{ 98, V8_0, "ixy", DRAWS, .run = draw_stored },
	{ 192, V8_6, "ixybbbb", DRAWS, .run = draw_stored },
	{ 91, V8_3, "ixyXY", DRAWS, .run = display_slice },
	{ 193, V8_3, "naxy", 0, .run = display_animation },
	{ 199, V8_3, "n", ALWAYS_SAVED, .run = delete_animation },
	{ 194, V8_3, "nb", 0, .run = start_animation },
	{ 197, V8_3, "nr", 0, .run = set_frame },
	{ 196, V8_3, "n", QUERY, .run = get_frame },
	{ 103, V8_3, "b3xyXY", REMEMBERED, .run = define_bar, FIELD(bars) },
	{ SLICE_BAR, V8_3, "b3xyXYii", REMEMBERED, .run = define_bar, FIELD(bars) },
	{ 105, V8_3, "bb", DRAWS, .run = draw_bar },
	{ 110, V8_3, "7xyXYssbbs", REMEMBERED, .run = define_chart, FIELD(charts) },
	{ 111, V8_3, "7s", DRAWS, .run = update_chart },
	{ 93, V8_3, "i", 0, .run = run_script },
	{}
};
