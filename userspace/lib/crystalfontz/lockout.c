// SPDX-License-Identifier: LGPL-2.1-or-later
/* The commands after which a host may no longer reach a Crystalfontz module. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"

/* In the request of an interface's command, which is named after its bus. */
enum { AT_OPTIONS = 2, AT_ADDRESS_OR_MODE };
#define ENABLED		0x01
#define INTERPRETER	0x02

/* The driver follows a new baud rate, and turns reports and errors on again. */
static bool cuts_own_link(const struct slcd_target *target, const uint8_t *data)
{
	const char *address = strchr(target->port, '-');

	if (!(data[AT_OPTIONS] & INTERPRETER))
		return true;
	if (!(data[AT_OPTIONS] & ENABLED))
		return strcmp(target->bus, "usb") != 0;
	if (!strcmp(target->bus, "i2c"))
		return !address || data[AT_ADDRESS_OR_MODE] != strtoul(address + 1, NULL, 16);
	/* Which mode the host uses is not known here. */
	return !strcmp(target->bus, "spi");
}

int slcd_crystalfontz_lockout(const struct slcd_target *target, const struct slcd_request *request,
			      const char **warning)
{
	const char *name = request->command->name;

	if (!strcmp(name, target->bus) && cuts_own_link(target, request->data.data))
		*warning = "This changes the interface that the driver is using. Cutting the "
			   "module's power undoes it.";
	if (!strcmp(name, "restore-defaults") &&
	    (!strcmp(target->bus, "i2c") || !strcmp(target->bus, "spi")))
		*warning = "The factory's settings turn this interface off. To turn it on again, "
			   "connect the module by USB and use 'smartlcdctl set'.";
	if (!strcmp(name, "restore-defaults") && !strcmp(target->bus, "serial") &&
	    target->baud != SLCD_CRYSTALFONTZ_BAUD)
		*warning = "The module returns to 115200 baud, and has to be attached again.";
	if (!strcmp(name, "enter-bootloader"))
		*warning = "The driver cannot talk to the bootloader. Cutting the module's power "
			   "starts its firmware again.";
	return 0;
}
