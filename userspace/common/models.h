/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each model is. Other code asks this table, and never tests a model's name. */
#ifndef SLCD_MODELS_H
#define SLCD_MODELS_H

#include "util.h"

/* A layer that has code for each model keeps it in an array with this index. */
enum slcd_model_id {
	SLCD_MODEL_CFA835,
	SLCD_MODEL_CFA039A0,
	SLCD_MODEL_GLK,
	SLCD_MODEL_PDSCREEN,
	SLCD_MODELS,
};

/* How it takes pixels in Crystalfontz packets; NONE if it has no such packets. */
enum slcd_stream { SLCD_STREAM_NONE, SLCD_STREAM_PIXELS, SLCD_STREAM_OBJECTS };

/* Where it keeps the picture that it shows at power-up. */
enum slcd_boot_screen { SLCD_BOOT_SCREEN_NONE, SLCD_BOOT_SCREEN_STATE, SLCD_BOOT_SCREEN_FILE };

struct slcd_model {
	enum slcd_model_id id;
	const char *name;
	/* Of the largest module. */
	uint16_t width, height;
	/* The factory's rate first; 0 ends the list. */
	unsigned int bauds[9];
	const char *console_font;
	enum slcd_stream stream;
	enum slcd_boot_screen boot_screen;
	/* It comes in sizes that the driver may have to be told. */
	bool many_sizes;
	/* Its files have numbers for names; or names, whose case matters in its flash. */
	bool numbered_files, flash_heeds_case;
	/* It prints with a font from its card. */
	bool card_fonts;
	bool debug_reports, scanner, takes_firmware;
};

/* Both return NULL for an unknown @name; the second with the message of a failure. */
const struct slcd_model *slcd_model_named(const char *name);
const struct slcd_model *slcd_model_find(const char *name);

#endif
