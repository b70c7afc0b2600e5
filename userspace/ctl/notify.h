/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CTL_NOTIFY_H
#define CTL_NOTIFY_H

/* Tell systemd, if it runs this command as a service, that it is ready. */
void ctl_notify_ready(const char *status);

#endif
