// SPDX-License-Identifier: GPL-2.0-only
/*
 * Text. The datasheet gives a font's metrics but not the packing of its
 * bitmaps, so each character is drawn as a block of its bitmap's size.
 */
#include <stdlib.h>
#include <string.h>

#include "pdscreen/pdscreen.h"

/* Offsets in a font file, and in a character's entry after the code that FU fonts have. */
enum { AT_HEADER_SIZE = 2, FN_FIRST = 6, FN_LAST, FN_DEFAULT, FN_HEIGHT, FN_TABLE = 11 };
enum { FU_DEFAULT = 6, FU_HEIGHT = 8, FU_TABLE = 10, FU_CODE = 2 };
enum { INK_WIDTH, INK_HEIGHT, ADVANCE, INK_X, INK_Y, ENTRY_SIZE = 9 };
enum { ALIGN_START, ALIGN_END, ALIGN_CENTRE };

struct layout {
	int font, scale, limit;		/* a limit of 0 does not wrap */
	int width, height;		/* set by typeset() */
	uint8_t *file;
	size_t size;
};

static const uint8_t *find_entry(const struct layout *t, int character)
{
	static const uint8_t blank[ENTRY_SIZE];
	const uint8_t *f = t->file;
	size_t at;

	if (f[1] == 'N') {
		if (character < f[FN_FIRST] || character > f[FN_LAST])
			character = MAX(f[FN_DEFAULT], f[FN_FIRST]);
		at = FN_TABLE + (character - f[FN_FIRST]) * ENTRY_SIZE;
	} else {
		size_t end = MIN(t->size, get_le32(f + AT_HEADER_SIZE));
		size_t step = FU_CODE + ENTRY_SIZE;

		for (at = FU_TABLE; at + FU_CODE <= end; at += step)
			if ((int)get_le16(f + at) == character)
				break;
		if (at + FU_CODE > end)
			at = FU_TABLE + get_le16(f + FU_DEFAULT) * step;
		at += FU_CODE;
	}
	return at + ENTRY_SIZE <= t->size ? f + at : blank;
}

/* Measures the text and, if there is a @clip, draws it from @x, @y. */
static void typeset(struct pd *p, const struct pd_call *call, struct layout *t, int x, int y,
		    const struct rectangle *clip, uint32_t colour)
{
	int line = t->file[t->file[1] == 'N' ? FN_HEIGHT : FU_HEIGHT] * t->scale, pen = 0;

	t->width = 0;
	t->height = line;
	for (size_t i = 0; i < call->len; i++) {
		const uint8_t *entry = find_entry(t, call->data[i]);
		int advance = entry[ADVANCE] * t->scale, left, top, right, end;

		if (t->limit && pen && pen + advance > t->limit) {
			pen = 0;
			t->height += line;
		}
		left = x + pen + entry[INK_X] * t->scale;
		top = y + t->height - line + entry[INK_Y] * t->scale;
		pen += advance;
		t->width = MAX(t->width, pen);
		if (!clip)
			continue;
		right = MIN(left + entry[INK_WIDTH] * t->scale, clip->x + clip->width);
		end = MIN(top + entry[INK_HEIGHT] * t->scale, clip->y + clip->height);
		left = MAX(left, clip->x);
		top = MAX(top, clip->y);
		pd_fill(p, call->arg[0], (struct rectangle){ left, top, right - left, end - top },
			colour);
	}
}

/* On success the caller frees the layout's file. */
static bool measure(struct pd *p, const struct pd_call *call, struct layout *t)
{
	t->file = pd_load_media(p, call, t->font);
	if (!t->file)
		return false;
	t->size = p->media[t->font].size;
	if (p->media[t->font].type != MEDIA_FNT || t->size < FN_TABLE ||
	    (memcmp(t->file, "FN", 2) && memcmp(t->file, "FU", 2))) {
		pd_refuse(p, call, "the entry is not a font");
	} else if (!t->scale) {
		pd_refuse(p, call, "the scale starts at 1");
	} else {
		typeset(p, call, t, 0, 0, NULL, 0);
		return true;
	}
	free(t->file);
	return false;
}

static int finish(struct pd *p, const struct pd_call *call, struct layout *t)
{
	free(t->file);
	pd_log(&p->log, call);
	sim_glass_changed(p->sim);
	return PD_OK;
}

static int draw_text(struct pd *p, const struct pd_call *call)
{
	const int *arg = call->arg;
	struct layout t = { .font = arg[5], .scale = arg[6] };

	if (!measure(p, call, &t))
		return PD_INVALID;
	if (arg[3] != arg[4])
		pd_fill(p, arg[0], (struct rectangle){ arg[1], arg[2], t.width, t.height }, arg[4]);
	typeset(p, call, &t, arg[1], arg[2], &(struct rectangle){ 0, 0, PD_WIDTH, PD_HEIGHT },
		arg[3]);
	return finish(p, call, &t);
}

static int aligned(int how, int spare)
{
	if (how == ALIGN_START)
		return 0;
	return how == ALIGN_END ? spare : spare / 2;
}

static int draw_in_box(struct pd *p, const struct pd_call *call)
{
	/* Both commands end with these, and then the text's length. */
	enum { SCALE, WRAP, CLIP_X, CLIP_Y, ALIGN_Y, ALIGN_X, OPTIONS };
	const int *arg = call->arg, *option = arg + call->count - 1 - OPTIONS;
	bool on_picture = call->command->value;
	struct rectangle box = pd_box(arg + 2);
	struct rectangle clip = {
		option[CLIP_X] ? box.x : 0, option[CLIP_Y] ? box.y : 0,
		option[CLIP_X] ? box.width : PD_WIDTH, option[CLIP_Y] ? box.height : PD_HEIGHT,
	};
	struct layout t = {
		.font = arg[1], .scale = option[SCALE], .limit = option[WRAP] * box.width,
	};

	if (!pd_on_screen(p, call, box) || !measure(p, call, &t))
		return PD_INVALID;
	if (on_picture) {
		pd_draw_media(p, call, arg[6], box.x, box.y,
			      (struct rectangle){ arg[7], arg[8], box.width, box.height }, arg + 9);
		pd_spoil_buffer(p);
	} else if (arg[6] != arg[7]) {
		pd_fill(p, arg[0], box, arg[7]);
	}
	typeset(p, call, &t, box.x + aligned(option[ALIGN_X], box.width - t.width),
		box.y + aligned(option[ALIGN_Y], box.height - t.height), &clip,
		arg[on_picture ? 11 : 6]);
	return finish(p, call, &t);
}

static int calculate(struct pd *p, const struct pd_call *call)
{
	const int *arg = call->arg;
	struct layout t = { .font = arg[0], .scale = arg[5], .limit = arg[6] * (arg[4] - arg[3]) };

	if (measure(p, call, &t))
		free(t.file);
	return pd_reply_numbers(p, call, "22", (uint32_t[]){ t.width, t.height });
}

const struct pd_command pd_text_commands[] = {
	{ "draw_text", "2ssccsbb", ACKED | HAS_DATA, .run = draw_text },
	{ "draw_trct", "2sssssccb11122b", ACKED | HAS_DATA, .run = draw_in_box },
	{ "draw_trct2", "2ssssssssb2cb11122b", ACKED | HAS_DATA, .run = draw_in_box,
	  .value = true },
	{ "clc_txt_rect", "sssssb1b", HAS_DATA, .run = calculate },
	{}
};
