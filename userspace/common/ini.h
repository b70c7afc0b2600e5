/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The syntax that settings, manifests and scripts share: [headings], comments
 * that start with # or ;, and KEY = VALUE lines, with quotes around either side.
 * A failure is in smartlcd_error(), without the file's name and the line.
 */
#ifndef SLCD_INI_H
#define SLCD_INI_H

#include "text.h"

enum slcd_ini_kind {
	SLCD_INI_END,
	SLCD_INI_HEADING,
	SLCD_INI_LINE,
};

/* A file's name can contain what would be a comment or a quote in a word. */
enum slcd_ini_values {
	/* A comment can start anywhere outside quotes, and single quotes count too. */
	SLCD_INI_WORDS,
	/* A comment starts only between blanks, so "a #1.bmp" is a name. */
	SLCD_INI_FILE_NAMES,
};

/*
 * Skip empty lines and comments. Returns an enum slcd_ini_kind or -EINVAL. *@line
 * gets a heading's name, or the whole of any other line.
 */
int slcd_ini_next(struct slcd_text *text, char **line);

/* Where the comment on @line starts, or else its end. */
size_t slcd_ini_comment(const char *line, enum slcd_ini_values values);

/* Cut @line up in place. It must have a '=', but either side may be empty. */
int slcd_ini_split(char *line, enum slcd_ini_values values, char **key, char **value);

#endif
