/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The family's tables of commands. */
#ifndef SLCD_CRYSTALFONTZ_COMMANDS_H
#define SLCD_CRYSTALFONTZ_COMMANDS_H

#include "lib/catalog/table.h"

extern const struct slcd_command slcd_crystalfontz_commands[];
extern const struct slcd_command slcd_cfa835_commands[];
extern const struct slcd_command slcd_cfa039a0_commands[];

/* The factory's. */
#define SLCD_CRYSTALFONTZ_BAUD 115200

/* lockout.c */
int slcd_crystalfontz_lockout(const struct slcd_target *target, const struct slcd_request *request,
			      const char **warning);

#endif
