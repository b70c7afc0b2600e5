/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* For programs that act on behalf of others. Failures are in smartlcd_error(). */
#ifndef SERVICE_H
#define SERVICE_H

#include "util.h"

/* Tell systemd, if it runs this program, that it is ready. @status may be NULL. */
int service_notify_ready(const char *status);

/*
 * The driver grants reserved commands by the capabilities of whoever asks, which
 * is the service and not its client. Capabilities belong to a thread, so drop
 * CAP_SYS_ADMIN before starting any.
 */
bool service_has_admin(void);
int service_drop_admin(void);

#endif
