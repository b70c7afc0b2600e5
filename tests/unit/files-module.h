/* SPDX-License-Identifier: GPL-2.0-only */
/* In place of a display: a CFA835 whose card holds one file, behind a link that can fail. */
#ifndef FILES_MODULE_H
#define FILES_MODULE_H

#include "lib/storage/storage.h"

#define MODULE_SIZE 8192

enum fault {
	FAULT_NONE,
	FAULT_LOSE_COMMAND,
	FAULT_LOSE_REPLY,
	FAULT_DOUBLE_COMMAND,
	FAULT_DOUBLE_REPLY,
	FAULT_RESTART,
	FAULT_UNPLUG,
	FAULT_KILL,
};

struct smartlcd_display {
	const char *model;
	uint8_t data[MODULE_SIZE];
	size_t size, capacity, position;
	bool exists, open, unplugged;
	/* The fault strikes when commands reaches fault_at. */
	unsigned int commands, fault_at, writes;
	enum fault fault;
};

/* Shared memory, so that it outlives a child process that FAULT_KILL ends. */
extern struct smartlcd_display *module;

#endif
