/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SIM_CFA039A0_H
#define SIM_CFA039A0_H

#include "crystalfontz/cf.h"
#include "picture/picture.h"

#define CFA039_WIDTH	480
#define CFA039_HEIGHT	128
#define CFA039_IDS	256	/* 0 is the default style, not an object */
#define CFA039_FONTS	16
#define CFA039_FINGERS	10
#define CFA039_STATES	3	/* up, down, disabled */

enum object_type {
	OBJECT_NONE, OBJECT_VIDEO, OBJECT_IMAGE, OBJECT_TEXT, OBJECT_SKETCH, OBJECT_BUTTON,
	OBJECT_SLIDER, OBJECT_NUMBER, OBJECT_CHECKBOX, OBJECT_PROGRESS,
	OBJECT_ANY,
};

/* In the order of subcommands 15 to 30 of command 40. */
enum style {
	STYLE_FONT, STYLE_FONT_SIZE, STYLE_RADIUS, STYLE_OPACITY,
	STYLE_FILL_A, STYLE_BORDER_A, STYLE_CONTROL_A, STYLE_TEXT_A,
	STYLES = 16,
};

enum touch_phase { TOUCH_RELEASED = BIT(0), TOUCH_PRESSED = BIT(1), TOUCH_HELD = BIT(2) };

struct bitmap {
	int width, height;
	uint16_t *colour;	/* NULL for a mask in the Text-A colour */
	uint8_t *alpha;		/* NULL if opaque */
	size_t memory;		/* what the module would use for it */
};

struct object {
	enum object_type type;
	struct rectangle box;
	uint8_t z, touch, flags;
	uint64_t order;		/* among objects of one z-index */
	uint16_t style[STYLES];
	struct bitmap *bitmaps[CFA039_STATES];
	bool from_host;
	char labels[CFA039_STATES][CF_MAX_DATA];
	uint8_t label_lens[CFA039_STATES];
	int value, min, max;	/* a video's: playing, first frame, last frame */
	int loops;
	bool pressed, released;	/* since the last poll */
};

/* All that command 4 keeps of the graphics. */
struct scene {
	struct object objects[CFA039_IDS];
	uint16_t background;
	bool manual;
	struct font {
		bool loaded;
		size_t memory;
	} fonts[CFA039_FONTS];
	int count;
	size_t memory;
};

struct upload {
	uint8_t header[18];
	uint8_t *data;
	size_t size;
	int refusal;
};

struct finger {
	bool down;
	int x, y;
};

struct cfa039 {
	struct cf cf;
	/* Settings. */
	int variant, memory_kib, z_ties, rgb565, mono_order, mono_padding, refuse, touch_reports;
	int png_error, png_dropped, jpeg;

	struct scene scene, saved;
	uint64_t next_order;
	int peak_count;
	size_t peak_memory;
	struct upload upload;
	uint8_t debug[3];

	/* The panel is behind the scene only inside the damage. */
	uint16_t panel[CFA039_HEIGHT][CFA039_WIDTH];
	struct rectangle damage;

	struct finger fingers[CFA039_FINGERS];
	int first_finger;	/* the one that single-touch reports follow, or -1 */
	int touched_id, operated_id;
};

static inline struct cfa039 *to_cfa039(struct cf *cf)
{
	return (struct cfa039 *)cf;
}

static inline int get_s16(const uint8_t *p)
{
	return (int16_t)get_le16(p);
}

static inline uint16_t to_rgb565(unsigned int red, unsigned int green, unsigned int blue)
{
	return (red >> 3) << 11 | (green >> 2) << 5 | blue >> 3;
}

extern const struct cf_command cfa039_scene_commands[], cfa039_image_commands[],
	cfa039_sketch_commands[], cfa039_widget_commands[], cfa039_media_commands[],
	cfa039_touch_commands[], cfa039_system_commands[];
extern const struct sim_control cfa039_touch_controls[], cfa039_widget_controls[],
	cfa039_system_controls[];

/* scene.c. Functions that return int give an enum cf_result. */
struct bitmap *bitmap_new(int width, int height, bool colour, bool alpha, int module_bytes);
void bitmap_free(struct bitmap *bitmap);
int scene_reserve(struct cfa039 *m, size_t memory);
/* Whether an object may be created with this ID and touch option. */
int object_check_new(struct cfa039 *m, int id, int touch);
/* @data is the command's, with the ID, flags and position; @z_touch its z-index and option. */
struct object *object_create(struct cfa039 *m, enum object_type type, const uint8_t *data,
			     const uint8_t *z_touch);
int object_find(struct cfa039 *m, int id, enum object_type type, struct object **object);
void object_set_label(struct object *object, int state, const uint8_t *text, int len);
/* Removes the objects; the style and the fonts stay. */
void scene_free(struct scene *scene);
void scene_copy(struct scene *to, const struct scene *from);
void scene_status(struct cfa039 *m, struct json *j);
void scene_list(struct cfa039 *m, struct json *j);

/* render.c */
extern const struct rectangle cfa039_whole;
void render_damage(struct cfa039 *m, struct rectangle area);
/* Ends a command that changed @area. Returns CF_OK. */
int render_changed(struct cfa039 *m, struct rectangle area);
void render(struct cfa039 *m);
/* Lists the objects that meet @area, from the bottom. */
int render_stack(struct cfa039 *m, struct rectangle area, struct object **stack);

/* widgets.c */
bool widget_disabled(const struct object *object);
bool widget_operable(const struct object *object);
void widget_touch(struct cfa039 *m, struct object *object, enum touch_phase phase, int x);
/* Commands that images share with the other widgets. */
int widget_flags(struct cf *cf, const uint8_t *data, int len);
int widget_button_state(struct cf *cf, const uint8_t *data, int len);
void widget_set_flags(struct object *object, int flags);

/* system.c */
/* Fills cf->user_flash from its file. */
void cfa039_read_user_flash(struct cf *cf);
int cfa039_save(struct cf *cf);
void cfa039_load(struct cf *cf, bool saved);

#endif
