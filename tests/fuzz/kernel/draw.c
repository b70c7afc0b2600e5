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
#define PHOTOGRAPH_COLOURS 208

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

/* Slopes with some grain. */
static void put_photograph(const struct smartlcd_frame *frame, size_t x, size_t y, u32 grain)
{
	u8 rgb[4];

	put_unaligned_le32((64 + x / 4 + grain % 16) * 0x010001 + ((64 + y + grain % 13) << 8), rgb);
	smartlcd_from_xrgb8888(frame->format, smartlcd_pixel(frame, x, y), rgb, 1);
}

/* The pixels repeat some of the input, or are noise in so many colours, or a photograph. */
static void paint(struct input *input, const struct smartlcd_frame *frame, bool noise)
{
	struct smartlcd_rect rect = take_rect(input, frame);
	struct input pattern = noise ? (struct input){} : take_piece(input);
	unsigned int colours = 1 + take(input), seed = colours;

	for (size_t i = 0; i < rect.w * rect.h; i++) {
		u32 value = pattern.size ? pattern.data[i % pattern.size] : rand_r(&seed) % colours;
		size_t x = rect.x + i % rect.w, y = rect.y + i / rect.w;

		if (noise && colours > PHOTOGRAPH_COLOURS && lcd->features.display->lossy)
			put_photograph(frame, x, y, value);
		else
			put_pixel(frame, smartlcd_pixel(frame, x, y), value * 0x9e3779b1);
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

/* Every pixel is right, or known to be rough. */
static void check_glass(const struct smartlcd_update *update)
{
	const struct smartlcd_frame *next = &update->next;
	size_t pitch;
	const u8 *glass = module_glass(&pitch);

	rig_check_idle();
	require(!module_violations());
	for (unsigned int y = 0; y < next->height; y++) {
		const unsigned long *rough = smartlcd_diff_row(&update->rough, y);
		DECLARE_BITMAP(wrong, SMARTLCD_MAX_WIDTH);

		smartlcd_diff_compare_row(wrong, next, y, glass + y * pitch, 1);
		for (size_t i = 0; i < update->rough.stride; i++)
			require(!(wrong[i] & ~rough[i]));
	}
}

static void come_to_rest(struct smartlcd_update *update)
{
	require(!rig_make_exact(update));
	require(!memchr_inv(update->rough.map, 0,
			    smartlcd_diff_size(update->next.width, update->next.height)));
	check_glass(update);
}

/* As in function/drm/screen.c, only the damaged rows are offered. */
static void show(struct smartlcd_update *update, enum smartlcd_update_kind kind)
{
	const struct smartlcd_frame *next = &update->next, *shown = &update->shown;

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
	require(!rig_draw(update, kind));
	check_glass(update);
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
int __wrap_smartlcd_piece_drawn(struct smartlcd_update *update, const struct smartlcd_rect *piece,
				bool exact)
{
	update->turn_ends = jiffies;
	return __real_smartlcd_piece_drawn(update, piece, exact);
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
	update->moved = false;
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
	/* A family that draws whole frames leaves this to the screen. */
	if (update->kind != SMARTLCD_UPDATE_REST)
		memcpy(update->shown.pixels, next->pixels, next->height * smartlcd_pitch(next));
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
			else if (step & 2 * EDITS)
				come_to_rest(&update);
			update.moving = step & 4 * EDITS;
		}
	}
	show(&update, kind);
	come_to_rest(&update);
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
	    { "cfa039a0", SMARTLCD_BUS_USB, "z_ties=older profile=slow pace=1" },
	    { "cfa039a0", SMARTLCD_BUS_USB, "z_ties=id rgb565=big", BIT(2) | BIT(3) })

DRAW_TARGET(glk,
	    { "glk", SMARTLCD_BUS_SERIAL, "drain_percent=0 pause_drains=0" },
	    { "glk", SMARTLCD_BUS_SERIAL, "type=0x69 scroll_y=up scroll_fill=wrap read_screen=bytes" },
	    { "glk", SMARTLCD_BUS_I2C, "type=0x1e scroll_fill=set" },
	    { "glk", SMARTLCD_BUS_SERIAL, "firmware=8.0 drain_percent=0 pause_drains=0" })

DRAW_TARGET(pdscreen,
	    { "pdscreen", SMARTLCD_BUS_SERIAL, "" },
	    { "pdscreen", SMARTLCD_BUS_I2C, "show_pic_answers=1" })
