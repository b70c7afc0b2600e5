// SPDX-License-Identifier: GPL-2.0-only
/* A write to the parameter "leak" loses memory, to show that kmemleak would tell. */
#include <linux/gfp.h>
#include <linux/moduleparam.h>
#include <linux/string.h>

/* Several, since a stale copy of a pointer hides its block. */
#define LEAK_BLOCKS	16
#define LEAK_SIZE	64

static int bridge_leak(const char *value, const struct kernel_param *param)
{
	unsigned int i;

	for (i = 0; i < LEAK_BLOCKS; i++)
		if (!kstrndup(value, LEAK_SIZE, GFP_KERNEL))
			return -ENOMEM;
	return 0;
}
module_param_call(leak, bridge_leak, NULL, NULL, 0200);
