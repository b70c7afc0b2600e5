/* SPDX-License-Identifier: GPL-2.0-only */
/* What the built-in pages know of the host. */
#ifndef CTL_STATUS_FACTS_H
#define CTL_STATUS_FACTS_H

#include "network.h"

#define STATUS_TEXT	80
#define MOUNT_POINT_MAX	512

struct usage {
	uint64_t used, total;
};

struct disk {
	char name[MOUNT_POINT_MAX];
	/* Why there are no figures, as an errno; otherwise 0. */
	int error;
	struct usage space, inodes;
	/* The file system itself is. A sandbox's read-only view of it does not count. */
	bool is_read_only;
	/* It holds the host's data. At most one does. */
	bool is_main;
};

/* How well a temperature stands for the processor. */
enum processor_part {
	PART_NONE,
	PART_CORE,
	PART_PACKAGE,
	PART_DIE,
};

enum reading {
	READING_GOOD,
	READING_FAILED,
	/* Of an input to which nothing is connected. */
	READING_OPEN,
	/* Of a disk that is left alone, so that it can sleep. */
	READING_IDLE,
};

struct sensor {
	/* Such as "coretemp-isa-0000", "temp1" and "Package id 0". */
	char chip[STATUS_TEXT], feature[16], label[STATUS_TEXT];
	bool is_fan;
	enum processor_part part;
	enum reading reading;
	/* Degrees Celsius or RPM. A limit that the chip lacks is NAN. */
	double value, low, high, critical;
	/* Of a fan: its power from 0 to 255, which is taken as full while it turns well. */
	int pwm;
	/* Firmware stops it at will; a display's file gives it power; its chip says it has failed. */
	bool may_rest, is_configured, is_faulty;
};

struct limit {
	const char *pattern;
	/* The highest temperature, or the lowest speed. */
	int value;
};

/* What the owner has said about the facts. The names are patterns. */
struct wishes {
	struct names interfaces, ignored;
	struct { LIST_OF(struct limit); } limits;
};

struct facts {
	char host[STATUS_TEXT];
	long uptime;
	double loads[3];
	uint64_t cpu_busy_ticks, cpu_ticks;
	/* Of shares from 0 to 1. */
	struct history cpu;
	struct usage memory, swap;
	struct { LIST_OF(struct disk); } disks;

	struct network network;
	/* Empty if the host has none. */
	char address[INET6_ADDRSTRLEN];
	struct interfaces interfaces;

	struct { LIST_OF(struct sensor); } sensors;
};

/* Start the threads, which inherit the blocked signals. See smartlcd_error(). */
int facts_start(void);
/* What cannot be found out is left as it was. */
void facts_sample(struct facts *facts, const struct wishes *wishes);

void host_sample(struct facts *facts);
/* The bytes that ZFS's cache would give back, according to its statistics in @path. */
uint64_t host_zfs_cache(const char *path);

/* For workers. */
void *disks_collect(size_t *count);
void *sensors_collect(size_t *count);
struct disk *disks_read(const char *mountinfo, size_t *count);

/* The limit at which a temperature is critical, which is never NAN. */
double sensor_critical(const struct sensor *sensor);
bool sensor_is_called(const struct sensor *sensor, const char *pattern);
/* A name that tells whose it is without its chip beside it. @name has STATUS_TEXT bytes. */
void sensor_name(const struct sensor *sensor, char *name);

#endif
