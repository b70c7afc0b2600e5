// SPDX-License-Identifier: GPL-2.0-only
/* The host's interfaces, their addresses and their traffic. */
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "status.h"

/* The graph's scale is logarithmic, from 100 B/s to 100 MB/s, so that it never changes. */
#define LOWEST_DECADE	2
#define DECADES		6
/* Of /proc/net/dev, after the name. */
#define COLUMN_SENT	8

static struct interface *find(struct facts *facts, const char *name)
{
	for (size_t i = 0; i < facts->interface_count; i++)
		if (!strcmp(facts->interfaces[i].name, name))
			return &facts->interfaces[i];
	return NULL;
}

static bool is_physical(const char *name)
{
	char path[64];

	snprintf(path, sizeof(path), "/sys/class/net/%s/device", name);
	return !access(path, F_OK);
}

/* A link-local IPv6 address is of no use to someone who wants to reach the host. */
static bool format_address(const struct sockaddr *address, char *text)
{
	const struct sockaddr_in6 *six = (const void *)address;
	const struct sockaddr_in *four = (const void *)address;

	if (address && address->sa_family == AF_INET)
		return inet_ntop(AF_INET, &four->sin_addr, text, INET6_ADDRSTRLEN);
	return address && address->sa_family == AF_INET6 && !IN6_IS_ADDR_LINKLOCAL(&six->sin6_addr) &&
	       inet_ntop(AF_INET6, &six->sin6_addr, text, INET6_ADDRSTRLEN);
}

/* A container's end of a veth pair has no address and no device, and is left out. */
static void take_entry(struct facts *facts, const struct ifaddrs *entry)
{
	char address[INET6_ADDRSTRLEN], name[IF_NAMESIZE];
	bool has_address = format_address(entry->ifa_addr, address);
	struct interface *interface;

	if (!(entry->ifa_flags & IFF_UP) || (entry->ifa_flags & IFF_LOOPBACK))
		return;
	/* An alias, such as eth0:1, belongs to its interface. */
	snprintf(name, sizeof(name), "%.*s", (int)strcspn(entry->ifa_name, ":"), entry->ifa_name);
	interface = find(facts, name);
	if (!interface) {
		bool physical = is_physical(name);

		if (facts->interface_count == MAX_INTERFACES || !(has_address || physical))
			return;
		interface = &facts->interfaces[facts->interface_count++];
		*interface = (struct interface){ .physical = physical };
		slcd_copy_string(interface->name, sizeof(interface->name), name);
	}
	if (has_address && interface->address_count < MAX_ADDRESSES)
		slcd_copy_string(interface->addresses[interface->address_count++], INET6_ADDRSTRLEN,
				 address);
}

static bool is_up(const struct ifaddrs *entries, const char *name)
{
	for (; entries; entries = entries->ifa_next)
		if (!strcmp(entries->ifa_name, name) && (entries->ifa_flags & IFF_UP))
			return true;
	return false;
}

static struct interface *find_default_route(struct facts *facts)
{
	FILE *routes = fopen("/proc/net/route", "re");
	struct interface *found = NULL;
	char line[256];

	if (!routes)
		return NULL;
	while (!found && fgets(line, sizeof(line), routes)) {
		char *rest = line;
		const char *name = strsep(&rest, "\t");

		if (rest && !strncmp(rest, "00000000\t", strlen("00000000\t")))
			found = find(facts, name);
	}
	fclose(routes);
	return found;
}

void network_survey(struct facts *facts)
{
	const struct interface *chosen;
	struct ifaddrs *entries;
	size_t kept = 0;

	if (getifaddrs(&entries))
		return;
	/* Those that stay keep their counters and their history. */
	for (size_t i = 0; i < facts->interface_count; i++) {
		facts->interfaces[i].address_count = 0;
		if (is_up(entries, facts->interfaces[i].name))
			memmove(&facts->interfaces[kept++], &facts->interfaces[i],
				sizeof(struct interface));
	}
	facts->interface_count = kept;
	for (const struct ifaddrs *entry = entries; entry; entry = entry->ifa_next)
		take_entry(facts, entry);
	freeifaddrs(entries);

	chosen = find_default_route(facts);
	for (size_t i = 0; i < facts->interface_count && !(chosen && chosen->address_count); i++)
		chosen = &facts->interfaces[i];
	slcd_copy_string(facts->address, sizeof(facts->address),
			 chosen && chosen->address_count ? chosen->addresses[0] : "");
}

static void record(struct traffic *traffic, unsigned long sample)
{
	double decades = log10(1 + traffic->received + traffic->sent) - LOWEST_DECADE;

	traffic->history.shares[sample % HISTORY_LENGTH] = (float)MIN(MAX(decades / DECADES, 0), 1);
}

static void count(struct interface *interface, char *columns, double seconds)
{
	uint64_t received = strtoull(columns, &columns, 10), sent = 0;
	bool known;

	for (int column = 1; column <= COLUMN_SENT; column++)
		sent = strtoull(columns, &columns, 10);
	known = interface->counted && received >= interface->bytes_received &&
		sent >= interface->bytes_sent;
	interface->traffic.received =
		known ? (double)(received - interface->bytes_received) / seconds : 0;
	interface->traffic.sent = known ? (double)(sent - interface->bytes_sent) / seconds : 0;
	interface->bytes_received = received;
	interface->bytes_sent = sent;
	interface->counted = true;
}

/* A bridge or a tunnel carries the same bytes as the hardware below it. */
static void add_up(struct facts *facts)
{
	bool any_physical = false;

	for (size_t i = 0; i < facts->interface_count; i++)
		any_physical |= facts->interfaces[i].physical;

	facts->traffic.received = 0;
	facts->traffic.sent = 0;
	for (size_t i = 0; i < facts->interface_count; i++) {
		struct interface *interface = &facts->interfaces[i];

		record(&interface->traffic, facts->sample);
		if (interface->physical == any_physical) {
			facts->traffic.received += interface->traffic.received;
			facts->traffic.sent += interface->traffic.sent;
		}
	}
	record(&facts->traffic, facts->sample);
}

void network_sample(struct facts *facts)
{
	double seconds = (double)MAX(slcd_now_ms() - facts->counted_ms, 1) / 1000;
	FILE *file = fopen("/proc/net/dev", "re");
	char line[512];

	if (!file)
		return;
	facts->counted_ms = slcd_now_ms();
	while (fgets(line, sizeof(line), file)) {
		char *columns = line + strspn(line, " ");
		struct interface *interface = find(facts, strsep(&columns, ":"));

		if (interface && columns)
			count(interface, columns, seconds);
	}
	fclose(file);
	add_up(facts);
}
