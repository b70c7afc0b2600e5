// SPDX-License-Identifier: GPL-2.0-only
/* Looking at the glass: raw, as PNG, in a terminal, and the log of pictures. */
#include <png.h>
#include <stdlib.h>
#include <zlib.h>

#include "core/core.h"

#define MAX_PICTURES	(1 << 20)
#define PICTURES_STEP	1024

void sim_get_glass(struct sim *sim, struct sim_glass *glass)
{
	sim->model->glass(sim->state, glass);
}

static size_t glass_size(const struct sim_glass *glass)
{
	return (size_t)glass->width * glass->height * glass->format;
}

static uint32_t glass_crc(const struct sim_glass *glass)
{
	return crc32(0, glass->pixels, glass_size(glass));
}

static void get_rgb(const struct sim_glass *glass, int x, int y, uint8_t *rgb)
{
	const uint8_t *p = glass->pixels;

	p += ((size_t)y * glass->width + x) * glass->format;
	if (glass->format == SIM_RGB565) {
		rgb[0] = (get_le16(p) >> 11) * 255 / 31;
		rgb[1] = (get_le16(p) >> 5 & 63) * 255 / 63;
		rgb[2] = (get_le16(p) & 31) * 255 / 31;
		return;
	}
	for (int i = 0; i < 3; i++)
		rgb[i] = p[glass->format == SIM_RGB888 ? i : 0];
}

bool glass_shows(struct sim *sim, const struct glass_part *part)
{
	struct sim_glass glass;
	uint32_t crc = 0;

	sim_get_glass(sim, &glass);
	if (part->x + part->width > glass.width || part->y + part->height > glass.height)
		return false;
	for (size_t y = part->y; y < (size_t)part->y + part->height; y++)
		crc = crc32(crc, (const uint8_t *)glass.pixels + (y * glass.width + part->x) * glass.format,
			    part->width * glass.format);
	return crc == part->crc;
}

void sim_glass_changed(struct sim *sim)
{
	struct sim_glass glass;
	size_t count = sim->picture_count;
	uint32_t crc;

	sim->glass_changed = true;
	record_glass(sim);
	if (!sim->logging || count == MAX_PICTURES)
		return;
	sim_get_glass(sim, &glass);
	crc = glass_crc(&glass);
	if (count && sim->pictures[count - 1] == crc)
		return;
	if (count % PICTURES_STEP == 0)
		sim->pictures = sim_grow(sim->pictures, count + PICTURES_STEP, sizeof(crc));
	sim->pictures[sim->picture_count++] = crc;
}

/* The mean of a square of pixels, as 0xRRGGBB. */
static int mean_colour(const struct sim_glass *glass, int left, int top, int side)
{
	int sum[3] = {}, count = 0;
	uint8_t rgb[3];

	for (int y = top; y < MIN(top + side, glass->height); y++) {
		for (int x = left; x < MIN(left + side, glass->width); x++, count++) {
			get_rgb(glass, x, y, rgb);
			for (int i = 0; i < 3; i++)
				sum[i] += rgb[i];
		}
	}
	return count ? sum[0] / count << 16 | sum[1] / count << 8 | sum[2] / count : 0;
}

void sim_view(struct sim *sim, int columns, FILE *out)
{
	static const int foreground_background[] = { 38, 48 };
	struct sim_glass glass;
	int side;

	sim_get_glass(sim, &glass);
	side = howmany(glass.width, columns);
	for (int y = 0; y < glass.height; y += 2 * side) {
		int last[2] = { -1, -1 };

		for (int x = 0; x < glass.width; x += side) {
			for (int half = 0; half < 2; half++) {
				int c = mean_colour(&glass, x, y + half * side, side);

				if (c != last[half])
					fprintf(out, "\033[%d;2;%d;%d;%dm",
						foreground_background[half], c >> 16, c >> 8 & 255,
						c & 255);
				last[half] = c;
			}
			fputs("\u2580", out);
		}
		fputs("\033[0m\r\n", out);
	}
}

static void do_glass(void *owner, struct sim_request *req)
{
	static const char *const formats[] = {
		[SIM_GREY8] = "grey8", [SIM_RGB565] = "rgb565", [SIM_RGB888] = "rgb888",
	};
	struct sim_glass glass;

	sim_get_glass(owner, &glass);
	json_int(req->reply, "width", glass.width);
	json_int(req->reply, "height", glass.height);
	json_string(req->reply, "format", formats[glass.format]);
	json_int(req->reply, "crc32", glass_crc(&glass));
	if (req->argc)
		sim_arg_choice(req, 0, "crc");
	else
		json_base64(req->reply, "data", glass.pixels, glass_size(&glass));
}

static void do_png(void *owner, struct sim_request *req)
{
	png_image image = { .version = PNG_IMAGE_VERSION, .format = PNG_FORMAT_RGB };
	struct sim_glass glass;
	uint8_t *rgb;

	sim_get_glass(owner, &glass);
	image.width = glass.width;
	image.height = glass.height;
	rgb = sim_alloc((size_t)glass.width * glass.height * 3);
	for (int y = 0; y < glass.height; y++)
		for (int x = 0; x < glass.width; x++)
			get_rgb(&glass, x, y, rgb + ((size_t)y * glass.width + x) * 3);
	if (!png_image_write_to_file(&image, req->argv[0], 0, rgb, 0, NULL))
		sim_fail(req, "cannot write %s: %s", req->argv[0], image.message);
	free(rgb);
}

static void do_view(void *owner, struct sim_request *req)
{
	int columns = req->argc ? sim_arg_int(req, 0, 1, 10000) : 10000;
	char *text;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	if (!out) {
		sim_fail(req, "out of memory");
		return;
	}
	sim_view(owner, columns, out);
	fclose(out);
	json_utf8(req->reply, "text", text);
	free(text);
}

static void do_pictures(void *owner, struct sim_request *req)
{
	struct sim *sim = owner;
	bool start = req->argc && !sim_arg_choice(req, 0, "start|stop");

	if (req->failed)
		return;
	if (req->argc)
		sim->logging = start;
	if (start) {
		sim->picture_count = 0;
		sim_glass_changed(sim);
	}
	if (sim->picture_count == MAX_PICTURES)
		sim_fail(req, "the log overflowed at %d pictures; start it again", MAX_PICTURES);
	json_array(req->reply, "crc32");
	for (size_t i = 0; i < sim->picture_count; i++)
		json_int(req->reply, NULL, sim->pictures[i]);
	json_array_end(req->reply);
}

const struct sim_control glass_controls[] = {
	{ "glass", "[crc]", 0, 1, do_glass },
	{ "png", "PATH", 1, 1, do_png },
	{ "view", "[COLUMNS]", 0, 1, do_view },
	{ "pictures", "[start|stop]", 0, 1, do_pictures },
	{}
};
