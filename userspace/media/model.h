/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs from one model to the next. */
#ifndef MEDIA_MODEL_H
#define MEDIA_MODEL_H

#include "headers.h"

/* What a file is converted to. */
enum product {
	PRODUCT_NONE,
	PRODUCT_PNG, PRODUCT_JPEG, PRODUCT_BMP, PRODUCT_GREY_BMP, PRODUCT_AVI, PRODUCT_CFA835_FONT,
	PRODUCT_GLK_BITMAP, PRODUCT_GLK_MASK, PRODUCT_GLK_SLICE, PRODUCT_GLK_SLICE_MASK,
	PRODUCT_GLK_ANIMATION, PRODUCT_GLK_FONT,
};

struct job {
	struct source src;
	const struct model *model;
	const char *remote;		/* "" if there is none */
	unsigned int width, height;	/* of the panel */
	enum product product;
	struct convert_options options;	/* with width and height always set */
};

struct model {
	const char *name;		/* for messages */
	unsigned int greys;		/* 0 for a colour panel */
	/* Its files have no signatures, and check() knows them by their layout. */
	bool knows_all_files;
	/* By the headers alone. */
	enum convert_verdict (*check)(const struct job *job);
	enum product (*product)(const struct job *job);
};

extern const struct model cfa835_model, cfa039a0_model, glk_model, pdscreen_model;

/* Set up all of @job but its source, which has been identified. */
int job_init(struct job *job, const struct convert_target *target,
	     const struct convert_options *options);
/* The model's check, and what holds for all models. */
enum convert_verdict job_check(const struct job *job);

/*
 * For models that read picture files. @objection gives the model's own reason
 * not to take a PNG, JPEG or BMP, as in "reads only ...", or NULL.
 */
enum convert_verdict check_picture(const struct job *job,
				   const char *(*objection)(enum format format,
							    const struct picture_header *info));
/* A picture, font or video that the model reads once it is converted. */
enum convert_verdict check_convertible(const struct job *job);
/* Refuse one of the foreign formats, by its name. */
enum convert_verdict refuse_foreign(const struct job *job);
/* Anything else on a file system: data, unless its name promises more. */
enum convert_verdict check_data(const struct job *job);

/* The format that the remote name asks for, else JPEG for a JPEG, else PNG. */
enum product colour_product(const struct job *job);

#endif
