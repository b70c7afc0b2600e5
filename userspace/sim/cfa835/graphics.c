// SPDX-License-Identifier: GPL-2.0-only
/* Command 40 of the CFA835: images, pixels and shapes. */
#include <stdlib.h>
#include <string.h>

#include "cfa835/cfa835.h"
#include "picture/picture.h"

#define USB_STREAM_MS	500
#define OTHER_STREAM_MS	2000
#define SHORTEST_RUN	3
#define PROBE_PIXELS	6

enum { OPTIONS, FLUSH, IMAGE, IMAGE_FILE, SCREENSHOT, PIXEL, LINE, RECTANGLE, CIRCLE };
enum { TRANSPARENT = BIT(0), INVERT = BIT(1), RLE = BIT(2) };

void cfa835_plot(void *owner, int x, int y, int shade)
{
	struct cfa835 *m = owner;

	/* The real curve is not published. Any curve shows up a host that leaves it on. */
	if (m->options & CFA835_GAMMA)
		shade = shade * shade / 255;
	m->buffer[y][x] = shade & cfa835_white(m);
}

static void show(struct cfa835 *m)
{
	memcpy(m->panel, m->buffer, sizeof(m->panel));
	sim_glass_changed(m->cf.sim);
}

int cfa835_drawn(struct cfa835 *m)
{
	if (!(m->options & CFA835_MANUAL_FLUSH))
		show(m);
	return CF_OK;
}

static struct canvas canvas_of(struct cf *cf)
{
	return (struct canvas){ CFA835_WIDTH, CFA835_HEIGHT, cfa835_plot, cf };
}

static bool fits(int x, int y, int width, int height)
{
	return width > 0 && height > 0 && x + width <= CFA835_WIDTH && y + height <= CFA835_HEIGHT;
}

static int check_area(struct cf *cf, const uint8_t *corner, int width, int height)
{
	if (fits(corner[0], corner[1], width, height))
		return CF_OK;
	return cf_refuse(cf, CF_E_BOUNDS, "%dx%d at %d,%d is empty or not all on the panel", width,
			 height, corner[0], corner[1]);
}

static int options(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	to_cfa835(cf)->options = data[1];
	return CF_OK;
}

static int flush(struct cf *cf, const uint8_t *data __maybe_unused, int len __maybe_unused)
{
	if (to_cfa835(cf)->options & CFA835_MANUAL_FLUSH) {
		sim_count(cf->sim, "flushes", 1);
		show(to_cfa835(cf));
	}
	return CF_OK;
}

static int pixels_left(const struct cfa835_image *image)
{
	return image->width * image->height - image->done;
}

static void put_pixel(struct cfa835 *m, struct cfa835_image *image, int shade)
{
	if (shade || !(image->flags & TRANSPARENT))
		cfa835_plot(m, image->x + image->done % image->width,
			    image->y + image->done / image->width,
			    image->flags & INVERT ? 255 - shade : shade);
	image->done++;
}

static void put_run(struct cfa835 *m, struct cfa835_image *image, int shade)
{
	/* A hidden image of six pixels is how a host finds out which escape is right. */
	bool probe = image->width == PROBE_PIXELS && image->height == 1 &&
		     m->options & CFA835_MANUAL_FLUSH;
	int left = pixels_left(image);

	if (image->run_len > left || image->run_len < (probe ? 1 : SHORTEST_RUN))
		sim_violation(m->cf.sim, "rle", "a run of %d with %d pixels to go", image->run_len,
			      left);
	for (int i = 0; i < MIN(image->run_len, left); i++)
		put_pixel(m, image, shade);
}

static size_t take_pixels(struct cf *cf, const uint8_t *data, size_t len)
{
	static const int escapes[] = { 3, 4, -1 };
	struct cfa835 *m = to_cfa835(cf);
	struct cfa835_image *image = &m->image;
	size_t used;

	for (used = 0; used < len && pixels_left(image); used++) {
		if (image->run_bytes == 2) {
			put_run(m, image, data[used]);
			image->run_bytes = 0;
		} else if (image->run_bytes == 1) {
			image->run_len = data[used];
			image->run_bytes = 2;
		} else if (image->flags & RLE && data[used] == escapes[m->rle_escape]) {
			image->run_bytes = 1;
		} else {
			put_pixel(m, image, data[used]);
		}
	}
	/* Without manual flushing, half an image is seen as it arrives. */
	cfa835_drawn(m);
	if (!pixels_left(image)) {
		cf->stream = NULL;
		if (!m->image_ack)
			cf_finish(cf, CF_OK);
	}
	return used;
}

