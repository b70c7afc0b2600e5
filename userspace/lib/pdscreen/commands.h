/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The family's tables of commands. */
#ifndef SLCD_PDSCREEN_COMMANDS_H
#define SLCD_PDSCREEN_COMMANDS_H

#include "lib/catalog/table.h"

extern const struct slcd_command slcd_pdscreen_commands[];
extern const struct slcd_command slcd_printer_commands[];

/* The barcode types, for the screen and for the printer. */
extern const char slcd_barcode_names[];

#endif
