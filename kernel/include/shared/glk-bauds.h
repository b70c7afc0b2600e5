/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The rates of a GLK, for the driver and for userspace. */
#ifndef SMARTLCD_SHARED_GLK_BAUDS_H
#define SMARTLCD_SHARED_GLK_BAUDS_H

/* Each rate with its code in the command that sets it. The likeliest come first. */
#define GLK_BAUDS(each) \
	each(19200, 103) each(115200, 16) each(9600, 207) each(57600, 34) \
	each(38400, 51) each(76800, 25) each(28800, 68) each(14400, 138)

#endif
