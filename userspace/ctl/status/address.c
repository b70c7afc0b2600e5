// SPDX-License-Identifier: GPL-2.0-only
/* Which of its addresses the host can be reached at, from its own network. */
#include "network.h"

#include <arpa/inet.h>
#include <linux/rtnetlink.h>
#include <net/if_arp.h>
#include <string.h>
#include <sys/param.h>

#define LINK_LOCAL_NET	0xa9fe
#define UNIQUE_LOCAL	0xfc
/* The kernel lets links be stacked no deeper. */
#define MAX_NESTING	8

/* An address's faults, the worst first. Of two, that with the first lower figure is better. */
enum fault {
	FAULT_NAMED_LATER,
	FAULT_DOUBTFUL,
	FAULT_NO_ROUTE,
	FAULT_IPV6,
	FAULT_METRIC,
	FAULT_TEMPORARY,
	FAULT_NOT_THE_SOURCE,
	FAULT_FAR_FROM_GATEWAY,
	FAULT_UNIQUE_LOCAL,
	FAULTS
};

static bool is_kind(const struct link *link, const char *kinds)
{
	return slcd_is_among(link->kind, kinds, " ");
}

/* A gadget's or a modem's port counts too. */
bool link_is_hardware(const struct link *link)
{
	return !(link->flags & IFF_LOOPBACK) && link->type != ARPHRD_PPP &&
	       (!*link->kind || is_kind(link, "dsa ipoib wwan"));
}

bool link_has_carrier(const struct link *link)
{
	return (link->flags & IFF_UP) && (link->flags & IFF_RUNNING);
}

bool address_is_usable(const struct address *address)
{
	if (address->scope >= RT_SCOPE_LINK ||
	    address->flags & (IFA_F_DEPRECATED | IFA_F_TENTATIVE | IFA_F_DADFAILED))
		return false;
	return address->family != AF_INET || ntohl(address->ip.four.s_addr) >> 16 != LINK_LOCAL_NET;
}

void address_format(const struct address *address, char *text)
{
	inet_ntop(address->family, &address->ip, text, INET6_ADDRSTRLEN);
}

static bool is_tunnel(const struct link *link)
{
	return !link_is_hardware(link) &&
	       ((link->type != ARPHRD_ETHER && link->type != ARPHRD_PPP) ||
		is_kind(link, "tun vxlan geneve gretap ip6gretap erspan ip6erspan"));
}

/* The link's cheapest default route, of any family if @family is AF_UNSPEC. */
static const struct route *find_route(const struct network *network, int link, int family)
{
	const struct route *best = NULL;

	list_for_each(route, &network->routes)
		if (route->link == link && (family == AF_UNSPEC || route->family == family) &&
		    (!best || route->metric < best->metric))
			best = route;
	return best;
}

/* Leaving aside what it is stacked on. */
static enum reach own_reach(const struct network *network, const struct link *link,
			    bool in_container)
{
	if (!link_has_carrier(link) || is_tunnel(link))
		return REACH_NONE;
	if (link_is_hardware(link))
		return REACH_SURE;
	/* A VPN's kill switch is a dummy with a default route, and PPP leads to the provider. */
	if (is_kind(link, "dummy ppp"))
		return REACH_DOUBTFUL;
	if (find_route(network, link->index, AF_UNSPEC))
		return REACH_SURE;
	/* The kernel does not tell which ports an Open vSwitch has. */
	if (is_kind(link, "openvswitch") || (in_container && link->leads_outside && !link->master))
		return REACH_DOUBTFUL;
	return REACH_NONE;
}

static void pass_up(const struct link *lower, struct link *upper)
{
	if (lower && upper && link_has_carrier(upper) && !is_tunnel(upper))
		upper->reach = MAX(upper->reach, lower->reach);
}

/* A bridge or a bond leads where its ports do, so one that has only containers leads nowhere. */
static void find_reaches(struct network *network)
{
	bool in_container = true;

	list_for_each(link, &network->links)
		in_container &= !link_is_hardware(link);
	list_for_each(link, &network->links)
		link->reach = own_reach(network, link, in_container);
	for (int depth = 0; depth < MAX_NESTING; depth++) {
		list_for_each(link, &network->links) {
			pass_up(link, network_find_link(network, link->master));
			pass_up(network_find_link(network, link->parent), link);
		}
	}
}

static bool is_in_subnet(const struct address *address, const union ip *ip)
{
	for (unsigned int bit = 0; bit < MIN(address->prefix, NBBY * sizeof(*ip)); bit++)
		if ((address->ip.bytes[bit / NBBY] ^ ip->bytes[bit / NBBY]) & 0x80 >> bit % NBBY)
			return false;
	return true;
}

/* Returns false for an address that will not do at all. */
static bool find_faults(const struct network *network, const struct names *wanted,
			const struct address *address, uint32_t *faults)
{
	const struct route *route = find_route(network, address->link, address->family);
	const struct link *link = network_find_link(network, address->link);
	int place;

	if (!link || !link_has_carrier(link) || !address_is_usable(address))
		return false;
	place = wanted->count ? names_match(wanted, link->name) : 0;
	faults[FAULT_NAMED_LATER] = place;
	faults[FAULT_DOUBTFUL] = REACH_SURE - link->reach;
	faults[FAULT_NO_ROUTE] = !find_route(network, address->link, AF_UNSPEC);
	faults[FAULT_IPV6] = address->family == AF_INET6;
	faults[FAULT_METRIC] = route ? route->metric : UINT32_MAX;
	/* For IPv4, the same flag marks a secondary address. */
	faults[FAULT_TEMPORARY] = address->family == AF_INET6 && (address->flags & IFA_F_TEMPORARY);
	faults[FAULT_NOT_THE_SOURCE] =
		!route || memcmp(route->source.bytes, address->ip.bytes, sizeof(union ip)) != 0;
	faults[FAULT_FAR_FROM_GATEWAY] = !route || !is_in_subnet(address, &route->gateway);
	faults[FAULT_UNIQUE_LOCAL] =
		address->family == AF_INET6 && (address->ip.bytes[0] & ~1) == UNIQUE_LOCAL;
	return wanted->count ? place >= 0 : link->reach != REACH_NONE;
}

static bool is_better(const uint32_t *faults, const uint32_t *others)
{
	for (enum fault i = 0; i < FAULTS; i++)
		if (faults[i] != others[i])
			return faults[i] < others[i];
	return false;
}

const struct address *address_choose(struct network *network, const struct names *wanted)
{
	uint32_t faults[FAULTS], fewest[FAULTS];
	const struct address *best = NULL;

	find_reaches(network);
	list_for_each(address, &network->addresses) {
		if (find_faults(network, wanted, address, faults) && (!best || is_better(faults, fewest))) {
			best = address;
			memcpy(fewest, faults, sizeof(fewest));
		}
	}
	return best;
}
