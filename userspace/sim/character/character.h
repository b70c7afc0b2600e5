/* SPDX-License-Identifier: GPL-2.0-only */
/* What the character displays share; see README.rst. */
#ifndef SIM_CHARACTER_H
#define SIM_CHARACTER_H

#include "model.h"

/* Their text is not drawn. */
static inline void character_glass(void *state __maybe_unused, struct sim_glass *glass)
{
	static const uint8_t blank[120 * 32];

	*glass = (struct sim_glass){ 120, 32, SIM_GREY8, blank };
}

#endif
