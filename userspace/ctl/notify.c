// SPDX-License-Identifier: GPL-2.0-only
/* Readiness, for the commands that run as services. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "ctl.h"
#include "notify.h"

void ctl_notify_ready(const char *status)
{
	struct sockaddr_un to = { .sun_family = AF_UNIX };
	const char *name = getenv("NOTIFY_SOCKET");
	char message[SLCD_ERROR_MAX];
	int fd;

	if (!name || !slcd_copy_string(to.sun_path, sizeof(to.sun_path), name))
		return;
	/* An at sign stands for the abstract namespace. */
	to.sun_path[0] = *name == '@' ? '\0' : *name;
	snprintf(message, sizeof(message), "READY=1\nSTATUS=%s", status);
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0 || sendto(fd, message, strlen(message), 0, (struct sockaddr *)&to,
			     offsetof(struct sockaddr_un, sun_path) + strlen(name)) < 0)
		ctl_warn("cannot tell the service manager at %s: %m", name);
	if (fd >= 0)
		close(fd);
}
