// SPDX-License-Identifier: LGPL-2.1-or-later
/* The library's code for each model, all of which is in its family's folder. */
#include "lib/catalog/catalog.h"
#include "lib/storage/storage.h"

extern const struct slcd_backend slcd_cfa835_backend, slcd_cfa039a0_backend, slcd_glk_backend,
	slcd_pdscreen_backend;

static const struct {
	const struct slcd_family *family;
	const struct slcd_backend *backend;
	/* Of the newest module, with every kind of input. */
	uint32_t traits;
	uint8_t firmware;
} parts[SLCD_MODELS] = {
	[SLCD_MODEL_CFA835] = { &slcd_crystalfontz_family, &slcd_cfa835_backend,
				.traits = SLCD_CFA835 | SLCD_FAN_BIT4 },
	[SLCD_MODEL_CFA039A0] = { &slcd_crystalfontz_family, &slcd_cfa039a0_backend,
				  .traits = SLCD_CFA039A0 | SLCD_FAN_BIT4 },
	[SLCD_MODEL_GLK] = { &slcd_glk_family, &slcd_glk_backend,
			     .traits = SLCD_KEYPAD | SLCD_TOUCH | SLCD_SERIAL, .firmware = 0x86 },
	[SLCD_MODEL_PDSCREEN] = { &slcd_pdscreen_family, .backend = &slcd_pdscreen_backend },
};

int slcd_target_of_model(struct slcd_target *target, const char *name)
{
	const struct slcd_model *model = slcd_model_find(name);

	if (!model)
		return -EINVAL;
	*target = (struct slcd_target){
		parts[model->id].family, model, parts[model->id].traits, model->width, model->height,
		.firmware = parts[model->id].firmware,
	};
	return 0;
}

const struct slcd_backend *slcd_backend_of_model(const char *name)
{
	const struct slcd_model *model = slcd_model_find(name);

	return model ? parts[model->id].backend : NULL;
}
