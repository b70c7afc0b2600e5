// SPDX-License-Identifier: LGPL-2.1-or-later
/* The PD.Screen, which answers a command with "ok" or an error, and sends nothing unasked. */
#include <string.h>

#include "commands.h"

static int check_acknowledgement(const uint8_t *data)
{
	if (!memcmp(data, "ok\n", 3))
		return 0;
	if (data[0] == 'e' && data[2] == '\n')
		return slcd_fail(-EIO, "the module refused the command, with error %c", data[1]);
	return slcd_fail(-EPROTO, "the module's answer is neither ok nor an error");
}

const struct slcd_family slcd_pdscreen_family = {
	.tables = (const struct slcd_command *const[]){
		slcd_pdscreen_commands, slcd_printer_commands, NULL
	},
	.max_size = SLCD_MAX_COMMAND,
	.textual = true,
	.check_acknowledgement = check_acknowledgement,
};
