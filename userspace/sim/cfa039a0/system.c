// SPDX-License-Identifier: GPL-2.0-only
/* What the CFA039A0 keeps in files, its colour LEDs, its capacities and its debug output. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cfa039a0/cfa039a0.h"

#define USER_FLASH	"a:userflash.data"
#define USER_FLASH_CARD	"b:userflash.data"
#define SETTINGS_FILE	"a:settings.ini"
/* A literal as the name and the length that the storage functions take. */
#define NAMED(literal)	literal, sizeof(literal) - 1

#define FILE_CAPACITY	7
#define PROGRAM_MEMORY	(512 * 1024LL)
#define LAST_DEBUG_LEVEL 5

enum { GRAPHICS_MEMORY = 2, OS_MEMORY };

static int write_flash(struct cf *cf, const uint8_t *data, int len)
{
	return cf_store_file(cf, NAMED(USER_FLASH), data, len);
}

/* A file on the card replaces the one in flash, once. */
static void import_flash(struct cf *cf)
{
	struct cf_path path, backup;
	uint8_t *file;
	size_t size;

	if (cf_resolve(cf, NAMED(USER_FLASH_CARD), &path) || cf_load_path(&path, &file, &size))
		return;
	if (!cf_store_file(cf, NAMED(USER_FLASH), file, size) &&
	    !cf_resolve(cf, NAMED(USER_FLASH_CARD ".bak"), &backup))
		rename(path.host, backup.host);
	free(file);
}

void cfa039_read_user_flash(struct cf *cf)
{
	uint8_t *file;
	size_t size;

	memset(cf->user_flash, 0, sizeof(cf->user_flash));
	if (!cf_load_file(cf, NAMED(USER_FLASH), &file, &size))
		memcpy(cf->user_flash, file, MIN(size, sizeof(cf->user_flash)));
	free(file);
}

static int read_flash(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	if (cf_outside(cf, "the count", data[0], 1, CF_MAX_DATA))
		return CF_E_ARGUMENT;
	import_flash(cf);
	cfa039_read_user_flash(cf);
	return cf_put_bytes(cf, cf->user_flash, data[0]);
}

/* The module's own formats are not known: the files only take up their space. */
int cfa039_save(struct cf *cf)
{
	struct cfa039 *m = to_cfa039(cf);
	int result = CF_OK;

	for (int id = 1; id < CFA039_IDS && !result; id++) {
		const struct object *object = &m->scene.objects[id];
		char name[32];
		void *blank;

		if (object->type != OBJECT_IMAGE || !object->from_host)
			continue;
		blank = sim_alloc(object->bitmaps[0]->memory);
		snprintf(name, sizeof(name), "a:image-%d.data", id);
		result = cf_store_file(cf, name, strlen(name), blank, object->bitmaps[0]->memory);
		sim_count(cf->sim, "images_saved", 1);
		free(blank);
	}
	if (!result)
		result = cf_store_file(cf, NAMED(SETTINGS_FILE), NAMED("[settings]\n"));
	if (!result)
		scene_copy(&m->saved, &m->scene);
	return result;
}

static void factory_scene(struct cfa039 *m)
{
	uint16_t *style = m->scene.objects[0].style;

	scene_free(&m->scene);
	m->scene = (struct scene){ .fonts[0].loaded = true };
	style[STYLE_FONT_SIZE] = 20;
	style[STYLE_OPACITY] = 255;
	/* The real colours are not known, so none is one that a host might assume. */
	for (int i = STYLE_FILL_A; i < STYLES; i++)
		style[i] = to_rgb565(i * 15, 200 - i * 10, 160);
	if (m->cf.config.boot_screen)
		m->scene.background = to_rgb565(0, 32, 96);
}

void cfa039_load(struct cf *cf, bool saved)
{
	struct cfa039 *m = to_cfa039(cf);
	struct cf_path path;

	if (saved)
		scene_copy(&m->scene, &m->saved);
	else
		factory_scene(m);
	if (!saved && cf->factory_reset && !cf_resolve(cf, NAMED(SETTINGS_FILE), &path))
		unlink(path.host);
	memset(m->debug, 0, sizeof(m->debug));
	render_damage(m, cfa039_whole);
	render(m);
	sim_glass_changed(cf->sim);
}

