/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The family's tables of commands. */
#ifndef SLCD_GLK_COMMANDS_H
#define SLCD_GLK_COMMANDS_H

#include "lib/catalog/table.h"

extern const struct slcd_command slcd_glk_commands[];

/* lockout.c */
int slcd_glk_lockout(const struct slcd_target *target, const struct slcd_request *request,
		     const char **warning);

#endif
