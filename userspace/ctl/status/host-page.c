// SPDX-License-Identifier: GPL-2.0-only
/* The facts in words. A value keeps its length, so that nothing beside it has to move. */
#include <fnmatch.h>
#include <math.h>
#include <string.h>

#include "alerts.h"
#include "host-page.h"

#define MINUTE	60L
#define HOUR	(60 * MINUTE)
#define DAY	(24 * HOUR)

#define MEMORY_HIGH	0.8
#define MEMORY_CRITICAL	0.92

static void add_heading(struct page *page, const char *name)
{
	page_add(page, ROW_HEADING, name, "%s", "");
}

static struct row *add_usage(struct page *page, const char *label, const struct usage *usage)
{
	struct row *row = page_add(page, ROW_BAR, label, "%s of %s", amount((double)usage->used).text,
				   amount((double)usage->total).text);

	row->share = (double)usage->used / (double)usage->total;
	return row;
}

static void add_memory(struct page *page, const char *label, const struct usage *usage)
{
	struct row *row = usage->total ? add_usage(page, label, usage) : NULL;

	if (row && row->share >= MEMORY_HIGH)
		row->state = row->share < MEMORY_CRITICAL ? STATE_WARNING : STATE_CRITICAL;
}

static void add_disk(struct page *page, const char *label, const struct disk *disk)
{
	bool is_shut_out = disk->error == EACCES || disk->error == EPERM || disk->error == ENOENT;

	if (disk->error)
		page_add(page, ROW_BAR, label, "%s", is_shut_out ? "no access" : "error");
	else
		add_usage(page, label, &disk->space)->state = disk_state(disk);
}

static void add_traffic(struct page *page, const char *label, const struct traffic *traffic)
{
	page_add(page, ROW_GRAPH, label, "↓%s ↑%s/s", amount(traffic->received).text,
		 amount(traffic->sent).text)->history = &traffic->history;
}

static void add_thermometer(struct page *page, const char *label, const char *whose,
			    const struct sensor *sensor)
{
	struct row *row = page_add(page, ROW_BAR, label, "%s%5.1f °C", whose, sensor->value);

	row->share = sensor->value / sensor_critical(sensor);
	row->state = temperature_state(sensor);
}

static void add_sensor(struct page *page, const struct sensor *sensor)
{
	static const char *const reasons[] = {
		[READING_FAILED] = "N/A", [READING_OPEN] = "no probe", [READING_IDLE] = "idle",
	};

	if (sensor->reading != READING_GOOD)
		page_add(page, ROW_BAR, sensor->label, "%s", reasons[sensor->reading]);
	else if (sensor->is_fan)
		page_add(page, ROW_BAR, sensor->label, "%5.0f RPM", sensor->value);
	else
		add_thermometer(page, sensor->label, " ", sensor);
}

/* The hottest processor's, or else the hottest that there is, with its name. */
static void add_temperature(struct page *page, const struct facts *facts)
{
	const struct sensor *best = NULL;
	char name[STATUS_TEXT];

	list_for_each(sensor, &facts->sensors)
		if (!sensor->is_fan && sensor->reading == READING_GOOD &&
		    (!best || sensor->part > best->part ||
		     (sensor->part == best->part && sensor->value > best->value)))
			best = sensor;
	if (!best)
		return;
	sensor_name(best, name);
	if (best->part != PART_NONE)
		add_thermometer(page, "Temp", "CPU ", best);
	else
		page_add(page, ROW_TEXT, "Temp", "%.1f °C  %s", best->value, name);
}

static void add_system(struct page *page, const struct facts *facts)
{
	add_heading(page, "System");
	page_add(page, ROW_TEXT, "IP", "%s", *facts->address ? facts->address : "no address");
	page_add(page, ROW_TEXT, "Up", "%ldd %02ld:%02ld  load %.2f %.2f %.2f", facts->uptime / DAY,
		 facts->uptime % DAY / HOUR, facts->uptime % HOUR / MINUTE, facts->loads[0],
		 facts->loads[1], facts->loads[2]);
	page_add(page, ROW_GRAPH, "CPU", "%3.0f%%", 100 * history_get(&facts->cpu, 0))->history =
		&facts->cpu;
	add_traffic(page, "Net", &facts->interfaces.total);
	add_memory(page, "Mem", &facts->memory);
	list_for_each(disk, &facts->disks)
		if (disk->is_main)
			add_disk(page, "Disk", disk);
	add_temperature(page, facts);
}

static void add_storage(struct page *page, const struct facts *facts)
{
	add_heading(page, "Storage");
	add_memory(page, "Memory", &facts->memory);
	add_memory(page, "Swap", &facts->swap);
	list_for_each(disk, &facts->disks)
		add_disk(page, disk->name, disk);
}

static void add_interface(struct page *page, const struct network *network,
			  const struct interface *interface)
{
	const struct link *link = &interface->link;
	char text[INET6_ADDRSTRLEN];

	if (!link_has_carrier(link)) {
		page_add(page, ROW_BAR, link->name, "%s", link->flags & IFF_UP ? "no carrier" : "down");
		return;
	}
	add_traffic(page, link->name, &interface->traffic);
	list_for_each(address, &network->addresses) {
		if (address->link == link->index && address_is_usable(address)) {
			address_format(address, text);
			page_add(page, ROW_TEXT, "", "%s", text);
		}
	}
}

static void add_network(struct page *page, const struct facts *facts, const struct names *wanted)
{
	if (facts->interfaces.count || wanted->count)
		add_heading(page, "Network");
	list_for_each(interface, &facts->interfaces)
		add_interface(page, &facts->network, interface);
	list_for_each(pattern, wanted) {
		bool is_there = false;

		list_for_each(interface, &facts->interfaces)
			is_there |= !fnmatch(*pattern, interface->link.name, 0);
		if (!is_there)
			page_add(page, ROW_BAR, *pattern, "%s", "not there");
	}
}

/* A limit with a slip in its name would guard nothing, in silence. */
static void add_sensors(struct page *page, const struct facts *facts, const struct wishes *wishes)
{
	const char *chip = "";

	if (facts->sensors.count || wishes->limits.count)
		add_heading(page, "Sensors");
	list_for_each(limit, &wishes->limits) {
		bool is_there = false;

		list_for_each(sensor, &facts->sensors)
			is_there |= sensor_is_called(sensor, limit->pattern);
		if (!is_there)
			page_add(page, ROW_BAR, limit->pattern, "%s", "not there");
	}
	list_for_each(sensor, &facts->sensors) {
		if (strcmp(sensor->chip, chip) != 0)
			page_add(page, ROW_TEXT, sensor->chip, "%s", "");
		chip = sensor->chip;
		add_sensor(page, sensor);
	}
}

void host_page_add(struct page *page, enum section section, const struct facts *facts,
		   const struct wishes *wishes)
{
	if (section == SECTION_SYSTEM)
		add_system(page, facts);
	else if (section == SECTION_STORAGE)
		add_storage(page, facts);
	else if (section == SECTION_NETWORK)
		add_network(page, facts, &wishes->interfaces);
	else
		add_sensors(page, facts, wishes);
}
