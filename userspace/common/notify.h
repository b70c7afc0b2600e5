/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef SLCD_NOTIFY_H
#define SLCD_NOTIFY_H

#include "util.h"

/* Tell systemd, if it runs this program, that it is ready. @status may be NULL. */
int slcd_notify_ready(const char *status);

#endif
