// SPDX-License-Identifier: LGPL-2.1-or-later
/* The error codes of Crystalfontz modules, in words. */
#include <string.h>

#include "common/models.h"
#include "lib/smartlcd.h"

/* The two models' tables agree but for the details of 8 and 9, which these texts span. */
static const char *const crystalfontz_errors[] = {
	[1] = "the module reports an unspecified error",
	[2] = "the module does not know this command",
	[3] = "the module refused the command's length or options",
	[4] = "the module could not write its flash memory",
	[5] = "the module could not read its flash memory",
	[6] = "there is no FBSCAB at this index",
	[7] = "the FBSCAB did not answer",
	[8] = "the card is missing or faulty",
	[9] = "the card is missing, unreadable or not formatted",
	[10] = "no such file, or the name is invalid",
	[11] = "the module could not access its storage",
	[12] = "the module could not read the file",
	[13] = "the module could not write the file",
	[14] = "the file is not in a format that the module reads",
	[15] = "a file is already open",
	[16] = "the file operation failed",
	[17] = "no file is open",
	[18] = "the image stream failed or is already running",
	[19] = "the position is outside the screen",
	[20] = "no video is loaded in this slot",
	[21] = "the image stream timed out",
	[22] = "the pin is not set up for ATX control",
	[23] = "the interface is not enabled",
	[24] = "the interface is not available",
	[25] = "the end of the file was reached",
	[26] = "no space is left",
	[30] = "the module is out of memory",
	[31] = "the object ID is already in use",
	[32] = "no object has this ID",
	[33] = "every object ID is in use",
	[35] = "the object is of another type",
	[37] = "the image is already loaded",
	[38] = "no font is loaded in this slot",
	[39] = "the font slot is already in use",
};

const char *smartlcd_module_error(const char *model, uint32_t code)
{
	const struct slcd_model *known = slcd_model_find(model);

	if (!known || !known->stream || code >= ARRAY_SIZE(crystalfontz_errors))
		return NULL;
	return crystalfontz_errors[code];
}
