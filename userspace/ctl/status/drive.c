// SPDX-License-Identifier: GPL-2.0-only
/* When a disk's temperature may be read. */
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/sysfs.h"
#include "drive.h"

#define PERIOD_MS	60000
#define STALE_MS	(10 * PERIOD_MS)

/* Columns of a block device's "stat". The commands of drivetemp itself move no sectors. */
enum { SECTORS_READ = 2, SECTORS_WRITTEN = 6 };

static uint64_t count_sectors(const char *block)
{
	char line[256], *rest = line;
	uint64_t sectors = 0;

	sysfs_read(block, "stat", line, sizeof(line));
	for (int column = 0; column <= SECTORS_WRITTEN; column++) {
		uint64_t number = strtoull(rest, &rest, 10);

		if (column == SECTORS_READ || column == SECTORS_WRITTEN)
			sectors += number;
	}
	return sectors;
}

static bool is_solid_state(const char *block)
{
	char rotational[4];

	return !sysfs_read(block, "queue/rotational", rotational, sizeof(rotational)) &&
	       *rotational == '0';
}

bool drive_may_be_read(struct drive *drive, const char *hwmon, int64_t now_ms)
{
	char pattern[PATH_MAX];
	bool is_awake = false;
	glob_t blocks;

	snprintf(pattern, sizeof(pattern), "%s/device/block/*", hwmon);
	if (!glob(pattern, 0, NULL, &blocks)) {
		uint64_t sectors = count_sectors(blocks.gl_pathv[0]);

		is_awake = (drive->is_counted && sectors != drive->sectors) ||
			   is_solid_state(blocks.gl_pathv[0]);
		drive->is_counted = true;
		drive->sectors = sectors;
	}
	globfree(&blocks);
	return is_awake && (!drive->read_ms || now_ms - drive->read_ms >= PERIOD_MS);
}

bool drive_is_known(const struct drive *drive, int64_t now_ms)
{
	return drive->read_ms && now_ms - drive->read_ms < STALE_MS;
}
