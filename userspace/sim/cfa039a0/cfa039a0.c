// SPDX-License-Identifier: GPL-2.0-only
/* The Crystalfontz CFA039A0-N-VDxT: 480x128 in RGB565, drawn from objects. */
#include <stdlib.h>

#include "cfa039a0/cfa039a0.h"

static const struct sim_setting settings[] = {
	SIM_CHOICE(struct cfa039, variant, "vdct", "vdct|vdnt", "with or without touch"),
	SIM_INT(struct cfa039, memory_kib, "16384", 0, 65536, "graphics memory"),
	SIM_CHOICE(struct cfa039, z_ties, "newer", "newer|older|id",
		   "which of two objects with one z-index is on top"),
	SIM_CHOICE(struct cfa039, rgb565, "little", "little|big", "byte order of 16-bit pixels"),
	SIM_CHOICE(struct cfa039, mono_order, "msb", "msb|lsb", "first pixel in a 1-bit image"),
	SIM_FLAG(struct cfa039, mono_padding, "1", "rows of a 1-bit image end on a byte"),
	SIM_CHOICE(struct cfa039, refuse, "header", "header|stream",
		   "whether a refused image's pixels are read as packets, or taken first"),
	SIM_CHOICE(struct cfa039, touch_reports, "all", "all|changed",
		   "the fingers in a multi-touch report"),
	SIM_INT(struct cfa039, png_error, "0", 0, 255, "refuse each streamed file with this code"),
	SIM_FLAG(struct cfa039, png_dropped, "0", "acknowledge each streamed file, and drop it"),
	SIM_CHOICE(struct cfa039, jpeg, "shown", "shown|refused|dropped|no-memory|timeout",
		   "what becomes of a streamed JPEG file"),
	{}
};

static const char *version(struct cf *cf)
{
	return to_cfa039(cf)->variant ? "CFA039A0-N-VDNT:h1v0,f1v0" : "CFA039A0-N-VDCT:h1v0,f1v0";
}

static void clear(struct cf *cf)
{
	scene_free(&to_cfa039(cf)->scene);
	render_changed(to_cfa039(cf), cfa039_whole);
}

static void text_changed(struct cf *cf, int column __maybe_unused, int row __maybe_unused,
			 int count __maybe_unused)
{
	render_changed(to_cfa039(cf), cfa039_whole);
}

static const struct cf_variant variant = {
	.colour = true,
	.banner = "CFA039A0",
	.commands = (const struct cf_command *const[]){
		cfa039_scene_commands, cfa039_image_commands, cfa039_sketch_commands,
		cfa039_widget_commands, cfa039_media_commands, cfa039_touch_commands,
		cfa039_system_commands, cf_drive_commands, NULL
	},
	.version = version,
	.clear = clear,
	.text_changed = text_changed,
	.save = cfa039_save,
	.load = cfa039_load,
};

static void do_objects(void *owner, struct sim_request *req)
{
	scene_list(owner, req->reply);
}

static const struct sim_control controls[] = {
	{ "objects", "", 0, 0, do_objects },
	{}
};

static void create(void *state, struct sim *sim)
{
	to_cfa039(state)->first_finger = -1;
	cf_create(state, sim, &variant);
	sim_add_settings(sim, settings, state);
	sim_add_controls(sim, controls, state);
	sim_add_controls(sim, cfa039_touch_controls, state);
	sim_add_controls(sim, cfa039_widget_controls, state);
	sim_add_controls(sim, cfa039_system_controls, state);
	sim_count(sim, "objects_created", 0);
	sim_count(sim, "images_saved", 0);
}

static void destroy(void *state)
{
	struct cfa039 *m = state;

	cf_abandon_file(&m->cf);
	scene_free(&m->scene);
	scene_free(&m->saved);
	free(m->upload.data);
}

static void get_glass(void *state, struct sim_glass *glass)
{
	struct cfa039 *m = state;

	if (!m->scene.manual)
		render(m);
	*glass = (struct sim_glass){ CFA039_WIDTH, CFA039_HEIGHT, SIM_RGB565, m->panel };
}

static void list_colours(struct json *j, const char *key, uint8_t (*colours)[3], size_t count)
{
	json_array(j, key);
	for (size_t i = 0; i < count; i++)
		json_bytes(j, NULL, colours[i], sizeof(colours[i]));
	json_array_end(j);
}

static void status(void *state, struct json *j)
{
	struct cfa039 *m = state;
	struct cf_settings *s = &m->cf.now;

	cfa039_read_user_flash(&m->cf);
	cf_status(&m->cf, j);
	scene_status(m, j);
	list_colours(j, "status_leds", s->status_leds, ARRAY_SIZE(s->status_leds));
	list_colours(j, "key_leds", s->key_leds, ARRAY_SIZE(s->key_leds));
	json_bytes(j, "dimming", s->dimming, sizeof(s->dimming));
	json_int(j, "touch_mode", s->touch_mode);
	json_bytes(j, "debug", m->debug, sizeof(m->debug));
}

static struct sim_model cfa039a0 = {
	.name = "cfa039a0",
	CF_MODEL,
	.size = sizeof(struct cfa039),
	/* The real product ID and string are not known; a host must not rely on these. */
	.defaults = (const char *const[]){
		"usb_vid=0x223b", "usb_pid=0x7e57", "usb_product=CFA039A0-USB",
		"serial=2501039A00000001", "i2c_address=0x44", "eof=error", NULL
	},
	.slow = "any:3,2:25,4:2000,37:8,39:5,39/0:300,39/4:300,39/7:500,40/1:16,42:10,"
		"png:4,reload:2500",
	.create = create,
	.destroy = destroy,
	.glass = get_glass,
	.status = status,
};

SIM_MODEL(cfa039a0)
