/* SPDX-License-Identifier: GPL-2.0-only */
/* The writers of each product. They leave write errors in the stream. */
#ifndef CONVERT_WRITE_H
#define CONVERT_WRITE_H

#include "media/font.h"
#include "media/model.h"
#include "picture.h"

/* What the converter does. The first gives a verdict, and the others 0 or an errno. */
enum convert_verdict job_inspect(const struct job *job);
int job_convert(const struct job *job, FILE *out);
/* The picture in the middle of a whole panel of XRGB8888 values. */
int job_render(const struct job *job, FILE *out);

int write_picture(const struct job *job, FILE *out);
int write_avi(const struct job *job, FILE *out);
int write_glk_picture(const struct job *job, FILE *out);
int write_glk_animation(const struct job *job, FILE *out);
int write_glk_font(const struct job *job, FILE *out);

/* The caller frees the result. */
uint8_t *make_jpeg(const struct picture *picture, unsigned long *size);

/* @last_code is the highest character that the format holds. @font is to be freed in any case. */
int font_load(const struct job *job, unsigned int last_code, struct font *font);
void font_free(struct font *font);
/* Tell whether FreeType can open it. */
int font_probe(const struct source *src);

#endif
