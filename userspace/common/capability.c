// SPDX-License-Identifier: LGPL-2.1-or-later
/* Having and giving up CAP_SYS_ADMIN. */
#include <sys/capability.h>

#include "capability.h"

/* Returns 1, 0 or -1. */
static int admin_is_in(cap_flag_t set)
{
	cap_t caps = cap_get_proc();
	cap_flag_value_t value;
	int ret = cap_get_flag(caps, CAP_SYS_ADMIN, set, &value) ?: value == CAP_SET;

	cap_free(caps);
	return ret;
}

bool slcd_has_admin(void)
{
	return admin_is_in(CAP_EFFECTIVE) > 0;
}

int slcd_drop_admin(void)
{
	const cap_value_t admin = CAP_SYS_ADMIN;
	cap_t caps;
	int err = 0;

	/* The units' system call filters do not let a needless capset() through. */
	if (!admin_is_in(CAP_PERMITTED))
		return 0;
	caps = cap_get_proc();
	if (cap_set_flag(caps, CAP_EFFECTIVE, 1, &admin, CAP_CLEAR) ||
	    cap_set_flag(caps, CAP_PERMITTED, 1, &admin, CAP_CLEAR) ||
	    cap_set_flag(caps, CAP_INHERITABLE, 1, &admin, CAP_CLEAR) || cap_set_proc(caps))
		err = slcd_fail_errno("cannot give up CAP_SYS_ADMIN");
	cap_free(caps);
	return err;
}
