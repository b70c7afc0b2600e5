/* SPDX-License-Identifier: GPL-2.0-only */
/* The host's interfaces: netlink.c asks the kernel, address.c judges, and traffic.c counts. */
#ifndef CTL_STATUS_NETWORK_H
#define CTL_STATUS_NETWORK_H

#include <net/if.h>
#include <netinet/in.h>

#include "history.h"
#include "list.h"

/* How surely an interface leads to the host's own network. */
enum reach {
	REACH_NONE,
	REACH_DOUBTFUL,
	REACH_SURE,
};

struct link {
	int index;
	char name[IF_NAMESIZE];
	/* Such as "bridge"; empty for hardware. */
	char kind[24];
	/* IFF_ flags and an ARPHRD_ type. */
	unsigned int flags, type;
	/* The bridge or bond that it is a port of, and what a VLAN is on; 0 for none. */
	int master, parent;
	/* Its other end, or its parent, is in another namespace. */
	bool leads_outside;
	uint64_t bytes_received, bytes_sent;
	/* For address_choose() alone. */
	enum reach reach;
};

union ip {
	struct in_addr four;
	struct in6_addr six;
	uint8_t bytes[sizeof(struct in6_addr)];
};

struct address {
	int link, family;
	union ip ip;
	/* IFA_F_ flags and an RT_SCOPE_ value. */
	unsigned int prefix, flags, scope;
};

/* A default route. An address that it lacks is all zeros. */
struct route {
	int link, family;
	uint32_t metric;
	union ip gateway, source;
};

struct network {
	/* In the order of their indexes. */
	struct { LIST_OF(struct link); } links;
	struct { LIST_OF(struct address); } addresses;
	struct { LIST_OF(struct route); } routes;
};

struct traffic {
	/* In bytes a second. */
	double received, sent;
	/* Of shares of the graph's height. */
	struct history history;
};

/* A link that is shown. */
struct interface {
	struct link link;
	struct traffic traffic;
};

struct interfaces {
	LIST_OF(struct interface);
	int64_t counted_ms;
	struct traffic total;
};

/* Renew the links and addresses. After a failure they are as they were; see smartlcd_error(). */
int netlink_read(struct network *network);
/* For a worker: the default routes. */
void *netlink_collect_routes(size_t *count);
struct link *network_find_link(const struct network *network, int index);

bool link_is_hardware(const struct link *link);
bool link_has_carrier(const struct link *link);
/* Whether another host could use it now, given a way to the link. */
bool address_is_usable(const struct address *address);
/* @text has INET6_ADDRSTRLEN bytes. */
void address_format(const struct address *address, char *text);
/* The one at which the host is reached, or NULL. @wanted are the owner's patterns, if any. */
const struct address *address_choose(struct network *network, const struct names *wanted);

void traffic_count(struct interfaces *interfaces, const struct network *network,
		   const struct names *wanted, int64_t now_ms);

#endif
