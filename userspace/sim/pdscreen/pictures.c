// SPDX-License-Identifier: GPL-2.0-only
/* Pictures from RAM and from flash, and screenshots. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#include "pdscreen/pdscreen.h"

#define SHOT_ADDRESS	0xc0400000U
#define SHOT_QUALITY	90
#define JPEG_BASELINE	0xc0
#define JPEG_EXTENDED	0xc1
#define JPEG_COMPONENTS	9	/* from the start of the frame's marker */

enum { PNG_DEPTH = 24, PNG_COLOUR_TYPE };
enum { PNG_RGB = 2, PNG_ALPHA = 4 };

static enum pd_media_type type_of(const uint8_t *file)
{
	if (file[0] == 'B')
		return MEDIA_BMP;
	return file[1] == 'P' ? MEDIA_PNG : MEDIA_JPG;
}

static bool is_colour_jpeg(const uint8_t *file, size_t size)
{
	for (size_t at = 2; at + JPEG_COMPONENTS < size;
	     at += 2 + (file[at + 2] << 8 | file[at + 3]))
		if (file[at + 1] == JPEG_BASELINE || file[at + 1] == JPEG_EXTENDED)
			return file[at + JPEG_COMPONENTS] == 3;
	return false;
}

static bool decode(struct picture *picture, const uint8_t *file, size_t size)
{
	if (!picture_decode(picture, file, size))
		return false;
	switch (type_of(file)) {
	case MEDIA_BMP:
		return picture->file_depth == 24 ||
		       picture_fail(picture, "a BMP must have 24 bits");
	case MEDIA_PNG:
		return (file[PNG_DEPTH] == 8 && (file[PNG_COLOUR_TYPE] & ~PNG_ALPHA) == PNG_RGB) ||
		       picture_fail(picture, "a PNG must be 24-bit RGB or 32-bit RGBA");
	default:
		return is_colour_jpeg(file, size) ||
		       picture_fail(picture, "a JPEG must have colour");
	}
}

static int place(struct pd *p, const struct pd_call *call, const struct picture *picture, int x,
		 int y, struct rectangle part, const int *alpha_and_mode)
{
	struct pd_source source = {};
	uint32_t *pixels;

	if (part.width < 0)
		part = (struct rectangle){ 0, 0, picture->width, picture->height };
	if (part.x + part.width > picture->width || part.y + part.height > picture->height)
		return pd_refuse(p, call, "the area leaves the picture");
	if (!pd_on_screen(p, call, (struct rectangle){ x, y, part.width, part.height }))
		return PD_INVALID;
	pixels = sim_grow(NULL, (size_t)part.width * part.height, sizeof(*pixels));
	for (int row = 0; row < part.height; row++) {
		const uint8_t *in = picture->rgba + ((part.y + row) * picture->width + part.x) * 4;

		for (int i = row * part.width; i < (row + 1) * part.width; i++, in += 4)
			pixels[i] = (uint32_t)in[3] << 24 | in[0] << 16 | in[1] << 8 | in[2];
	}
	source.pixels = pixels;
	source.stride = part.width;
	if (alpha_and_mode) {
		source.alpha = alpha_and_mode[0];
		source.mode = picture->has_alpha ? alpha_and_mode[1] : ALPHA_REPLACE;
	}
	pd_blend(p, call->arg[0], (struct rectangle){ x, y, part.width, part.height }, source);
	free(pixels);
	return PD_OK;
}

static int draw_file(struct pd *p, const struct pd_call *call, const uint8_t *file, size_t size,
		     int x, int y, struct rectangle part, const int *alpha_and_mode)
{
	struct picture picture;
	int result = PD_INVALID;

	if (decode(&picture, file, size)) {
		result = place(p, call, &picture, x, y, part, alpha_and_mode);
		if (type_of(file) != MEDIA_BMP) {
			pd_spoil_buffer(p);
			sim_work(p->sim, "png", picture.width * picture.height / 1000.0);
		}
		sim_glass_changed(p->sim);
	} else {
		sim_violation(p->sim, "picture", "%s: %s", call->command->name, picture.error);
	}
	free(picture.rgba);
	return result;
}

int pd_draw_media(struct pd *p, const struct pd_call *call, int index, int x, int y,
		  struct rectangle part, const int *alpha_and_mode)
{
	uint8_t *file = pd_load_media(p, call, index);
	int result;

	if (!file)
		return PD_INVALID;
	if (p->media[index].size < 2 || p->media[index].type != type_of(file))
		result = pd_refuse(p, call, "the entry is not a picture of the type it claims");
	else
		result = draw_file(p, call, file, p->media[index].size, x, y, part, alpha_and_mode);
	free(file);
	return result;
}

