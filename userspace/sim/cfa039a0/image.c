// SPDX-License-Identifier: GPL-2.0-only
/* Command 42: images from files and from the host. */
#include <stdlib.h>
#include <string.h>

#include "cfa039a0/cfa039a0.h"

#define FAST_STREAM_MS	3000
#define SLOW_STREAM_MS	5000
#define LARGEST_UPLOAD	(16 << 20)

enum { LOAD, LOAD_DOWN, LOAD_DISABLED, FROM_HOST, BUTTON_STATE };
enum { JPEG_SHOWN, JPEG_REFUSED, JPEG_DROPPED, JPEG_NO_MEMORY, JPEG_TIMEOUT };
enum format { MONO, GREY, RGB565, ARGB1555, ARGB8888, FILE_DATA };

/* Offsets in the commands that create an image. */
enum { ID = 1, FLAGS, Z = 7, TOUCH, NAME, FORMAT = 9, WIDTH, HEIGHT = 12, SIZE = 14 };

/* What a pixel takes in the module's memory, and on the wire but for MONO. */
static const int pixel_bytes[] = { 1, 1, 2, 2, 4 };

static struct bitmap *from_picture(const struct picture *picture)
{
	struct bitmap *bitmap =
		bitmap_new(picture->width, picture->height, true, picture->has_alpha,
			   pixel_bytes[picture->has_alpha ? ARGB8888 : RGB565]);
	const uint8_t *p = picture->rgba;

	for (int i = 0; i < picture->width * picture->height; i++, p += 4) {
		bitmap->colour[i] = to_rgb565(p[0], p[1], p[2]);
		if (bitmap->alpha)
			bitmap->alpha[i] = p[3];
	}
	return bitmap;
}

static size_t mono_row_bits(struct cfa039 *m, size_t width)
{
	return m->mono_padding ? roundup(width, 8) : width;
}

static void unpack(struct cfa039 *m, enum format format, const uint8_t *data, struct bitmap *bitmap,
		   size_t i)
{
	const uint8_t *p = format == MONO ? data : data + i * pixel_bytes[format];
	unsigned int word;
	size_t bit;

	switch (format) {
	case MONO:
		bit = i / bitmap->width * mono_row_bits(m, bitmap->width) + i % bitmap->width;
		bitmap->alpha[i] =
			p[bit / 8] >> (m->mono_order ? bit % 8 : 7 - bit % 8) & 1 ? 255 : 0;
		break;
	case GREY:
		bitmap->alpha[i] = *p;
		break;
	case RGB565:
		bitmap->colour[i] = p[m->rgb565] | p[!m->rgb565] << 8;
		break;
	case ARGB1555:
		word = p[m->rgb565] | p[!m->rgb565] << 8;
		/* Green's top bit is repeated as its sixth. */
		bitmap->colour[i] = (word & 0x7fe0) << 1 | (word >> 4 & 0x20) | (word & 0x1f);
		bitmap->alpha[i] = word & 0x8000 ? 255 : 0;
		break;
	default:
		bitmap->colour[i] = to_rgb565(p[2], p[1], p[0]);
		bitmap->alpha[i] = p[3];
	}
}

static struct bitmap *decode_upload(struct cfa039 *m)
{
	const struct upload *upload = &m->upload;
	enum format format = upload->header[FORMAT];
	struct bitmap *bitmap = NULL;
	struct picture picture;

	if (format != FILE_DATA) {
		bitmap = bitmap_new((int)get_le16(upload->header + WIDTH),
				    (int)get_le16(upload->header + HEIGHT), format > GREY,
				    format != RGB565, pixel_bytes[format]);
		for (size_t i = 0; i < (size_t)bitmap->width * bitmap->height; i++)
			unpack(m, format, upload->data, bitmap, i);
		return bitmap;
	}
	if (picture_decode(&picture, upload->data, upload->size)) {
		bitmap = from_picture(&picture);
		sim_work(m->cf.sim, "png", picture.width * picture.height / 1000.0);
	} else {
		sim_violation(m->cf.sim, "image", "command %s: %s", m->cf.name, picture.error);
	}
	free(picture.rgba);
	return bitmap;
}

/* Takes @bitmap, which may be NULL for a file that did not decode. */
static int admit(struct cfa039 *m, struct bitmap *bitmap)
{
	int result = bitmap ? scene_reserve(m, bitmap->memory) : CF_E_FORMAT;

	if (result)
		bitmap_free(bitmap);
	return result;
}

static int create(struct cfa039 *m, const uint8_t *data, struct bitmap *bitmap)
{
	int result = admit(m, bitmap);
	struct object *object;

	if (result)
		return result;
	object = object_create(m, OBJECT_IMAGE, data, data + Z);
	object->from_host = data[0] == FROM_HOST;
	widget_set_flags(object, object->from_host ? 0 : data[FLAGS]);
	object->bitmaps[0] = bitmap;
	object->box.width = bitmap->width;
	object->box.height = bitmap->height;
	return render_changed(m, object->box);
}

