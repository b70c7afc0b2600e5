// SPDX-License-Identifier: GPL-2.0-only
/* The interfaces that are shown, and their traffic. */
#include <math.h>
#include <sys/param.h>

#include "network.h"

/* The graph's scale is logarithmic, from 100 B/s to 100 MB/s, so that it never changes. */
#define LOWEST_DECADE	2
#define DECADES		6

/* A container's end of a veth pair has no address and no hardware, and is left out. */
static bool is_shown(const struct network *network, const struct names *wanted,
		     const struct link *link)
{
	if (wanted->count)
		return names_match(wanted, link->name) >= 0;
	if (!(link->flags & IFF_UP) || (link->flags & IFF_LOOPBACK))
		return false;
	list_for_each(address, &network->addresses)
		if (address->link == link->index && address_is_usable(address))
			return true;
	return link_is_hardware(link);
}

static void record(struct traffic *traffic)
{
	history_add(&traffic->history,
		    (log10(1 + traffic->received + traffic->sent) - LOWEST_DECADE) / DECADES);
}

/* Some drivers start their counters anew with the link. */
static double rate(uint64_t before, uint64_t now, double seconds)
{
	return now >= before ? (double)(now - before) / seconds : 0;
}

static void count(struct interface *interface, const struct interfaces *known, double seconds)
{
	const struct link *link = &interface->link;
	struct traffic *traffic = &interface->traffic;

	list_for_each(old, known) {
		if (old->link.index != link->index)
			continue;
		traffic->history = old->traffic.history;
		traffic->received = rate(old->link.bytes_received, link->bytes_received, seconds);
		traffic->sent = rate(old->link.bytes_sent, link->bytes_sent, seconds);
	}
	record(traffic);
}

/* A bridge or a tunnel carries the same bytes as the hardware below it. */
static void add_up(struct interfaces *interfaces)
{
	struct traffic *total = &interfaces->total;
	bool any_hardware = false;

	list_for_each(interface, interfaces)
		any_hardware |= link_is_hardware(&interface->link);

	total->received = 0;
	total->sent = 0;
	list_for_each(interface, interfaces) {
		if (link_is_hardware(&interface->link) == any_hardware) {
			total->received += interface->traffic.received;
			total->sent += interface->traffic.sent;
		}
	}
	record(total);
}

void traffic_count(struct interfaces *interfaces, const struct network *network,
		   const struct names *wanted, int64_t now_ms)
{
	double seconds = (double)MAX(now_ms - interfaces->counted_ms, 1) / 1000;
	struct interfaces known = *interfaces;

	*interfaces = (struct interfaces){ .counted_ms = now_ms, .total = known.total };
	list_for_each(link, &network->links) {
		if (is_shown(network, wanted, link)) {
			struct interface *interface = list_add(interfaces);

			interface->link = *link;
			count(interface, &known, seconds);
		}
	}
	list_clear(&known);
	add_up(interfaces);
}
