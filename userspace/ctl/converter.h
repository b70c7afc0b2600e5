/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Runs the converter, which is a program of its own. @fd is the input, and @name its local name,
 * for messages. @options may be NULL. A failure is a negative errno, with the reason in @why;
 * it is -ENOPKG if the converter is not installed.
 */
#ifndef CTL_CONVERTER_H
#define CTL_CONVERTER_H

#include "media/media.h"

/* Returns the verdict on whether the module can use the file as it is. */
int convert_check(const struct convert_target *target, int fd, const char *name,
		  struct convert_error *why);

/*
 * Returns a nameless file, at offset 0, with what the module reads. A file that needs no
 * conversion comes back unchanged, so this can be called on anything.
 */
int convert_file(const struct convert_target *target, const struct convert_options *options,
		 int fd, const char *name, struct convert_error *why);

/*
 * Draw the picture in the middle of @pixels, which holds target->width by target->height
 * XRGB8888 values. Here @fd may be a pipe.
 */
int convert_render(const struct convert_target *target, const struct convert_options *options,
		   int fd, const char *name, uint32_t *pixels, struct convert_error *why);
/* Open @path, or standard input for "-", for that. See smartlcd_error(). */
int convert_open_picture(const char *path);

#endif
