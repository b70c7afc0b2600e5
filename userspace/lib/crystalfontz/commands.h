/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The family's tables of commands. */
#ifndef SLCD_CRYSTALFONTZ_COMMANDS_H
#define SLCD_CRYSTALFONTZ_COMMANDS_H

#include "lib/catalog/table.h"

extern const struct slcd_command slcd_crystalfontz_commands[];
extern const struct slcd_command slcd_cfa835_commands[];
extern const struct slcd_command slcd_cfa039a0_commands[];

#endif
