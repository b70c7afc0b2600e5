// SPDX-License-Identifier: GPL-2.0-only
/* The host's name, load and memory. */
#include <libproc2/meminfo.h>
#include <libproc2/stat.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>

#include "facts.h"

#define KIBIBYTE	1024ULL
#define ZFS_STATISTICS	"/proc/spl/kstat/zfs/arcstats"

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
	history_add(&facts->cpu, MIN(share, 1));
	facts->cpu_busy_ticks = busy;
	facts->cpu_ticks = all;
}

/* A line has a name, a type and a value. The cache does not shrink below c_min. */
uint64_t host_zfs_cache(const char *path)
{
	FILE *file = fopen(path, "re");
	uint64_t size = 0, least = 0;
	char line[128];

	if (!file)
		return 0;
	while (fgets(line, sizeof(line), file)) {
		const char *value = strrchr(line, ' ');

		line[strcspn(line, " ")] = '\0';
		if (value && !strcmp(line, "size"))
			size = strtoull(value + 1, NULL, 10);
		else if (value && !strcmp(line, "c_min"))
			least = strtoull(value + 1, NULL, 10);
	}
	fclose(file);
	return size - MIN(least, size);
}

static void sample_memory(struct facts *facts)
{
	uint64_t cache = host_zfs_cache(ZFS_STATISTICS);
	static struct meminfo_info *memory;

	if (!memory && procps_meminfo_new(&memory) < 0)
		return;
	facts->memory.total = MEMINFO_GET(memory, MEMINFO_MEM_TOTAL, ul_int) * KIBIBYTE;
	facts->memory.used = MEMINFO_GET(memory, MEMINFO_MEM_USED, ul_int) * KIBIBYTE;
	/* The kernel counts other file systems' caches as available, but not this one. */
	facts->memory.used -= MIN(cache, facts->memory.used);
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
