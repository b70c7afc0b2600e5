/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* For programs that act on behalf of others. Failures are in smartlcd_error(). */
#ifndef SLCD_CAPABILITY_H
#define SLCD_CAPABILITY_H

#include "util.h"

/*
 * The driver grants reserved commands by the capabilities of whoever asks, which
 * is the service and not its client. Capabilities belong to a thread, so drop
 * CAP_SYS_ADMIN before starting any.
 */
bool slcd_has_admin(void);
int slcd_drop_admin(void);

#endif