static int image(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct cfa835 *m = to_cfa835(cf);

	if (check_area(cf, data + 2, data[4], data[5]))
		return CF_E_BOUNDS;
	m->image = (struct cfa835_image){ data[2], data[3], data[4], data[5], .flags = data[1] };
	cf_begin_stream(cf, take_pixels,
			sim_port(cf->sim)->bus == SIM_USB ? USB_STREAM_MS : OTHER_STREAM_MS);
	return m->image_ack ? CF_OK : CF_LATER;
}

static int draw_bmp(struct cf *cf, const uint8_t *data, const struct picture *picture)
{
	struct cfa835_image image = {
		data[2], data[3], picture->width, picture->height, .flags = data[1],
	};
	const uint8_t *end = picture->rgba + (size_t)4 * pixels_left(&image);

	for (const uint8_t *p = picture->rgba; p < end; p += 4)
		if (picture->file_depth != 8 || p[0] != p[1] || p[0] != p[2])
			return CF_E_FORMAT;
	if (!fits(image.x, image.y, image.width, image.height))
		return CF_E_BOUNDS;
	for (const uint8_t *p = picture->rgba; p < end; p += 4)
		put_pixel(to_cfa835(cf), &image, p[0]);
	return cfa835_drawn(to_cfa835(cf));
}

static int image_file(struct cf *cf, const uint8_t *data, int len)
{
	struct picture picture;
	uint8_t *file;
	size_t size;
	int result;

	if (check_area(cf, data + 2, 1, 1))
		return CF_E_BOUNDS;
	result = cf_load_file(cf, data + 4, len - 4, &file, &size);
	if (result)
		return result;
	result = picture_decode_bmp(&picture, file, size) ? draw_bmp(cf, data, &picture) :
							    CF_E_FORMAT;
	free(picture.rgba);
	free(file);
	return result;
}

static int screenshot(struct cf *cf, const uint8_t *data, int len)
{
	size_t size;
	uint8_t *file = picture_grey_bmp((const uint8_t *)to_cfa835(cf)->buffer, CFA835_WIDTH,
					 CFA835_HEIGHT, &size);
	int result = cf_store_file(cf, data + 1, len - 1, file, size);

	free(file);
	return result;
}

static int pixel(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa835 *m = to_cfa835(cf);

	if (check_area(cf, data + 1, 1, 1))
		return CF_E_BOUNDS;
	if (len == 3)
		return cf_put_bytes(cf, &m->buffer[data[2]][data[1]], 1);
	cfa835_plot(m, data[1], data[2], data[3]);
	return cfa835_drawn(m);
}

static int line(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct canvas canvas = canvas_of(cf);

	if (check_area(cf, data + 1, 1, 1) || check_area(cf, data + 3, 1, 1))
		return CF_E_BOUNDS;
	shape_line(&canvas, data[1], data[2], data[3], data[4], data[5]);
	return cfa835_drawn(to_cfa835(cf));
}

static int rectangle(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct canvas canvas = canvas_of(cf);

	if (check_area(cf, data + 1, data[3], data[4]))
		return CF_E_BOUNDS;
	shape_box(&canvas, (struct rectangle){ data[1], data[2], data[3], data[4] }, 0, data[5],
		  data[6] ? data[6] : SHAPE_NONE);
	return cfa835_drawn(to_cfa835(cf));
}

static int circle(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct canvas canvas = canvas_of(cf);

	if (check_area(cf, data + 1, 1, 1))
		return CF_E_BOUNDS;
	shape_circle(&canvas, data[1], data[2], data[3], data[4], data[5] ? data[5] : SHAPE_NONE);
	return cfa835_drawn(to_cfa835(cf));
}

const struct cf_command cfa835_graphics_commands[] = {
	{ CF_GRAPHICS, OPTIONS, 2, 2, options },
	{ CF_GRAPHICS, FLUSH, 1, 1, flush },
	{ CF_GRAPHICS, IMAGE, 6, 6, image },
	{ CF_GRAPHICS, IMAGE_FILE, 6, CF_MAX_DATA, image_file },
	{ CF_GRAPHICS, SCREENSHOT, 2, CF_MAX_DATA, screenshot },
	{ CF_GRAPHICS, PIXEL, 3, 4, pixel },
	{ CF_GRAPHICS, LINE, 6, 6, line },
	{ CF_GRAPHICS, RECTANGLE, 7, 7, rectangle },
	{ CF_GRAPHICS, CIRCLE, 6, 6, circle },
	{}
};
