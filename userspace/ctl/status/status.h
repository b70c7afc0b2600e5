/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * smartlcdctl status: host.c, network.c and sensors.c gather the facts, rows.c puts
 * them into words, and pages.c lays those out for the panel.
 */
#ifndef CTL_STATUS_H
#define CTL_STATUS_H

#include <net/if.h>
#include <netinet/in.h>

#include "ctl/panel/panel.h"

#define STATUS_TEXT	80
#define MAX_DISKS	16
#define MAX_INTERFACES	16
#define MAX_ADDRESSES	4
#define MAX_SENSORS	96
#define MAX_ROWS	(16 + MAX_DISKS + MAX_INTERFACES * (1 + MAX_ADDRESSES) + 2 * MAX_SENSORS)
#define HISTORY_LENGTH	128

/* Shares of the full scale, from 0 to 1. Sample N is at N % HISTORY_LENGTH. */
struct history {
	float shares[HISTORY_LENGTH];
};

struct usage {
	char name[STATUS_TEXT];
	uint64_t used, total;
};

struct traffic {
	/* In bytes a second. */
	double received, sent;
	struct history history;
};

struct interface {
	char name[IF_NAMESIZE];
	bool physical;
	size_t address_count;
	char addresses[MAX_ADDRESSES][INET6_ADDRSTRLEN];
	bool counted;
	uint64_t bytes_received, bytes_sent;
	struct traffic traffic;
};

struct sensor {
	char chip[STATUS_TEXT], label[STATUS_TEXT];
	bool is_fan;
	/* Degrees Celsius or RPM; NAN if it cannot be read. */
	double value;
	/* The temperature that fills its bar. */
	double limit;
};

struct sensor_list {
	size_t count;
	struct sensor sensors[MAX_SENSORS];
};

struct facts {
	/* The number of the latest sample, from 1. */
	unsigned long sample;

	char host[STATUS_TEXT];
	long uptime;
	double loads[3];
	uint64_t cpu_busy_ticks, cpu_ticks;
	struct history cpu;
	struct usage memory, swap;
	size_t disk_count;
	struct usage disks[MAX_DISKS];

	/* Empty if the host has none. */
	char address[INET6_ADDRSTRLEN];
	size_t interface_count;
	struct interface interfaces[MAX_INTERFACES];
	int64_t counted_ms;
	struct traffic traffic;

	struct sensor_list sensors;
};

/* What cannot be found out is left as it was. The second of each pair is the dearer one. */
void host_sample(struct facts *facts);
void host_survey(struct facts *facts);
void network_sample(struct facts *facts);
void network_survey(struct facts *facts);

/* A sensor can take seconds to answer, so a thread reads them. See smartlcd_error(). */
int sensors_start(void);
void sensors_fetch(struct sensor_list *list);

enum row_kind {
	ROW_HEADING,
	ROW_TEXT,
	ROW_BAR,
	ROW_GRAPH,
};

struct row {
	enum row_kind kind;
	char label[STATUS_TEXT], value[STATUS_TEXT];
	double share;
	const struct history *history;
};

struct rows {
	size_t count;
	struct row rows[MAX_ROWS];
};

/* Each section starts with a heading. */
void rows_compose(struct rows *rows, const struct facts *facts);

/* Draw page number @page, from 0, and return how many there are. */
int pages_draw(struct panel *panel, const struct facts *facts, const struct rows *rows, int page);

#endif
