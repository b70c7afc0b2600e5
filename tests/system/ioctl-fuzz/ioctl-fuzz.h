/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef IOCTL_FUZZ_H
#define IOCTL_FUZZ_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include <linux/smartlcd.h>

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))
#define MAX_BYTES	160

struct draft {
	uint8_t data[MAX_BYTES], stream[MAX_BYTES], reply[MAX_BYTES];
	/* Only CAP_SYS_ADMIN may send it. */
	bool reserved;
};

extern struct smartlcd_info info;
/* Also send what puts a module without packets out of step, which takes seconds to mend. */
extern bool wild;
extern _Thread_local unsigned int seed;

static inline unsigned int below(unsigned int limit)
{
	return rand_r(&seed) % limit;
}

/* Make up a command for this model. */
void invent(struct smartlcd_command *command, struct draft *draft);

#endif
