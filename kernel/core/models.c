// SPDX-License-Identifier: GPL-2.0-only
/* The displays that the driver knows. */
#include <linux/export.h>
#include <linux/string.h>

#include "core/core.h"
#include "family/models.h"

static const struct smartlcd_model * const smartlcd_models[] = {
	&smartlcd_cfa835,
	&smartlcd_cfa039a0,
	&smartlcd_glk,
	&smartlcd_pdscreen,
};

const struct smartlcd_model *smartlcd_find_model(const char *name)
{
	unsigned int i;

	for (i = 0; name && i < ARRAY_SIZE(smartlcd_models); i++)
		if (!strcmp(name, smartlcd_models[i]->name))
			return smartlcd_models[i];
	return NULL;
}

unsigned int smartlcd_default_baud(const char *name)
{
	const struct smartlcd_model *model = smartlcd_find_model(name);

	return model ? model->baud : 0;
}
EXPORT_SYMBOL_GPL(smartlcd_default_baud);
