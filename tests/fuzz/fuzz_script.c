// SPDX-License-Identifier: GPL-2.0-only
/* The script reader and the command encoder. Link with $(CATALOG_SOURCES). */
#include <stdlib.h>

#include "script.h"

static void check(const struct script *script, const struct slcd_target *target)
{
	for (size_t i = 0; i < script->step_count; i++) {
		const struct script_step *step = &script->steps[i];

		if (step->action == SCRIPT_CALL ? step->section >= script->section_count :
						  !step->request.command)
			abort();
		if (step->request.data.size > target->family->max_size ||
		    step->request.reply_size > SLCD_MAX_COMMAND)
			abort();
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const models[] = { "cfa835", "cfa039a0", "glk", "pdscreen" };

	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		struct slcd_target target;
		struct slcd_text text;
		struct script script;

		if (slcd_target_of_model(&target, models[i]) ||
		    slcd_text_from_memory(&text, "fuzz", data, size))
			break;
		if (!script_read(&script, &target, &text, NULL))
			check(&script, &target);
		script_free(&script);
		slcd_text_close(&text);
	}
	return 0;
}
