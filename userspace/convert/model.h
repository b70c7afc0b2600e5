/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs from one model to the next. */
#ifndef CONVERT_MODEL_H
#define CONVERT_MODEL_H

#include "picture.h"

struct job {
	struct source src;
	const struct model *model;
	const char *remote;		/* "" if there is none */
	unsigned int width, height;	/* of the panel */
	struct convert_options options;	/* with width and height always set */
};

struct model {
	const char *id, *name;
	unsigned int width, height;
	unsigned int greys;		/* 0 for a colour panel */
	/* Its files have no signatures, and check() knows them by their layout. */
	bool knows_all_files;
	enum convert_verdict (*check)(const struct job *job);
	/* Called for what check() finds in need of it, and for pictures and videos. */
	int (*convert)(const struct job *job, FILE *out);
	/* The bits of the options that bear on this file. */
	unsigned int (*heeds)(const struct job *job);
};

extern const struct model cfa835_model, cfa039a0_model, glk_model, pdscreen_model;

/* Set up all of @job but its source, of which only the name and error are used. */
int job_init(struct job *job, const struct convert_target *target,
	     const struct convert_options *options);

/*
 * For models that read picture files. @objection gives the model's own reason
 * not to take a PNG, JPEG or BMP, as in "reads only ...", or NULL.
 */
enum convert_verdict check_picture(const struct job *job,
				   const char *(*objection)(enum format format,
							    const struct picture_info *info));
/* A picture, font or video that the model reads once it is converted. */
enum convert_verdict check_convertible(const struct job *job);
/* Refuse @format, one of the foreign ones, by the name @kind. */
enum convert_verdict refuse_foreign(const struct job *job, enum format format, const char *kind);
/* Anything else on a file system: data, unless its name promises more. */
enum convert_verdict check_data(const struct job *job);

/* To the format that the remote name asks for, else JPEG for a JPEG, else PNG. */
int convert_colour_picture(const struct job *job, FILE *out);
unsigned int colour_picture_heeds(const struct job *job);

#endif
