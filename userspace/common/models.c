// SPDX-License-Identifier: LGPL-2.1-or-later
/* The table of models. */
#include <strings.h>

#include <shared/character-displays.h>
#include <shared/glk-bauds.h>

#include "models.h"

#define BAUD_RATE(baud, code) baud,

static const struct slcd_model models[SLCD_MODELS] = {
	{ SLCD_MODEL_CFA835, "cfa835", 244, 68, { 115200, 19200, 9600 }, "VGA8x8",
	  .stream = SLCD_STREAM_PIXELS, .boot_screen = SLCD_BOOT_SCREEN_STATE, .card_fonts = true },
	{ SLCD_MODEL_CFA039A0, "cfa039a0", 480, 128, { 115200, 19200, 9600 }, "VGA8x8",
	  .stream = SLCD_STREAM_OBJECTS, .boot_screen = SLCD_BOOT_SCREEN_STATE,
	  .flash_heeds_case = true, .debug_reports = true },
	{ SLCD_MODEL_GLK, "glk", 240, 128, { GLK_BAUDS(BAUD_RATE) }, "VGA8x8",
	  .boot_screen = SLCD_BOOT_SCREEN_FILE, .many_sizes = true, .numbered_files = true },
	{ SLCD_MODEL_PDSCREEN, "pdscreen", 800, 480, { 921600 }, "VGA8x16",
	  .numbered_files = true, .scanner = true, .takes_firmware = true },
};

const struct slcd_model *slcd_model_named(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		if (!strcasecmp(models[i].name, name))
			return &models[i];
	return NULL;
}

const struct slcd_model *slcd_model_find(const char *name)
{
	const struct character_display *other = character_display_called(name);
	const struct slcd_model *model = slcd_model_named(name);

	if (other)
		slcd_set_error(CHARACTER_DISPLAY_FORMAT, name, character_display_driver(other));
	else if (!model)
		slcd_set_error("unknown model '%s'; use cfa835, cfa039a0, glk or pdscreen", name);
	return model;
}
