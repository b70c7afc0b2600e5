// SPDX-License-Identifier: LGPL-2.1-or-later
/* The one list of the models, whose folders have all that the library knows of them. */
#include "lib/catalog/catalog.h"
#include "lib/storage/storage.h"

extern const struct slcd_target slcd_cfa835, slcd_cfa039a0, slcd_glk, slcd_pdscreen;
extern const struct slcd_backend slcd_cfa835_backend, slcd_cfa039a0_backend, slcd_glk_backend,
	slcd_pdscreen_backend;

const struct slcd_target *const slcd_models[] = {
	&slcd_cfa835, &slcd_cfa039a0, &slcd_glk, &slcd_pdscreen, NULL
};

const struct slcd_backend *const slcd_backends[] = {
	&slcd_cfa835_backend, &slcd_cfa039a0_backend, &slcd_glk_backend, &slcd_pdscreen_backend, NULL
};
