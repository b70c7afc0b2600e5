// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pictures go through a family's whole drawing path into the simulator, whose
 * glass must then show them, with no rule of the datasheet broken.
 */
#include "family/pieces.h"
#include "update.h"

/* A corner of the PD.Screen takes every path that the whole does, in a sixteenth of the time. */
#define PD_WIDTH	300
#define PD_HEIGHT	80

enum edit { EDIT_PATTERN, EDIT_NOISE, EDIT_COPY, EDIT_SHOW, EDITS };

static struct smartlcd_rect take_rect(struct input *input, const struct smartlcd_frame *frame)
{
	struct smartlcd_rect rect;

	rect.x = take(input) * frame->width / (UINT8_MAX + 1);
	rect.y = take(input) % frame->height;
	rect.w = 1 + take(input) * (frame->width - rect.x - 1) / UINT8_MAX;
	rect.h = 1 + take(input) % (frame->height - rect.y);
	return rect;
}

static void put_pixel(const struct smartlcd_frame *frame, u8 *pixel, u32 value)
{
	if (frame->format == SMARTLCD_MONO)
		value = value & 1 ? UINT8_MAX : 0;
	else if (frame->format == SMARTLCD_GREY4)
		value <<= 4;
	for (unsigned int i = 0; i < smartlcd_cpp(frame); i++)
		pixel[i] = value >> 8 * i;
}

/* The pixels repeat some of the input, or are noise in up to 256 colours. */
static void paint(struct input *input, const struct smartlcd_frame *frame, bool noise)
{
	struct smartlcd_rect rect = take_rect(input, frame);
	struct input pattern = noise ? (struct input){} : take_piece(input);
	unsigned int colours = 1 + take(input), seed = colours;

	for (size_t i = 0; i < rect.w * rect.h; i++) {
		u32 value = pattern.size ? pattern.data[i % pattern.size] : rand_r(&seed) % colours;

		put_pixel(frame, smartlcd_pixel(frame, rect.x + i % rect.w, rect.y + i / rect.w),
			  value * 0x9e3779b1);
	}
}

static void copy_rows(struct input *input, const struct smartlcd_frame *frame)
{
	unsigned int from = take(input) % frame->height, to = take(input) % frame->height;
	unsigned int rows = frame->height - max(from, to);

	rows -= take(input) % rows;
	memmove(smartlcd_pixel(frame, 0, to), smartlcd_pixel(frame, 0, from),
		rows * smartlcd_pitch(frame));
}

static bool row_is(const struct smartlcd_frame *frame, unsigned int y, const u8 *pixels)
{
	return !memcmp(smartlcd_pixel(frame, 0, y), pixels, smartlcd_pitch(frame));
}

/* As in function/drm/screen.c, only the damaged rows are offered, and copied afterwards. */
static void show(struct smartlcd_update *update, enum smartlcd_update_kind kind)
{
	const struct smartlcd_frame *next = &update->next, *shown = &update->shown;
	const u8 *glass;
	size_t pitch;

	update->kind = kind;
	update->y1 = 0;
	update->y2 = next->height;
	while (kind == SMARTLCD_UPDATE_CHANGES && update->y1 + 1 < update->y2) {
		if (row_is(next, update->y1, smartlcd_pixel(shown, 0, update->y1)))
			update->y1++;
		else if (row_is(next, update->y2 - 1, smartlcd_pixel(shown, 0, update->y2 - 1)))
			update->y2--;
		else
			break;
	}
	require(!lcd->features.display->draw(lcd, update));
	memcpy(smartlcd_pixel(shown, 0, update->y1), smartlcd_pixel(next, 0, update->y1),
	       (update->y2 - update->y1) * smartlcd_pitch(next));

	rig_check_idle();
	require(!module_violations());
	glass = module_glass(&pitch);
	for (unsigned int y = 0; y < next->height; y++)
		require(row_is(next, y, glass + y * pitch));
}

static void edit(struct input *input, const struct smartlcd_frame *frame, enum edit kind)
{
	if (kind == EDIT_COPY)
		copy_rows(input, frame);
	else
		paint(input, frame, kind == EDIT_NOISE);
}

typeof(smartlcd_piece_drawn) __real_smartlcd_piece_drawn, __wrap_smartlcd_piece_drawn;

