// SPDX-License-Identifier: GPL-2.0-only
/* The facts in words. A value keeps its length, so that nothing beside it has to move. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "status.h"

#define MINUTE	60L
#define HOUR	(60 * MINUTE)
#define DAY	(24 * HOUR)

struct amount {
	char text[16];
};

/* In four characters, such as "1.5G" or " 12M". */
static struct amount amount(double bytes)
{
	const char *unit = "BKMGTPE";
	struct amount result;

	while (bytes >= 999.5 && unit[1]) {
		bytes /= 1024;
		unit++;
	}
	snprintf(result.text, sizeof(result.text), "%3.*f%c", bytes < 9.95 && *unit != 'B', bytes,
		 *unit);
	return result;
}

/* Whatever comes from outside loses its control characters here. */
static __printf(4, 5) struct row *add(struct rows *rows, enum row_kind kind, const char *label,
				      const char *format, ...)
{
	struct row *row = &rows->rows[rows->count < MAX_ROWS ? rows->count++ : MAX_ROWS - 1];
	va_list args;

	*row = (struct row){ .kind = kind };
	slcd_format(row->label, sizeof(row->label), "%s", label);
	va_start(args, format);
	slcd_vformat(row->value, sizeof(row->value), format, args);
	va_end(args);
	return row;
}

static void add_heading(struct rows *rows, const char *name)
{
	add(rows, ROW_HEADING, name, "%s", "");
}

static void add_usage(struct rows *rows, const char *label, const struct usage *usage)
{
	if (usage->total)
		add(rows, ROW_BAR, label, "%s of %s", amount((double)usage->used).text,
		    amount((double)usage->total).text)->share =
			(double)usage->used / (double)usage->total;
}

static void add_traffic(struct rows *rows, const char *label, const struct traffic *traffic)
{
	add(rows, ROW_GRAPH, label, "↓%s ↑%s/s", amount(traffic->received).text,
	    amount(traffic->sent).text)->history = &traffic->history;
}

static void add_sensor(struct rows *rows, const char *label, const struct sensor *sensor)
{
	if (!isfinite(sensor->value))
		add(rows, ROW_BAR, label, "%s", "N/A")->share = NAN;
	else if (sensor->is_fan)
		add(rows, ROW_BAR, label, "%5.0f RPM", sensor->value)->share = NAN;
	else
		add(rows, ROW_BAR, label, "%6.1f °C", sensor->value)->share =
			sensor->value / sensor->limit;
}

static const struct sensor *find_hottest(const struct sensor_list *list)
{
	const struct sensor *hottest = NULL;

	for (const struct sensor *sensor = list->sensors; sensor < list->sensors + list->count; sensor++)
		if (!sensor->is_fan && isfinite(sensor->value) &&
		    (!hottest || sensor->value > hottest->value))
			hottest = sensor;
	return hottest;
}

static void add_overview(struct rows *rows, const struct facts *facts)
{
	const struct sensor *hottest = find_hottest(&facts->sensors);

	add_heading(rows, "System");
	add(rows, ROW_TEXT, "IP", "%s", *facts->address ? facts->address : "no address");
	add(rows, ROW_TEXT, "Up", "%ldd %02ld:%02ld  load %.2f %.2f %.2f", facts->uptime / DAY,
	    facts->uptime % DAY / HOUR, facts->uptime % HOUR / MINUTE, facts->loads[0],
	    facts->loads[1], facts->loads[2]);
	add(rows, ROW_GRAPH, "CPU", "%3.0f%%",
	    100 * facts->cpu.shares[facts->sample % HISTORY_LENGTH])->history = &facts->cpu;
	add_traffic(rows, "Net", &facts->traffic);
	add_usage(rows, "Mem", &facts->memory);
	if (facts->disk_count)
		add_usage(rows, "Disk", &facts->disks[0]);
	if (hottest)
		add_sensor(rows, "Temp", hottest);
}

static void add_storage(struct rows *rows, const struct facts *facts)
{
	add_heading(rows, "Storage");
	add_usage(rows, "Memory", &facts->memory);
	add_usage(rows, "Swap", &facts->swap);
	for (size_t i = 0; i < facts->disk_count; i++)
		add_usage(rows, facts->disks[i].name, &facts->disks[i]);
}

static void add_network(struct rows *rows, const struct facts *facts)
{
	if (facts->interface_count)
		add_heading(rows, "Network");
	for (size_t i = 0; i < facts->interface_count; i++) {
		const struct interface *interface = &facts->interfaces[i];

		add_traffic(rows, interface->name, &interface->traffic);
		for (size_t j = 0; j < interface->address_count; j++)
			add(rows, ROW_TEXT, "", "%s", interface->addresses[j]);
	}
}

static void add_sensors(struct rows *rows, const struct sensor_list *list)
{
	if (list->count)
		add_heading(rows, "Sensors");
	for (size_t i = 0; i < list->count; i++) {
		const struct sensor *sensor = &list->sensors[i];

		if (!i || strcmp(sensor->chip, sensor[-1].chip) != 0)
			add(rows, ROW_TEXT, sensor->chip, "%s", "");
		add_sensor(rows, sensor->label, sensor);
	}
}

void rows_compose(struct rows *rows, const struct facts *facts)
{
	rows->count = 0;
	add_overview(rows, facts);
	add_storage(rows, facts);
	add_network(rows, facts);
	add_sensors(rows, &facts->sensors);
}
