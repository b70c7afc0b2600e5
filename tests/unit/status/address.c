// SPDX-License-Identifier: GPL-2.0-only
/* The choice of the host's address, and the list of interfaces. */
#include "tests.h"

#include <arpa/inet.h>
#include <linux/rtnetlink.h>
#include <net/if_arp.h>

static struct facts facts;
static struct names wanted;
static struct network *const network = &facts.network;

static struct link *link_of(int index)
{
	return network_find_link(network, index);
}

static int add_link(const char *name, const char *kind)
{
	struct link *link = list_add(&network->links);

	*link = (struct link){
		.index = (int)network->links.count, .flags = IFF_UP | IFF_RUNNING,
		.type = slcd_is_among(kind, "wireguard", " ") ? ARPHRD_NONE : ARPHRD_ETHER,
	};
	slcd_copy_string(link->name, sizeof(link->name), name);
	slcd_copy_string(link->kind, sizeof(link->kind), kind);
	return link->index;
}

static int parse(const char *text, union ip *ip)
{
	int family = strchr(text, ':') ? AF_INET6 : AF_INET;

	assert_int_equal(inet_pton(family, text, ip), 1);
	return family;
}

static struct address *add_address(int link, const char *text)
{
	struct address *address = list_add(&network->addresses);

	address->link = link;
	address->family = parse(text, &address->ip);
	address->prefix = address->family == AF_INET ? 24 : 64;
	return address;
}

static struct route *add_route(int link, const char *gateway, uint32_t metric)
{
	struct route *route = list_add(&network->routes);

	route->link = link;
	route->family = parse(gateway, &route->gateway);
	route->metric = metric;
	return route;
}

static const char *chosen(void)
{
	const struct address *address = address_choose(network, &wanted);

	if (!address)
		return "none";
	address_format(address, facts.address);
	return facts.address;
}

/* Each host has a loopback, an adapter, and a bridge with a running container. */
enum { LOOPBACK = 1, DOCKER, VETH, LAN };

static int set_up(void **state)
{
	(void)state;
	add_link("lo", "");
	link_of(LOOPBACK)->flags |= IFF_LOOPBACK;
	link_of(LOOPBACK)->type = ARPHRD_LOOPBACK;
	add_address(LOOPBACK, "127.0.0.1")->scope = RT_SCOPE_HOST;
	add_address(LOOPBACK, "203.0.113.1");
	add_address(add_link("docker0", "bridge"), "172.17.0.1");
	add_link("veth1", "veth");
	link_of(VETH)->master = DOCKER;
	link_of(VETH)->leads_outside = true;
	add_address(add_link("lan0", ""), "fe80::1")->scope = RT_SCOPE_LINK;
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	list_clear(&network->links);
	list_clear(&network->addresses);
	list_clear(&network->routes);
	list_clear(&facts.interfaces);
	list_clear(&wanted);
	return 0;
}

static void without_a_lease_there_is_none(void **state)
{
	int tap = add_link("tap0", "tun"), guests = add_link("virbr0", "bridge");

	(void)state;
	link_of(tap)->master = guests;
	add_address(guests, "192.168.122.1");
	add_address(LAN, "169.254.7.9");
	add_address(add_link("wg0", "wireguard"), "10.8.0.2");
	assert_string_equal(chosen(), "none");
}

static void a_stack_on_an_adapter_needs_no_gateway(void **state)
{
	int bridge = add_link("br0", "bridge"), vlan = add_link("bond0.7", "vlan");
	int bond = add_link("bond0", "bond");

	(void)state;
	link_of(LAN)->master = bond;
	link_of(vlan)->parent = bond;
	link_of(vlan)->master = bridge;
	add_address(bridge, "192.0.2.31");
	assert_string_equal(chosen(), "192.0.2.31");
	link_of(LAN)->flags = IFF_UP;
	assert_string_equal(chosen(), "none");
}

static void the_cheapest_route_with_a_carrier_wins(void **state)
{
	int other = add_link("eth9", "");

	(void)state;
	add_address(add_link("storage0", ""), "10.9.9.1");
	add_address(LAN, "192.0.2.31");
	add_route(LAN, "192.0.2.1", 2);
	add_address(other, "198.51.100.8");
	add_route(other, "198.51.100.1", 1);
	assert_string_equal(chosen(), "198.51.100.8");
	link_of(other)->flags = IFF_UP;
	assert_string_equal(chosen(), "192.0.2.31");
}

