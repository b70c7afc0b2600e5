// SPDX-License-Identifier: GPL-2.0-only
/* The three layers, what the glass makes of them, and the panel's power. */
#include <stdlib.h>
#include <string.h>

#include "pdscreen/pdscreen.h"

#define MAX_BRIGHTNESS	10
#define SPOILED		0xffff00ffU

enum { OVERLAP_SMEAR, OVERLAP_FORWARD, OVERLAP_EXACT };
/* The value of a power command. */
enum { TFT = 1, BACKLIGHT = 2, ON = 4 };

static const struct rectangle whole = { 0, 0, PD_WIDTH, PD_HEIGHT };

struct rectangle pd_box(const int *arg)
{
	return (struct rectangle){ arg[0], arg[1], arg[2], arg[3] };
}

bool pd_on_screen(struct pd *p, const struct pd_call *call, struct rectangle box)
{
	if (box.x + box.width <= PD_WIDTH && box.y + box.height <= PD_HEIGHT)
		return true;
	sim_violation(p->sim, "argument", "%s: %dx%d at %d,%d leaves the screen",
		      call->command->name, box.width, box.height, box.x, box.y);
	return false;
}

static void damage(struct pd *p, int layer, int top, int end)
{
	if (layer == LAYER_BUFFER || top >= end)
		return;
	p->dirty_top = MIN(p->dirty_top, top);
	p->dirty_end = MAX(p->dirty_end, end);
}

static int redraw(struct pd *p)
{
	damage(p, LAYER_BACK, 0, PD_HEIGHT);
	sim_glass_changed(p->sim);
	return PD_OK;
}

static uint32_t as_stored(int layer, uint32_t colour)
{
	uint32_t top_bits = colour & 0xf8f8f8;

	if (layer == LAYER_FRONT)
		return (colour >> 31 ? PD_OPAQUE : 0) | top_bits | (top_bits >> 5 & 0x070707);
	return layer == LAYER_BACK ? colour | PD_OPAQUE : colour;
}

static uint32_t over(uint32_t top, uint32_t bottom, const struct pd_source *source)
{
	uint32_t alpha = top >> 24, under, result;

	if (source->mode != ALPHA_KEEP)
		alpha = source->mode == ALPHA_REPLACE ? (uint32_t)source->alpha :
							alpha * source->alpha / 255;
	if (!alpha || alpha == 255)
		return alpha ? top | PD_OPAQUE : bottom;
	under = (bottom >> 24) * (255 - alpha) / 255;
	result = (alpha + under) << 24;
	for (int shift = 0; shift < 24; shift += 8)
		result |= ((top >> shift & 255) * alpha + (bottom >> shift & 255) * under) /
			  (alpha + under) << shift;
	return result;
}

void pd_fill(struct pd *p, int layer, struct rectangle box, uint32_t colour)
{
	int right = MIN(box.x + box.width, PD_WIDTH), end = MIN(box.y + box.height, PD_HEIGHT);

	colour = as_stored(layer, colour);
	for (int y = MAX(box.y, 0); y < end; y++)
		for (int x = MAX(box.x, 0); x < right; x++)
			p->layers[layer][y * PD_WIDTH + x] = colour;
	damage(p, layer, MAX(box.y, 0), end);
}

static void blend_pixel(struct pd *p, int layer, const struct rectangle *box,
			const struct pd_source *source, int x, int y)
{
	uint32_t *to = &p->layers[layer][(box->y + y) * PD_WIDTH + box->x + x];

	*to = as_stored(layer, over(source->pixels[y * source->stride + x], *to, source));
}

void pd_blend(struct pd *p, int layer, struct rectangle box, struct pd_source source)
{
	int width = MIN(box.width, PD_WIDTH - box.x), height = MIN(box.height, PD_HEIGHT - box.y);

	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			blend_pixel(p, layer, &box, &source, x, y);
	damage(p, layer, box.y, box.y + height);
}

static void blend_backwards(struct pd *p, int layer, struct rectangle box, struct pd_source source)
{
	for (int y = box.height - 1; y >= 0; y--)
		for (int x = box.width - 1; x >= 0; x--)
			blend_pixel(p, layer, &box, &source, x, y);
	damage(p, layer, box.y, box.y + box.height);
}

void pd_spoil_buffer(struct pd *p)
{
	pd_fill(p, LAYER_BUFFER, whole, SPOILED);
}

void pd_screen_reset(struct pd *p)
{
	p->s.brightness = MAX_BRIGHTNESS;
	pd_fill(p, LAYER_BACK, whole, p->config.boot_screen ? 0x203060 : 0);
	pd_fill(p, LAYER_FRONT, whole, 0);
	if (p->config.boot_screen)
		pd_fill(p, LAYER_FRONT, (struct rectangle){ 300, 200, 200, 80 }, UINT32_MAX);
	pd_spoil_buffer(p);
}

