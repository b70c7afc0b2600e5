/* SPDX-License-Identifier: GPL-2.0-only */
/* What smartlcdctl and the converter share. Nothing here decodes a picture. */
#ifndef MEDIA_H
#define MEDIA_H

#include <stdbool.h>
#include <stdint.h>

/* Where a file is going. */
struct convert_target {
	/* "cfa835", "cfa039a0", "glk" or "pdscreen" */
	const char *model;
	/* The panel in pixels; 0 stands for the model's usual size. */
	unsigned int width, height;
	/* "logo.bmp", "bitmap/3", "7", ...; NULL if the file has no name there yet. */
	const char *remote;
};

#define CONVERT_OPTIONS 9

/* The options, as bits, in the order of convert_option_list. */
enum {
	CONVERT_FIT = 1 << 0,
	CONVERT_SIZE = 1 << 1,
	CONVERT_DITHER = 1 << 2,
	CONVERT_INVERT = 1 << 3,
	CONVERT_BACKGROUND = 1 << 4,
	CONVERT_FONT_SIZE = 1 << 5,
	CONVERT_CHARS = 1 << 6,
	CONVERT_FPS = 1 << 7,
	CONVERT_SLICES = 1 << 8,

	CONVERT_SHAPE = CONVERT_FIT | CONVERT_SIZE | CONVERT_INVERT,
	CONVERT_FOR_PICTURES = CONVERT_SHAPE | CONVERT_DITHER | CONVERT_BACKGROUND,
	CONVERT_FOR_FONTS = CONVERT_SIZE | CONVERT_FONT_SIZE | CONVERT_CHARS,
};

/* All zero gives the defaults. Fill it with convert_set_option(). */
struct convert_options {
	enum convert_fit {
		CONVERT_FIT_SHRINK,	/* scale down if larger than the panel */
		CONVERT_FIT_CONTAIN,	/* scale up or down until it just fits */
		CONVERT_FIT_COVER,	/* fill the panel, cutting off the excess */
		CONVERT_FIT_STRETCH,	/* fill the panel, changing the proportions */
		CONVERT_FIT_NONE,	/* keep the size, cutting off the excess */
	} fit;
	enum convert_dither {
		CONVERT_DITHER_AUTO,	/* only for a panel without greys */
		CONVERT_DITHER_DIFFUSION,
		CONVERT_DITHER_ORDERED,
		CONVERT_DITHER_NONE,
	} dither;
	bool invert;
	unsigned int width, height;		/* a box to use in place of the panel */
	unsigned int background;		/* 0xRRGGBB, behind transparent pixels */
	unsigned int font_size;			/* pixels to the em */
	unsigned int first_char, last_char;	/* inclusive */
	unsigned int fps;			/* of a video or an animation */
	unsigned int slices[4];			/* top, bottom, left, right */
	unsigned int given;			/* the bits of the options that were set */
	const char *values[CONVERT_OPTIONS];	/* as they were written */
};

/* One line without a newline, which starts with the file's name if there is one. */
struct convert_error {
	char text[512];
};

/* For a command's getopt table and --help. The list ends with a NULL name. */
struct convert_option_info {
	const char *name;	/* "font-size" */
	const char *argument;	/* "PIXELS", or NULL if it takes none */
	const char *help;
	unsigned int bit;
	const char *wanted;	/* what a bad value should have been */
};

extern const struct convert_option_info convert_option_list[];

/* Apply --@name=@value. Returns 0, or -EINVAL and the reason in smartlcd_error(). */
int convert_set_option(struct convert_options *options, const char *name, const char *value);

enum convert_verdict {
	CONVERT_USABLE,		/* usable as it is, or plain data: say nothing */
	CONVERT_NEEDED,		/* the module cannot use it; converting would help */
	CONVERT_UNUSABLE,	/* the module cannot use it; converting would not help */
};

/*
 * Tell from its headers whether the module can use the regular file @fd as it is. Unless it
 * can, @why gives the reason. @name is the local name. *@ask tells that it is or may be a font or
 * a picture, of which the converter knows more.
 */
enum convert_verdict convert_check_headers(const struct convert_target *target, int fd,
					   const char *name, bool *ask,
					   struct convert_error *why);

/*
 * The converter's command line is
 *
 *	smartlcd-convert check|file|render MODEL WIDTH HEIGHT REMOTE NAME [OPTION VALUE]...
 *
 * It reads standard input, and writes the result to standard output, which must be a file. Its
 * status is a verdict for "check", and otherwise 0 or an errno. Those lines of its standard
 * error that are meant for the user start with one of these marks.
 */
#define CONVERT_PROGRAM		"smartlcd-convert"
#define CONVERT_WARNING		"smartlcd-warning: "
#define CONVERT_REASON		"smartlcd-reason: "

#endif
