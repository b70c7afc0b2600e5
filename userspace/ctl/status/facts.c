// SPDX-License-Identifier: GPL-2.0-only
/* The facts from all their sources, as the owner wants them. */
#include <math.h>
#include <string.h>

#include "ctl/ctl.h"
#include "facts.h"
#include "worker.h"

static struct worker disks = { .collect = disks_collect, .period_ms = 10000 };
static struct worker routes = { .collect = netlink_collect_routes, .period_ms = 10000 };
static struct worker sensors = { .collect = sensors_collect, .period_ms = 6000 };

int facts_start(void)
{
	return worker_start(&sensors) ?: worker_start(&disks) ?: worker_start(&routes);
}

static void sample_network(struct facts *facts, const struct names *wanted)
{
	static bool has_warned;
	const struct address *address;
	int err = netlink_read(&facts->network);

	if (err && err != -EINTR && !has_warned) {
		ctl_warn("%s", smartlcd_error());
		has_warned = true;
	}
	if (err)
		return;
	worker_fetch(&routes, &facts->network.routes);
	traffic_count(&facts->interfaces, &facts->network, wanted, slcd_now_ms());
	address = address_choose(&facts->network, wanted);
	*facts->address = '\0';
	if (address)
		address_format(address, facts->address);
}

static void sample_disks(struct facts *facts, const struct names *ignored)
{
	size_t kept = 0;

	worker_fetch(&disks, &facts->disks);
	list_for_each(disk, &facts->disks)
		if (names_match(ignored, disk->name) < 0)
			memmove(&facts->disks.items[kept++], disk, sizeof(*disk));
	facts->disks.count = kept;
}

static void set_limit(struct sensor *sensor, int limit)
{
	if (sensor->is_fan) {
		sensor->low = limit;
		sensor->may_rest = false;
	} else {
		sensor->high = NAN;
		sensor->critical = limit;
	}
}

static void sample_sensors(struct facts *facts, const struct wishes *wishes)
{
	size_t kept = 0;

	worker_fetch(&sensors, &facts->sensors);
	list_for_each(sensor, &facts->sensors) {
		bool is_ignored = false;

		list_for_each(limit, &wishes->limits)
			if (sensor_is_called(sensor, limit->pattern))
				set_limit(sensor, limit->value);
		list_for_each(pattern, &wishes->ignored)
			is_ignored |= sensor_is_called(sensor, *pattern);
		if (!is_ignored)
			memmove(&facts->sensors.items[kept++], sensor, sizeof(*sensor));
	}
	facts->sensors.count = kept;
}

void facts_sample(struct facts *facts, const struct wishes *wishes)
{
	host_sample(facts);
	sample_network(facts, &wishes->interfaces);
	sample_disks(facts, &wishes->ignored);
	sample_sensors(facts, wishes);
}
