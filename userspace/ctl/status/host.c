// SPDX-License-Identifier: GPL-2.0-only
/* The host's name, load, memory and disks. */
#include <mntent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/statvfs.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>

#include "common/sysfs.h"
#include "status.h"

/* The columns of /proc/stat. Those after them are counted in these too. */
enum { CPU_IDLE = 3, CPU_WAITING, CPU_COLUMNS = 8 };

static void sample_cpu(struct facts *facts)
{
	uint64_t busy = 0, all = 0;
	char line[256], *next = line + strlen("cpu");
	float share = 0;

	if (sysfs_read("/proc", "stat", line, sizeof(line)) || strncmp(line, "cpu", 3) != 0)
		return;
	for (int column = 0; column < CPU_COLUMNS; column++) {
		uint64_t ticks = strtoull(next, &next, 10);

		all += ticks;
		busy += column == CPU_IDLE || column == CPU_WAITING ? 0 : ticks;
	}
	if (all > facts->cpu_ticks && busy > facts->cpu_busy_ticks)
		share = (float)(busy - facts->cpu_busy_ticks) / (float)(all - facts->cpu_ticks);
	facts->cpu.shares[facts->sample % HISTORY_LENGTH] = MIN(share, 1);
	facts->cpu_busy_ticks = busy;
	facts->cpu_ticks = all;
}

/* Unlike the free memory, this includes the caches that the kernel can drop. */
static uint64_t available_memory(void)
{
	static const char key[] = "MemAvailable:";
	FILE *file = fopen("/proc/meminfo", "re");
	uint64_t kibibytes = 0;
	char line[128];

	if (!file)
		return 0;
	while (!kibibytes && fgets(line, sizeof(line), file))
		if (!strncmp(line, key, strlen(key)))
			kibibytes = strtoull(line + strlen(key), NULL, 10);
	fclose(file);
	return kibibytes * 1024;
}

void host_sample(struct facts *facts)
{
	struct utsname names;
	struct sysinfo system;

	sample_cpu(facts);
	if (!uname(&names))
		slcd_copy_string(facts->host, sizeof(facts->host), names.nodename);
	if (sysinfo(&system))
		return;

	facts->uptime = system.uptime;
	for (size_t i = 0; i < ARRAY_SIZE(facts->loads); i++)
		facts->loads[i] = (double)system.loads[i] / (1 << SI_LOAD_SHIFT);
	facts->memory.total = (uint64_t)system.totalram * system.mem_unit;
	facts->memory.used = facts->memory.total - MIN(available_memory(), facts->memory.total);
	facts->swap.total = (uint64_t)system.totalswap * system.mem_unit;
	facts->swap.used = facts->swap.total - (uint64_t)system.freeswap * system.mem_unit;
}

/* A network's file system can hang whoever asks it, and an image is always full. */
static bool is_local_disk(const struct mntent *mount)
{
	if (!strcmp(mount->mnt_type, "squashfs") || !strcmp(mount->mnt_type, "iso9660"))
		return false;
	return !strncmp(mount->mnt_fsname, "/dev/", strlen("/dev/")) ||
	       !strcmp(mount->mnt_type, "zfs") || !strcmp(mount->mnt_type, "ubifs");
}

/* As for df, the space that is kept for root does not count. */
static bool add_disk(struct facts *facts, const char *directory)
{
	struct usage *disk = &facts->disks[facts->disk_count];
	struct statvfs space;

	if (statvfs(directory, &space) || !space.f_blocks)
		return false;
	slcd_copy_string(disk->name, sizeof(disk->name), directory);
	disk->used = (uint64_t)(space.f_blocks - space.f_bfree) * space.f_frsize;
	disk->total = disk->used + (uint64_t)space.f_bavail * space.f_frsize;
	facts->disk_count++;
	return true;
}

/* The root comes first, and a disk that is mounted in several places appears once. */
void host_survey(struct facts *facts)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	char sources[MAX_DISKS][STATUS_TEXT] = {};
	const struct mntent *mount;

	facts->disk_count = 0;
	add_disk(facts, "/");
	if (!mounts)
		return;
	while ((mount = getmntent(mounts)))
		if (!strcmp(mount->mnt_dir, "/"))
			slcd_copy_string(sources[0], STATUS_TEXT, mount->mnt_fsname);

	rewind(mounts);
	while (facts->disk_count < MAX_DISKS && (mount = getmntent(mounts))) {
		bool known = false;

		for (size_t i = 0; i < facts->disk_count; i++)
			known |= !strncmp(sources[i], mount->mnt_fsname, STATUS_TEXT - 1);
		if (!known && is_local_disk(mount) && add_disk(facts, mount->mnt_dir))
			slcd_copy_string(sources[facts->disk_count - 1], STATUS_TEXT,
					 mount->mnt_fsname);
	}
	endmntent(mounts);
}
