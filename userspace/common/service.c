// SPDX-License-Identifier: LGPL-2.1-or-later
/* Running as a service: readiness and privilege. Neither is worth a library. */
#include <linux/capability.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#include "service.h"

#define ADMIN_INDEX CAP_TO_INDEX(CAP_SYS_ADMIN)
#define ADMIN_MASK CAP_TO_MASK(CAP_SYS_ADMIN)

int service_notify_ready(const char *status)
{
	const char *name = getenv("NOTIFY_SOCKET");
	char message[SLCD_ERROR_MAX];
	struct sockaddr_un to;
	int err, fd;

	if (!name)
		return 0;
	err = slcd_socket_address(&to, name);
	if (err)
		return err;
	/* An at sign stands for the abstract namespace. */
	if (*name == '@')
		to.sun_path[0] = '\0';
	snprintf(message, sizeof(message), "READY=1%s%s", status ? "\nSTATUS=" : "",
		 status ? status : "");
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0 || sendto(fd, message, strlen(message), MSG_NOSIGNAL, (struct sockaddr *)&to,
			     offsetof(struct sockaddr_un, sun_path) + strlen(name)) < 0)
		err = slcd_fail_errno("cannot tell the service manager at %s", name);
	if (fd >= 0)
		close(fd);
	return err;
}

/* @call is SYS_capget or SYS_capset. */
static long capabilities(long call, struct __user_cap_data_struct *sets)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };

	return syscall(call, &header, sets);
}

bool service_has_admin(void)
{
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {};

	return !capabilities(SYS_capget, sets) && sets[ADMIN_INDEX].effective & ADMIN_MASK;
}

int service_drop_admin(void)
{
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {};
	struct __user_cap_data_struct *set = &sets[ADMIN_INDEX];

	if (capabilities(SYS_capget, sets))
		return slcd_fail_errno("cannot read this process's capabilities");
	/* The units' system call filters do not let a needless capset() through. */
	if (!(set->permitted & ADMIN_MASK))
		return 0;

	set->effective &= ~ADMIN_MASK;
	set->permitted &= ~ADMIN_MASK;
	set->inheritable &= ~ADMIN_MASK;
	return capabilities(SYS_capset, sets) ? slcd_fail_errno("cannot give up CAP_SYS_ADMIN") : 0;
}
