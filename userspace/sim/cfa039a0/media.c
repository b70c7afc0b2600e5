// SPDX-License-Identifier: GPL-2.0-only
/* Videos (command 41) and TrueType text (command 43). Files are checked, not played. */
#include <stdlib.h>
#include <string.h>

#include "cfa039a0/cfa039a0.h"

#define AVI_HEADER_SEARCH	8192
/* Offsets from the "avih" tag. */
#define AVIH_WIDTH		40
#define AVIH_HEIGHT		44
#define AVIH_SIZE		64

enum { VIDEO_LOAD, VIDEO_CONTROL };
enum { FONT_LOAD, FONT_UNLOAD, TEXT_NEW, TEXT_MODIFY };
enum { DEFERRED = BIT(0) };
enum { MEASURE_ONLY = BIT(0), UTF16 = BIT(1) };

static bool read_avi(const uint8_t *file, size_t size, struct rectangle *box)
{
	size_t head = MIN(size, AVI_HEADER_SEARCH);
	const uint8_t *header = memmem(file, head, "avih", 4);

	if (!header || (size_t)(header - file) + AVIH_SIZE > size || memcmp(file, "RIFF", 4) ||
	    memcmp(file + 8, "AVI ", 4) || !memmem(file, head, "vidsMJPG", 8) ||
	    memmem(file, head, "auds", 4))
		return false;
	box->width = (int)MIN(get_le32(header + AVIH_WIDTH), INT16_MAX);
	box->height = (int)MIN(get_le32(header + AVIH_HEIGHT), INT16_MAX);
	return box->width <= CFA039_WIDTH && box->height <= CFA039_HEIGHT;
}

static bool bad_frames(struct cf *cf, const uint8_t *frames)
{
	return get_le16(frames + 2) && cf_outside(cf, "the last frame", (int)get_le16(frames + 2),
						  (int)get_le16(frames) + 1, UINT16_MAX);
}

static void set_frames(struct object *video, const uint8_t *frames)
{
	video->min = (int)get_le16(frames);
	video->max = (int)get_le16(frames + 2);
}

static int load_video(struct cf *cf, const uint8_t *data, int len)
{
	int result = object_check_new(to_cfa039(cf), data[1], data[8]);
	struct rectangle box = { get_s16(data + 3), get_s16(data + 5), 0, 0 };
	struct object *video;
	uint8_t *file = NULL;
	size_t size;

	if (bad_frames(cf, data + 9))
		return CF_E_ARGUMENT;
	if (!result)
		result = cf_load_file(cf, data + 14, len - 14, &file, &size);
	if (!result && !read_avi(file, size, &box))
		result = CF_E_FORMAT;
	free(file);
	if (result)
		return result;
	video = object_create(to_cfa039(cf), OBJECT_VIDEO, data, data + 7);
	video->box = box;
	video->value = data[2] & 1;
	video->loops = data[13];
	set_frames(video, data + 9);
	object_set_label(video, 0, data + 14, len - 14);
	return render_changed(to_cfa039(cf), box);
}

static int control_video(struct cf *cf, const uint8_t *data, int len)
{
	enum { KEEP, PLAY, PAUSE };
	struct object *video;
	int result = object_find(to_cfa039(cf), data[1], OBJECT_VIDEO, &video);

	if (cf_outside(cf, "the action", data[2], KEEP, PAUSE) ||
	    (len > 3 && bad_frames(cf, data + 3)))
		return CF_E_ARGUMENT;
	if (result)
		return result;
	if (data[2] != KEEP)
		video->value = data[2] == PLAY || !video->value;
	if (len > 3)
		set_frames(video, data + 3);
	if (len > 7)
		video->loops = data[7];
	return CF_OK;
}

static int load_font(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa039 *m = to_cfa039(cf);
	uint8_t *file;
	size_t size;
	int result;

	if (cf_outside(cf, "the font slot", data[1], 1, CFA039_FONTS - 1))
		return CF_E_ARGUMENT;
	if (m->scene.fonts[data[1]].loaded)
		return CF_E_FONT_USED;
	result = cf_load_file(cf, data + 3, len - 3, &file, &size);
	if (!result && (size < 12 || (memcmp(file, "\0\1\0\0", 4) && memcmp(file, "true", 4))))
		result = CF_E_FORMAT;
	free(file);
	if (data[2] & DEFERRED)
		size = 0;
	if (!result)
		result = scene_reserve(m, size);
	if (!result)
		m->scene.fonts[data[1]] = (struct font){ true, size };
	return result;
}

static int unload_font(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct scene *scene = &to_cfa039(cf)->scene;

	if (cf_outside(cf, "the font slot", data[1], 1, CFA039_FONTS - 1))
		return CF_E_ARGUMENT;
	if (!scene->fonts[data[1]].loaded)
		return CF_E_NO_FONT;
	scene->memory -= scene->fonts[data[1]].memory;
	scene->fonts[data[1]] = (struct font){};
	return CF_OK;
}

/* Every font is measured as a monospaced one, 0.6 of its size wide. */
static struct rectangle measure(struct cf *cf, const struct object *styled, int flags,
				const uint8_t *text, int len)
{
	struct rectangle box = styled->box;
	int characters = 0;

	for (int i = 0; i < len; i++)
		characters += flags & UTF16 ? i % 2 : (text[i] & 0xc0) != 0x80;
	box.height = styled->style[STYLE_FONT_SIZE];
	box.width = characters * box.height * 3 / 5;
	cf_put16(cf, box.width);
	cf_put16(cf, box.height);
	return box;
}

static int set_text(struct cf *cf, struct object *object, int flags, const uint8_t *text, int len)
{
	struct rectangle box = measure(cf, object, flags, text, len);

	if (flags & MEASURE_ONLY)
		return CF_OK;
	render_damage(to_cfa039(cf), object->box);
	object->box = box;
	object->flags = flags;
	object_set_label(object, 0, text, len);
	return render_changed(to_cfa039(cf), box);
}

static int new_text(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa039 *m = to_cfa039(cf);
	struct object *object = &m->scene.objects[0];
	int result = object_check_new(m, data[1], data[8]);

	if (result && (result != CF_E_ID_USED || !(data[2] & MEASURE_ONLY)))
		return result;
	if (!m->scene.fonts[object->style[STYLE_FONT]].loaded)
		return CF_E_NO_FONT;
	if (!(data[2] & MEASURE_ONLY))
		object = object_create(m, OBJECT_TEXT, data, data + 7);
	return set_text(cf, object, data[2], data + 9, len - 9);
}

static int modify_text(struct cf *cf, const uint8_t *data, int len)
{
	struct object *object;
	int result = object_find(to_cfa039(cf), data[1], OBJECT_TEXT, &object);

	if (cf->config.typos)
		cf->reply[0] = TEXT_MODIFY + 1;
	return result ? result : set_text(cf, object, data[2], data + 3, len - 3);
}

const struct cf_command cfa039_media_commands[] = {
	{ CF_VIDEO, VIDEO_LOAD, 15, CF_MAX_DATA, load_video },
	{ CF_VIDEO, VIDEO_CONTROL, 3, 3, control_video },
	{ CF_VIDEO, VIDEO_CONTROL, 7, 8, control_video },
	{ CF_TTF, FONT_LOAD, 4, CF_MAX_DATA, load_font },
	{ CF_TTF, FONT_UNLOAD, 2, 2, unload_font },
	{ CF_TTF, TEXT_NEW, 10, CF_MAX_DATA, new_text },
	{ CF_TTF, TEXT_MODIFY, 4, CF_MAX_DATA, modify_text },
	{}
};
