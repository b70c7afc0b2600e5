// SPDX-License-Identifier: GPL-2.0-only
/* The kernel's links, addresses and default routes. */
#include "network.h"

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>
#include <string.h>
#include <sys/param.h>

#define DUMP_BUFFER	32768
/* A dump fails if its list changes meanwhile. */
#define DUMP_ATTEMPTS	3

/* Attributes that are shorter than @size leave the rest of @value alone. */
static void copy_payload(void *value, size_t size, const struct nlattr *attribute)
{
	memcpy(value, mnl_attr_get_payload(attribute), MIN(size, mnl_attr_get_payload_len(attribute)));
}

static void take_link_attribute(struct link *link, const struct nlattr *attribute)
{
	struct rtnl_link_stats64 counters = {};
	const struct nlattr *inner;

	switch (mnl_attr_get_type(attribute)) {
	case IFLA_IFNAME:
		copy_payload(link->name, sizeof(link->name) - 1, attribute);
		break;
	case IFLA_MASTER:
		copy_payload(&link->master, sizeof(link->master), attribute);
		break;
	case IFLA_LINK:
		copy_payload(&link->parent, sizeof(link->parent), attribute);
		break;
	case IFLA_LINK_NETNSID:
		link->leads_outside = true;
		break;
	case IFLA_STATS64:
		copy_payload(&counters, sizeof(counters), attribute);
		link->bytes_received = counters.rx_bytes;
		link->bytes_sent = counters.tx_bytes;
		break;
	case IFLA_LINKINFO:
		mnl_attr_for_each_nested(inner, attribute)
			if (mnl_attr_get_type(inner) == IFLA_INFO_KIND)
				copy_payload(link->kind, sizeof(link->kind) - 1, inner);
		break;
	default:
		break;
	}
}

static int take_link(const struct nlmsghdr *message, void *context)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);
	struct network *network = context;
	struct link *link = list_add(&network->links);
	const struct nlattr *attribute;

	link->index = header->ifi_index;
	link->flags = header->ifi_flags;
	link->type = header->ifi_type;
	mnl_attr_for_each(attribute, message, sizeof(*header))
		take_link_attribute(link, attribute);
	if (link->leads_outside)
		link->parent = 0;
	return MNL_CB_OK;
}

static int take_address(const struct nlmsghdr *message, void *context)
{
	const struct ifaddrmsg *header = mnl_nlmsg_get_payload(message);
	struct network *network = context;
	const struct nlattr *attribute;
	struct address *address;
	bool has_local = false;

	if (header->ifa_family != AF_INET && header->ifa_family != AF_INET6)
		return MNL_CB_OK;
	address = list_add(&network->addresses);
	address->link = (int)header->ifa_index;
	address->family = header->ifa_family;
	address->prefix = header->ifa_prefixlen;
	address->flags = header->ifa_flags;
	address->scope = header->ifa_scope;
	mnl_attr_for_each(attribute, message, sizeof(*header)) {
		int type = mnl_attr_get_type(attribute);

		/* Where there are both, IFA_ADDRESS is the peer's. */
		if (type == IFA_LOCAL || (type == IFA_ADDRESS && !has_local))
			copy_payload(&address->ip, sizeof(address->ip), attribute);
		has_local |= type == IFA_LOCAL;
	}
	return MNL_CB_OK;
}

static void take_next_hops(struct network *network, struct route route, const struct nlattr *hops)
{
	const struct rtnexthop *hop = mnl_attr_get_payload(hops);
	int left = mnl_attr_get_payload_len(hops);

	for (; left >= (int)sizeof(*hop) && RTNH_OK(hop, left); hop = RTNH_NEXT(hop)) {
		route.link = hop->rtnh_ifindex;
		*list_add(&network->routes) = route;
		left -= RTNH_ALIGN(hop->rtnh_len);
	}
}

static int take_route(const struct nlmsghdr *message, void *context)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(message);
	struct route route = { .family = header->rtm_family };
	const struct nlattr *attribute, *hops = NULL;
	struct network *network = context;

	if (header->rtm_dst_len || header->rtm_type != RTN_UNICAST || header->rtm_table != RT_TABLE_MAIN)
		return MNL_CB_OK;
	mnl_attr_for_each(attribute, message, sizeof(*header)) {
		int type = mnl_attr_get_type(attribute);

		if (type == RTA_OIF)
			copy_payload(&route.link, sizeof(route.link), attribute);
		else if (type == RTA_PRIORITY)
			copy_payload(&route.metric, sizeof(route.metric), attribute);
		else if (type == RTA_GATEWAY)
			copy_payload(&route.gateway, sizeof(route.gateway), attribute);
		else if (type == RTA_PREFSRC)
			copy_payload(&route.source, sizeof(route.source), attribute);
		else if (type == RTA_MULTIPATH)
			hops = attribute;
	}
	if (hops)
		take_next_hops(network, route, hops);
	else
		*list_add(&network->routes) = route;
	return MNL_CB_OK;
}

/* The kernel makes each part of a dump as it is asked for it, so this never waits. */
static int dump(uint16_t type, size_t header_size, mnl_cb_t take, struct network *network)
{
	static _Thread_local struct mnl_socket *socket;
	char buffer[DUMP_BUFFER] __attribute__((__aligned__(MNL_ALIGNTO)));
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	int ret = MNL_CB_ERROR;

	request->nlmsg_type = type;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
	mnl_nlmsg_put_extra_header(request, header_size);
	if (!socket)
		socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (socket && mnl_socket_sendto(socket, request, request->nlmsg_len) >= 0)
		ret = MNL_CB_OK;
	while (ret == MNL_CB_OK) {
		ssize_t size = mnl_socket_recvfrom(socket, buffer, sizeof(buffer));

		ret = size < 0 ? MNL_CB_ERROR : mnl_cb_run(buffer, size, 0, 0, take, network);
	}
	if (ret != MNL_CB_ERROR)
		return 0;

	ret = slcd_fail_errno("cannot ask the kernel about the network");
	/* The rest of this dump must not pass for the start of the next. */
	if (socket)
		mnl_socket_close(socket);
	socket = NULL;
	return ret;
}

static int compare_links(const void *a, const void *b)
{
	return ((const struct link *)a)->index - ((const struct link *)b)->index;
}

struct link *network_find_link(const struct network *network, int index)
{
	const struct link key = { .index = index };

	if (!network->links.count)
		return NULL;
	return bsearch(&key, network->links.items, network->links.count, sizeof(key), compare_links);
}

int netlink_read(struct network *network)
{
	int err = -EINTR;

	for (int attempt = 0; attempt < DUMP_ATTEMPTS && err == -EINTR; attempt++) {
		struct network new = { .routes = network->routes }, unwanted;

		err = dump(RTM_GETLINK, sizeof(struct ifinfomsg), take_link, &new) ?:
		      dump(RTM_GETADDR, sizeof(struct ifaddrmsg), take_address, &new);
		if (new.links.count)
			qsort(new.links.items, new.links.count, sizeof(struct link), compare_links);
		unwanted = err ? new : *network;
		if (!err)
			*network = new;
		list_clear(&unwanted.links);
		list_clear(&unwanted.addresses);
	}
	return err;
}

void *netlink_collect_routes(size_t *count)
{
	struct network network = {};
	int err = -EINTR;

	for (int attempt = 0; attempt < DUMP_ATTEMPTS && err == -EINTR; attempt++) {
		list_clear(&network.routes);
		err = dump(RTM_GETROUTE, sizeof(struct rtmsg), take_route, &network);
	}
	*count = network.routes.count;
	return network.routes.items;
}