static int colour_leds(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct cf_settings *s = &cf->now;
	int brightest = 0;

	for (size_t i = 0; i < ARRAY_SIZE(s->status_leds); i++)
		if (data[0] & BIT(i))
			memcpy(s->status_leds[i], data + 2, 3);
	for (int i = 0; i < CF_KEYS; i++) {
		if (data[1] & BIT(i))
			memcpy(s->key_leds[i], data + 2, 3);
		for (int colour = 0; colour < 3; colour++)
			brightest = MAX(brightest, s->key_leds[i][colour]);
	}
	s->keypad_light = (brightest * 100 + 127) / 255;
	return CF_OK;
}

static int dimming(struct cf *cf, const uint8_t *data, int len)
{
	bool two_steps = data[2] && data[3] && data[4] < 100 && data[5] < 100;

	if (cf_outside(cf, "the first level", data[4], 0, 100) ||
	    cf_outside(cf, "the second level", data[5], 0, two_steps ? data[4] - 1 : 100))
		return CF_E_ARGUMENT;
	memcpy(cf->now.dimming, data, len);
	return CF_OK;
}

static int capacity(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct cfa039 *m = to_cfa039(cf);
	int64_t total = PROGRAM_MEMORY, used = PROGRAM_MEMORY / 2;

	if (cf_outside(cf, "the selection", data[1], CF_FLASH, OS_MEMORY))
		return CF_E_ARGUMENT;
	if (data[1] == GRAPHICS_MEMORY) {
		total = m->memory_kib * 1024LL;
		used = (int64_t)m->scene.memory;
	} else if (data[1] != OS_MEMORY) {
		if (cf_mounted(cf, data[1]))
			return cf_mounted(cf, data[1]);
		total = cf_capacity(cf, data[1]);
		used = cf_used(cf, data[1]);
	}
	cf_put(cf, data[1]);
	cf_put32(cf, MIN(total, UINT32_MAX));
	cf_put32(cf, MIN(MAX(total - used, 0), UINT32_MAX));
	return CF_OK;
}

static int debug_levels(struct cf *cf, const uint8_t *data, int len)
{
	for (int i = 0; i < len; i++)
		if (cf_outside(cf, "a level", data[i], 0, LAST_DEBUG_LEVEL))
			return CF_E_ARGUMENT;
	memcpy(to_cfa039(cf)->debug, data, len);
	return CF_OK;
}

const struct cf_command cfa039_system_commands[] = {
	{ CF_WRITE_FLASH, CF_NO_SUB, 1, CF_MAX_DATA, write_flash },
	{ CF_READ_FLASH, CF_NO_SUB, 1, 1, read_flash },
	{ CF_LIGHTS, CF_NO_SUB, 5, 5, colour_leds },
	{ CF_LIGHTS, CF_NO_SUB, 6, 6, dimming },
	{ CF_FILE, FILE_CAPACITY, 2, 2, capacity },
	{ CF_DEBUG, CF_NO_SUB, 3, 3, debug_levels },
	{}
};

static void do_debug(void *owner, struct sim_request *req)
{
	struct cfa039 *m = owner;
	enum sim_bus bus = sim_port(m->cf.sim)->bus;
	int level = sim_arg_int(req, 0, 1, LAST_DEBUG_LEVEL);
	bool sent = !req->failed && level <= m->debug[0] && (bus == SIM_USB || bus == SIM_SERIAL);

	if (sent)
		cf_report(&m->cf, CF_DEBUG, (uint8_t *)req->argv[1],
			  strnlen(req->argv[1], CF_MAX_DATA));
	json_bool(req->reply, "sent", sent);
}

const struct sim_control cfa039_system_controls[] = {
	{ "debug", "LEVEL TEXT", 2, 2, do_debug },
	{}
};