/* This link takes no time, so no turn would ever end. */
int __wrap_smartlcd_piece_drawn(struct smartlcd_update *update, const struct smartlcd_rect *piece)
{
	update->turn_ends = jiffies;
	return __real_smartlcd_piece_drawn(update, piece);
}

/* Start on the picture, and let a newer one overtake it at each chance. It ends unfinished. */
static void overtake(struct input *input, struct smartlcd_update *update,
		     enum smartlcd_update_kind kind, const struct smartlcd_frame *before)
{
	const struct smartlcd_frame *next = &update->next;
	int ret;

	update->kind = kind;
	update->y1 = 0;
	update->y2 = next->height;
	update->outdated = true;
	while ((ret = lcd->features.display->draw(lcd, update)) == SMARTLCD_OVERTAKEN) {
		memcpy(before->pixels, next->pixels, next->height * smartlcd_pitch(next));
		edit(input, next, take(input) % EDIT_SHOW);
		smartlcd_sweep_expect(&update->sweep, next, 0, next->height);
		for (unsigned int y = 0; y < next->height; y++)
			smartlcd_sweep_revise(&update->sweep, next, &update->shown, y,
					      smartlcd_pixel(before, 0, y));
		smartlcd_sweep_select(&update->sweep, next);
		update->kind = SMARTLCD_UPDATE_REST;
		update->outdated = input->size;
	}
	require(!ret);
	update->outdated = false;
}

static void draw(struct input *input, const struct setup *setup)
{
	struct smartlcd_update update;
	enum smartlcd_update_kind kind = SMARTLCD_UPDATE_ALL;
	struct smartlcd_frame before;

	rig_start(setup);
	if (lcd->features.display->format == SMARTLCD_RGB888) {
		lcd->info.width = PD_WIDTH;
		lcd->info.height = PD_HEIGHT;
	}
	update = rig_new_update();
	before = rig_new_frame();

	while (input->size) {
		u8 step = take(input);

		if (step % EDITS != EDIT_SHOW) {
			edit(input, &update.next, step % EDITS);
		} else if (update.sweep.align && step & EDITS && step != UINT8_MAX) {
			overtake(input, &update, kind, &before);
			kind = SMARTLCD_UPDATE_CHANGES;
		} else {
			show(&update, kind);
			kind = SMARTLCD_UPDATE_CHANGES;
			if (step == UINT8_MAX)
				show(&update, SMARTLCD_UPDATE_REFRESH);
		}
	}
	show(&update, kind);
	rig_stop();
}

#define DRAW_TARGET(model, ...)							\
	static void draw_##model(struct input *input)				\
	{									\
		static const struct setup setups[] = { __VA_ARGS__ };		\
										\
		draw(input, &take_one_of(input, setups));			\
	}									\
	FUZZ_TARGET(#model "-draw", draw_##model)

DRAW_TARGET(cfa835,
	    { "cfa835", SMARTLCD_BUS_USB, "" },
	    { "cfa835", SMARTLCD_BUS_SERIAL, "rle_escape=4" },
	    { "cfa835", SMARTLCD_BUS_I2C, "rle_escape=none image_ack=before" })

/* The quirks are no-png and rgb565-big-endian. */
DRAW_TARGET(cfa039a0,
	    { "cfa039a0", SMARTLCD_BUS_USB, "" },
	    { "cfa039a0", SMARTLCD_BUS_SERIAL, "z_ties=older" },
	    { "cfa039a0", SMARTLCD_BUS_USB, "z_ties=id rgb565=big", BIT(2) | BIT(3) })

DRAW_TARGET(glk,
	    { "glk", SMARTLCD_BUS_SERIAL, "drain_percent=0 pause_drains=0" },
	    { "glk", SMARTLCD_BUS_SERIAL, "type=0x69 scroll_y=up scroll_fill=wrap read_screen=bytes" },
	    { "glk", SMARTLCD_BUS_I2C, "type=0x1e scroll_fill=set" },
	    { "glk", SMARTLCD_BUS_SERIAL, "firmware=8.0 drain_percent=0 pause_drains=0" })

DRAW_TARGET(pdscreen,
	    { "pdscreen", SMARTLCD_BUS_SERIAL, "" },
	    { "pdscreen", SMARTLCD_BUS_I2C, "show_pic_answers=1" })