void pd_get_glass(void *state, struct sim_glass *glass)
{
	struct pd *p = state;
	const uint32_t *back = p->layers[LAYER_BACK], *front = p->layers[LAYER_FRONT];
	uint32_t lit = p->s.tft_on ? UINT32_MAX : 0, background = p->s.background;
	bool use_back = !p->s.hidden[LAYER_BACK], use_front = !p->s.hidden[LAYER_FRONT];
	int end = p->dirty_end * PD_WIDTH;

	for (int i = p->dirty_top * PD_WIDTH; i < end; i++) {
		uint32_t colour = use_back ? back[i] : background;

		if (use_front && front[i] & PD_OPAQUE)
			colour = front[i];
		colour &= lit;
		p->glass[3 * i] = colour >> 16;
		p->glass[3 * i + 1] = colour >> 8;
		p->glass[3 * i + 2] = colour;
	}
	p->dirty_top = PD_HEIGHT;
	p->dirty_end = 0;
	*glass = (struct sim_glass){ PD_WIDTH, PD_HEIGHT, SIM_RGB888, p->glass };
}

static int layer_copy(struct pd *p, const struct pd_call *call)
{
	const int *arg = call->arg;
	struct rectangle to = { arg[2], arg[3], arg[6], arg[7] }, from = pd_box(arg + 4);
	int distance = (to.y - from.y) * PD_WIDTH + to.x - from.x;
	struct pd_source source = { .stride = PD_WIDTH, .alpha = arg[8], .mode = arg[9] };
	bool overlaps = arg[0] == arg[1] && distance && abs(to.x - from.x) < to.width &&
			abs(to.y - from.y) < to.height;

	if (!pd_on_screen(p, call, to) || !pd_on_screen(p, call, from))
		return PD_INVALID;
	source.pixels = p->layers[arg[0]] + from.y * PD_WIDTH + from.x;
	sim_count(p->sim, "overlapping_copies", overlaps);
	/* Going backwards is right for a copy to later addresses, and smears any other. */
	if (overlaps && p->config.overlap == (distance > 0 ? OVERLAP_EXACT : OVERLAP_SMEAR))
		blend_backwards(p, arg[1], to, source);
	else
		pd_blend(p, arg[1], to, source);
	sim_glass_changed(p->sim);
	return PD_OK;
}

static int layer_show(struct pd *p, const struct pd_call *call)
{
	p->s.hidden[call->arg[0]] = !call->arg[1];
	return redraw(p);
}

static int bg_color(struct pd *p, const struct pd_call *call)
{
	p->s.background = call->arg[0] << 16 | call->arg[1] << 8 | call->arg[2];
	return redraw(p);
}

static int power(struct pd *p, const struct pd_call *call)
{
	int what = call->command->value;

	if (what & TFT)
		p->s.tft_on = what & ON;
	if (what & BACKLIGHT)
		p->s.backlight_on = what & ON;
	if (what == (TFT | BACKLIGHT | ON)) {
		pd_fill(p, LAYER_BACK, whole, 0);
		pd_fill(p, LAYER_FRONT, whole, 0);
	}
	return redraw(p);
}

static int set_brightness(struct pd *p, const struct pd_call *call)
{
	if (call->arg[0] > MAX_BRIGHTNESS)
		return pd_refuse(p, call, "the level is above 10");
	p->s.brightness = call->arg[0];
	return PD_OK;
}

static int set_rate(struct pd *p, const struct pd_call *call)
{
	p->s.slow = call->command->value;
	return PD_OK;
}

const struct pd_command pd_screen_commands[] = {
	{ "layer_copy", "22ssssssb2", ACKED, .run = layer_copy },
	{ "layer_show", "11", ACKED, .run = layer_show },
	{ "bg_color", "bbb", ACKED, .run = bg_color },
	{ "tft_on", "", ACKED, .run = power, .value = TFT | ON },
	{ "tft_off", "", ACKED, .run = power, .value = TFT },
	{ "screen_on", "", ACKED, .run = power, .value = TFT | BACKLIGHT | ON },
	{ "screen_off", "", ACKED, .run = power, .value = TFT | BACKLIGHT },
	{ "screen_bkl_on", "", ACKED, .run = power, .value = BACKLIGHT | ON },
	{ "screen_bkl_off", "", ACKED, .run = power, .value = BACKLIGHT },
	{ "screen_bkl", "b", ACKED, .run = set_brightness },
	{ "fps_slow", "", ACKED, .run = set_rate, .value = true },
	{ "fps_normal", "", ACKED, .run = set_rate, .value = false },
	{}
};