static int finish_upload(struct cfa039 *m)
{
	static const int jpeg_results[] = {
		[JPEG_REFUSED] = CF_E_FORMAT, [JPEG_DROPPED] = CF_OK,
		[JPEG_NO_MEMORY] = CF_E_MEMORY, [JPEG_TIMEOUT] = CF_E_TIMEOUT,
	};
	const struct upload *upload = &m->upload;

	if (upload->refusal)
		return upload->refusal;
	if (upload->header[FORMAT] == FILE_DATA && (m->png_error || m->png_dropped))
		return m->png_error;
	if (upload->header[FORMAT] == FILE_DATA && picture_is_jpeg(upload->data, upload->size)) {
		sim_count(m->cf.sim, "jpeg_files", 1);
		if (m->jpeg != JPEG_SHOWN)
			return jpeg_results[m->jpeg];
	}
	return create(m, upload->header, decode_upload(m));
}

static size_t take_data(struct cf *cf, const uint8_t *data, size_t len)
{
	struct cfa039 *m = to_cfa039(cf);
	struct upload *upload = &m->upload;

	len = MIN(len, upload->size - cf->stream_len);
	memcpy(upload->data + cf->stream_len, data, len);
	if (cf->stream_len + len == upload->size) {
		cf->stream = NULL;
		cf_finish(cf, finish_upload(m));
	}
	return len;
}

static int check_upload(struct cfa039 *m, const uint8_t *data)
{
	enum format format = data[FORMAT];
	size_t width = get_le16(data + WIDTH), height = get_le16(data + HEIGHT), needed;
	size_t size = get_le32(data + SIZE);
	struct cf *cf = &m->cf;

	if (cf_outside(cf, "the format", format, MONO, FILE_DATA))
		return CF_E_ARGUMENT;
	if (!size || size > LARGEST_UPLOAD)
		return cf_bad(cf, "an image cannot have %zu bytes", size);
	if (format == FILE_DATA)
		return CF_OK;
	if (cf_outside(cf, "the width", (int)width, 1, PICTURE_MAX_SIDE) ||
	    cf_outside(cf, "the height", (int)height, 1, PICTURE_MAX_SIDE))
		return CF_E_ARGUMENT;
	needed = format == MONO ? howmany(mono_row_bits(m, width) * height, 8) :
				  width * height * pixel_bytes[format];
	if (size != needed)
		return cf_bad(cf, "%zux%zu in format %d is %zu bytes, not %zu", width, height,
			      format, needed, size);
	return CF_OK;
}

static int from_host(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa039 *m = to_cfa039(cf);
	struct upload *upload = &m->upload;
	enum sim_bus bus = sim_port(cf->sim)->bus;

	if (check_upload(m, data))
		return CF_E_ARGUMENT;
	upload->refusal = object_check_new(m, data[ID], data[TOUCH]);
	if (upload->refusal && !m->refuse) {
		sim_excuse(cf->sim);
		return upload->refusal;
	}
	memcpy(upload->header, data, len);
	upload->size = get_le32(data + SIZE);
	upload->data = sim_grow(upload->data, upload->size, 1);
	cf_begin_stream(cf, take_data,
			bus == SIM_USB || bus == SIM_SPI ? FAST_STREAM_MS : SLOW_STREAM_MS);
	return CF_LATER;
}

static int read_bitmap(struct cf *cf, const uint8_t *name, int len, struct bitmap **bitmap)
{
	struct picture picture;
	uint8_t *file;
	size_t size;
	int result = cf_load_file(cf, name, len, &file, &size);

	if (result)
		return result;
	*bitmap = picture_decode(&picture, file, size) ? from_picture(&picture) : NULL;
	free(picture.rgba);
	free(file);
	return CF_OK;
}

static int load(struct cf *cf, const uint8_t *data, int len)
{
	struct bitmap *bitmap;
	int result = object_check_new(to_cfa039(cf), data[ID], data[TOUCH]);

	if (!result)
		result = read_bitmap(cf, data + NAME, len - NAME, &bitmap);
	return result ? result : create(to_cfa039(cf), data, bitmap);
}

static int load_state(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa039 *m = to_cfa039(cf);
	struct bitmap *bitmap;
	struct object *object;
	int result = object_find(m, data[ID], OBJECT_IMAGE, &object);

	if (!result && object->bitmaps[cf->sub])
		result = CF_E_LOADED;
	if (!result)
		result = read_bitmap(cf, data + 2, len - 2, &bitmap);
	if (!result)
		result = admit(m, bitmap);
	if (result)
		return result;
	object->bitmaps[cf->sub] = bitmap;
	return render_changed(m, object->box);
}

const struct cf_command cfa039_image_commands[] = {
	{ CF_IMAGE, FROM_HOST, 18, 18, from_host },
	{ CF_IMAGE, LOAD, NAME + 1, CF_MAX_DATA, load },
	{ CF_IMAGE, LOAD, 3, 3, widget_flags },
	{ CF_IMAGE, LOAD_DOWN, 3, CF_MAX_DATA, load_state },
	{ CF_IMAGE, LOAD_DISABLED, 3, CF_MAX_DATA, load_state },
	{ CF_IMAGE, BUTTON_STATE, 2, 3, widget_button_state },
	{}
};
