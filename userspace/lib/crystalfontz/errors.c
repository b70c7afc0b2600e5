// SPDX-License-Identifier: LGPL-2.1-or-later
/* The error codes of Crystalfontz modules, in words. */
#include <errno.h>

#include <shared/cfa-errors.h>

#include "common/models.h"
#include "lib/smartlcd.h"

const char *smartlcd_module_error(const char *model, uint32_t code)
{
	const struct slcd_model *known = slcd_model_find(model);

	if (!known || !known->stream || code >= ARRAY_SIZE(cfa_errors))
		return NULL;
	return cfa_errors[code].text;
}
