// SPDX-License-Identifier: GPL-2.0-only
/* The host's name, load, memory and disks. */
#include <libmount.h>
#include <libproc2/meminfo.h>
#include <libproc2/stat.h>
#include <string.h>
#include <sys/param.h>
#include <sys/statvfs.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>

#include "status.h"

#define KIBIBYTE 1024ULL

static void sample_cpu(struct facts *facts)
{
	static struct stat_info *cpu;
	uint64_t busy, all;
	float share = 0;

	if (!cpu && procps_stat_new(&cpu) < 0)
		return;
	/* The library's own sum of busy time counts the time of guests twice. */
	busy = STAT_GET(cpu, STAT_TIC_SUM_USER, ull_int) + STAT_GET(cpu, STAT_TIC_SUM_SYSTEM, ull_int) +
	       STAT_GET(cpu, STAT_TIC_STOLEN, ull_int);
	all = busy + STAT_GET(cpu, STAT_TIC_SUM_IDLE, ull_int);
	if (all > facts->cpu_ticks && busy > facts->cpu_busy_ticks)
		share = (float)(busy - facts->cpu_busy_ticks) / (float)(all - facts->cpu_ticks);
	facts->cpu.shares[facts->sample % HISTORY_LENGTH] = MIN(share, 1);
	facts->cpu_busy_ticks = busy;
	facts->cpu_ticks = all;
}

static void sample_memory(struct facts *facts)
{
	static struct meminfo_info *memory;

	if (!memory && procps_meminfo_new(&memory) < 0)
		return;
	facts->memory.total = MEMINFO_GET(memory, MEMINFO_MEM_TOTAL, ul_int) * KIBIBYTE;
	facts->memory.used = MEMINFO_GET(memory, MEMINFO_MEM_USED, ul_int) * KIBIBYTE;
	facts->swap.total = MEMINFO_GET(memory, MEMINFO_SWAP_TOTAL, ul_int) * KIBIBYTE;
	facts->swap.used = MEMINFO_GET(memory, MEMINFO_SWAP_USED, ul_int) * KIBIBYTE;
}

void host_sample(struct facts *facts)
{
	struct utsname names;
	struct sysinfo system;

	sample_cpu(facts);
	sample_memory(facts);
	if (!uname(&names))
		slcd_copy_string(facts->host, sizeof(facts->host), names.nodename);
	if (sysinfo(&system))
		return;

	facts->uptime = system.uptime;
	for (size_t i = 0; i < ARRAY_SIZE(facts->loads); i++)
		facts->loads[i] = (double)system.loads[i] / (1 << SI_LOAD_SHIFT);
}

/* A network's file system can hang whoever asks it, and an image is always full. */
static bool is_local_disk(struct libmnt_fs *mount)
{
	const char *source = mnt_fs_get_srcpath(mount);

	return source && !mnt_fs_match_fstype(mount, "squashfs,iso9660") &&
	       (!strncmp(source, "/dev/", strlen("/dev/")) || mnt_fs_match_fstype(mount, "zfs,ubifs"));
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
	struct libmnt_table *mounts = mnt_new_table_from_file("/proc/self/mountinfo");
	struct libmnt_fs *mount = mnt_table_find_target(mounts, "/", MNT_ITER_BACKWARD);
	struct libmnt_iter *each = mnt_new_iter(MNT_ITER_FORWARD);
	const char *sources[MAX_DISKS] = { mnt_fs_get_srcpath(mount) };

	facts->disk_count = 0;
	add_disk(facts, "/");
	while (facts->disk_count < MAX_DISKS && !mnt_table_next_fs(mounts, each, &mount)) {
		bool known = false;

		for (size_t i = 0; i < facts->disk_count; i++)
			known |= mnt_fs_streq_srcpath(mount, sources[i]);
		if (!known && is_local_disk(mount) && add_disk(facts, mnt_fs_get_target(mount)))
			sources[facts->disk_count - 1] = mnt_fs_get_srcpath(mount);
	}
	mnt_free_iter(each);
	mnt_unref_table(mounts);
}
