// SPDX-License-Identifier: LGPL-2.1-or-later
/* Readiness, for the service manager. */
#include <string.h>

#include "notify.h"

#ifdef WITH_SYSTEMD
#include <systemd/sd-daemon.h>

int slcd_notify_ready(const char *status)
{
	int ret = sd_notifyf(0, "READY=1\nSTATUS=%s", status ?: "");

	return ret < 0 ? slcd_fail(ret, "cannot tell the service manager: %s", strerror(-ret)) : 0;
}
#else
int slcd_notify_ready(const char *status)
{
	(void)status;
	return 0;
}
#endif
