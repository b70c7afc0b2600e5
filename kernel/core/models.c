// SPDX-License-Identifier: GPL-2.0-only
/* The displays that the driver knows. */
#include <linux/export.h>
#include <linux/string.h>

#include <shared/character-displays.h>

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

/* For a family's probe. Returns 0 if @display is NULL, and otherwise the error to fail with. */
int smartlcd_refuse_character_display(struct smartlcd *lcd, const struct character_display *display)
{
	if (!display)
		return 0;

	dev_notice(&lcd->dev, CHARACTER_DISPLAY_FORMAT "\n", display->name,
		   character_display_driver(display));
	lcd->unknown_type = display->type;
	return -EMEDIUMTYPE;
}

unsigned int smartlcd_default_baud(const char *name)
{
	const struct smartlcd_model *model = smartlcd_find_model(name);

	return model ? model->baud : 0;
}
EXPORT_SYMBOL_GPL(smartlcd_default_baud);
