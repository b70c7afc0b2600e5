/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Each reading of a disk's temperature is a command, which can wake the disk or restart its
 * standby timer. So one is read only just after other work has restarted that timer anyway.
 */
#ifndef CTL_STATUS_DRIVE_H
#define CTL_STATUS_DRIVE_H

#include "common/util.h"

struct drive {
	/* The sectors read and written, when they were looked at last. */
	bool is_counted;
	uint64_t sectors;
	/* The last temperature, and when it was read; 0 for never. */
	double value;
	int64_t read_ms;
};

/* Call this at each round. @hwmon is the directory of the disk's chip. */
bool drive_may_be_read(struct drive *drive, const char *hwmon, int64_t now_ms);
/* Whether @drive->value is still worth showing. */
bool drive_is_known(const struct drive *drive, int64_t now_ms);

#endif
