// SPDX-License-Identifier: LGPL-2.1-or-later
/* The commands after which a host may no longer reach a GLK. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"

/* The locks on commands and on the display. Either makes the module ignore its host. */
#define LOCKS_OUT 0xc0

/* The port of a display on I2C is called "BUS-ADDRESS", as in /sys/bus/i2c/devices. */
static int check_address(const struct slcd_target *target, unsigned int address)
{
	char name[sizeof(target->port) + 8], path[sizeof(name) + 32];

	snprintf(name, sizeof(name), "%.*s-%04x", (int)strcspn(target->port, "-"), target->port,
		 address);
	snprintf(path, sizeof(path), "/sys/bus/i2c/devices/%s", name);
	if (strcmp(name, target->port) != 0 && !access(path, F_OK))
		return slcd_fail(-EADDRINUSE, "another device on this bus has the address %#04x",
				 address);
	return 0;
}

int slcd_glk_lockout(const struct slcd_target *target, const struct slcd_request *request,
		     const char **warning)
{
	const char *name = request->command->name;
	uint8_t last = request->data.data[request->data.size - 1];

	if (!strcmp(name, "baud") || !strcmp(name, "baud-custom"))
		*warning = "The module saves the rate at once, and a host at the old rate will not "
			   "reach it. 'smartlcdctl attach' finds the usual rates; any other needs "
			   "--baud, or the module's manual-override jumper.";
	if (!strcmp(name, "lock-save") && (last & LOCKS_OUT))
		*warning = "The module will ignore other programs from its next start. This driver "
			   "lifts that lock each time, and 'send lock-save none' removes it.";
	if (strcmp(name, "i2c-address") != 0)
		return 0;

	*warning = "The module saves the address at once, and a host that uses the old one will "
		   "not reach it. Describe it at the new address, or use its serial port or its "
		   "manual-override jumper to go back.";
	return strcmp(target->bus, "i2c") ? 0 : check_address(target, last >> 1);
}