static void a_vpn_with_the_default_route_is_passed_over(void **state)
{
	static const char *const kinds[] = { "wireguard", "tun", "vxlan", "dummy", "ppp" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		int link = add_link(kinds[i], kinds[i]);

		add_address(link, "10.8.0.2");
		add_route(link, "10.8.0.1", 0);
	}
	add_address(LAN, "192.0.2.31");
	assert_string_equal(chosen(), "192.0.2.31");
}

static void of_ipv6_the_lasting_global_one_is_shown(void **state)
{
	(void)state;
	add_address(add_link("storage0", ""), "10.9.9.1");
	add_address(LAN, "2001:db8::1")->flags = IFA_F_DEPRECATED;
	add_address(LAN, "2001:db8::2")->flags = IFA_F_TENTATIVE;
	add_address(LAN, "2001:db8::3")->flags = IFA_F_TEMPORARY;
	add_address(LAN, "fd00::4");
	add_address(LAN, "2001:db8::31");
	add_route(LAN, "fe80::9", 1024);
	assert_string_equal(chosen(), "2001:db8::31");
	add_address(LAN, "192.0.2.31");
	assert_string_equal(chosen(), "192.0.2.31");
}

static void of_several_on_a_link_the_routes_own_is_shown(void **state)
{
	struct route *route = add_route(LAN, "192.0.2.1", 0);

	(void)state;
	add_address(LAN, "10.0.0.5");
	add_address(LAN, "192.0.2.31");
	add_address(LAN, "192.0.2.32")->flags = IFA_F_SECONDARY;
	assert_string_equal(chosen(), "192.0.2.31");
	parse("192.0.2.32", &route->source);
	assert_string_equal(chosen(), "192.0.2.32");
}

static void a_veth_counts_only_inside_a_container(void **state)
{
	int veth = add_link("eth0", "veth");

	(void)state;
	link_of(veth)->leads_outside = true;
	add_address(veth, "10.0.3.7");
	assert_string_equal(chosen(), "none");
	strcpy(link_of(LAN)->kind, "ifb");
	assert_string_equal(chosen(), "10.0.3.7");
}

static void the_owner_can_name_interfaces(void **state)
{
	int tunnel = add_link("wg0", "wireguard");

	(void)state;
	add_address(LAN, "192.0.2.31");
	add_route(LAN, "192.0.2.1", 0);
	*list_add(&wanted) = "wg*";
	assert_string_equal(chosen(), "none");
	*list_add(&wanted) = "lan0";
	assert_string_equal(chosen(), "192.0.2.31");
	add_address(tunnel, "10.8.0.2");
	assert_string_equal(chosen(), "10.8.0.2");
	traffic_count(&facts.interfaces, network, &wanted, 1000);
	assert_int_equal(facts.interfaces.count, 2);
}

static void every_interface_and_address_is_listed(void **state)
{
	char text[32];

	(void)state;
	for (int i = 0; i < 100; i++) {
		snprintf(text, sizeof(text), "eth%d", i);
		add_link(text, "");
		snprintf(text, sizeof(text), "192.0.2.%d", i);
		add_address(LAN, text);
	}
	link_of(LAN + 1)->flags = IFF_UP;
	traffic_count(&facts.interfaces, network, &wanted, 1000);
	link_of(LAN + 100)->bytes_received = 4096;
	link_of(DOCKER)->bytes_received = 8192;
	traffic_count(&facts.interfaces, network, &wanted, 3000);

	assert_has(section_words(SECTION_NETWORK, &facts), "192.0.2.99\neth0=no carrier\n");
	assert_has(section_words(SECTION_NETWORK, &facts), "eth99=↓2.0K ↑ 0B/s\n");
	assert_null(strstr(section_words(SECTION_NETWORK, &facts), "veth1"));
	assert_has(section_words(SECTION_SYSTEM, &facts), "Net=↓2.0K");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int test_address(void)
{
	static const struct CMUnitTest tests[] = {
		TEST(without_a_lease_there_is_none),
		TEST(a_stack_on_an_adapter_needs_no_gateway),
		TEST(the_cheapest_route_with_a_carrier_wins),
		TEST(a_vpn_with_the_default_route_is_passed_over),
		TEST(of_ipv6_the_lasting_global_one_is_shown),
		TEST(of_several_on_a_link_the_routes_own_is_shown),
		TEST(a_veth_counts_only_inside_a_container),
		TEST(the_owner_can_name_interfaces),
		TEST(every_interface_and_address_is_listed),
	};

	return cmocka_run_group_tests_name("address", tests, NULL, NULL);
}