static const struct rectangle all = { .width = -1 };

static int draw_pic(struct pd *p, const struct pd_call *call)
{
	const int *arg = call->arg;

	if (call->count == 4)
		return pd_draw_media(p, call, arg[1], arg[2], arg[3], all, NULL);
	return pd_draw_media(p, call, arg[1], arg[2], arg[3], pd_box(arg + 4), arg + 8);
}

static int show_pic_up(struct pd *p, const struct pd_call *call)
{
	size_t address = (uint32_t)call->arg[0], end = address + call->len;

	if (end > (size_t)p->config.picture_ram) {
		pd_refuse(p, call, "the fragment is beyond the room for a picture");
		return PD_BOUNDS;
	}
	/* What an earlier picture left behind must not complete this one. */
	if (!address)
		p->s.uploaded = 0;
	if (end > p->s.uploaded) {
		p->upload = sim_grow(p->upload, end, 1);
		memset(p->upload + p->s.uploaded, 0, end - p->s.uploaded);
		p->s.uploaded = end;
	}
	if (call->len)
		memcpy(p->upload + address, call->data, call->len);
	return PD_OK;
}

static int show_pic(struct pd *p, const struct pd_call *call)
{
	bool jpeg = picture_is_jpeg(p->upload, p->s.uploaded);
	int result = PD_INVALID;

	if (jpeg)
		sim_count(p->sim, "jpeg_files", 1);
	if (!jpeg || !(p->config.jpeg_refused || (p->config.jpeg_top_only && call->arg[2])))
		result = draw_file(p, call, p->upload, p->s.uploaded, call->arg[1], call->arg[2], all,
				   NULL);
	if (p->config.show_pic_answers)
		pd_reply_result(p, call, result);
	return result;
}

uint32_t pd_take_shot(struct pd *p, int layer, struct rectangle box)
{
	struct jpeg_error_mgr errors;
	struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };
	uint8_t row[PD_WIDTH * 4];

	free(p->shot);
	p->shot = NULL;
	p->shot_size = 0;
	jpeg_create_compress(&jpeg);
	jpeg_mem_dest(&jpeg, &p->shot, &p->shot_size);
	jpeg.image_width = box.width;
	jpeg.image_height = box.height;
	jpeg.input_components = 4;
	jpeg.in_color_space = JCS_EXT_BGRX;
	jpeg_set_defaults(&jpeg);
	jpeg_set_quality(&jpeg, SHOT_QUALITY, TRUE);
	jpeg_start_compress(&jpeg, TRUE);
	for (int y = box.y; y < box.y + box.height; y++) {
		for (int x = 0; x < box.width; x++)
			put_le32(row + 4 * x, p->layers[layer][y * PD_WIDTH + box.x + x]);
		jpeg_write_scanlines(&jpeg, &(JSAMPROW){ row }, 1);
	}
	jpeg_finish_compress(&jpeg);
	jpeg_destroy_compress(&jpeg);
	pd_spoil_buffer(p);
	return SHOT_ADDRESS;
}

static int get_screenshot(struct pd *p, const struct pd_call *call)
{
	uint32_t address;

	if (!call->arg[0])
		return pd_refuse(p, call, "the layer is 1 for the background or 2");
	address = pd_take_shot(p, call->arg[0] - 1,
			       (struct rectangle){ 0, 0, PD_WIDTH, PD_HEIGHT });
	return pd_reply_numbers(p, call, "44", (uint32_t[]){ address, p->shot_size });
}

static int read_ram(struct pd *p, const struct pd_call *call)
{
	size_t offset = (uint32_t)call->arg[0] - SHOT_ADDRESS, len = (uint32_t)call->arg[1];
	uint8_t data[PD_BUFFER] = {};

	if (!pd_block_fits(p, call, len))
		return PD_INVALID;
	/* The datasheet has no map of the memory, so no address is wrong. */
	if (offset < p->shot_size)
		memcpy(data, p->shot + offset, MIN(len, p->shot_size - offset));
	return pd_reply_block(p, call, data, len);
}

const struct pd_command pd_picture_commands[] = {
	{ "show_pic_up", "ls", CAN_FAIL | HAS_CRC | HAS_DATA, .run = show_pic_up },
	{ "show_pic", "2ss", 0, .run = show_pic },
	{ "draw_pic", "2sss", CAN_FAIL, .run = draw_pic },
	{ "draw_pic2", "2sssssssb2", CAN_FAIL, .run = draw_pic },
	{ "get_screenshot", "2", 0, .run = get_screenshot },
	{ "read_ram", "ll", 0, .run = read_ram },
	{}
};
