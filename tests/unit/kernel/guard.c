// SPDX-License-Identifier: GPL-2.0-only
/* The search for harmful Crystalfontz packets, against losing each byte and looking everywhere. */
#include "test.h"

#include "family/cfa/guard.h"

#define ROUNDS	3000

/* Two commands, what goes between them, and filler. */
struct wire {
	u8 bytes[6 * CFA_MAX_PACKET];
	size_t len;
};

static void add(struct wire *wire, const u8 *data, size_t len)
{
	memcpy(wire->bytes + wire->len, data, len);
	wire->len += len;
}

static void add_filler(struct wire *wire, size_t len)
{
	memset(wire->bytes + wire->len, CFA_FILLER, len);
	wire->len += len;
}

/* With any one of the first @losable bytes lost, is the user's flash written? */
static bool writes_flash(const struct wire *wire, size_t losable)
{
	for (size_t lost = 0; lost < losable; lost++) {
		struct wire rest = {};

		add(&rest, wire->bytes, lost);
		add(&rest, wire->bytes + lost + 1, wire->len - lost - 1);
		add_filler(&rest, CFA_MAX_PACKET);
		for (size_t at = 0; at < wire->len; at++)
			if (rest.bytes[at] == CFA_WRITE_FLASH && rest.bytes[at + 1] &&
			    smartlcd_cfa_packet_is_valid(rest.bytes + at, CFA_MAX_PACKET))
				return true;
	}
	return false;
}

static struct cfa_burst ping(const u8 *data, size_t len)
{
	struct cfa_burst burst = {};

	burst.head_len = smartlcd_cfa_packet_build(burst.head, CFA_PING, data, len);
	return burst;
}

static void a_packet_is_found_with_any_byte_put_into_it(void **state)
{
	for (int round = 0; round < ROUNDS; round++) {
		u8 data[CFA_MAX_DATA], payload[20];
		size_t at = below(60), size, extra;
		struct cfa_burst burst;

		memset(data, 0x80, sizeof(data));
		for (size_t i = 0; i < sizeof(payload); i++)
			payload[i] = below(256);
		size = smartlcd_cfa_packet_build(data + at, CFA_WRITE_FLASH, payload,
						 1 + below(sizeof(payload)));
		extra = at + below(size + 1);
		memmove(data + extra + 1, data + extra, at + size - extra);
		data[extra] = below(256);

		burst = ping(data, at + size + 1);
		assert_false(smartlcd_cfa_guard(&burst));
	}
}

/* The first ping starts a packet, and the second ends it if @polled bytes of filler go between. */
static void straddle(struct cfa_burst *first, struct cfa_burst *second, size_t polled)
{
	size_t rest = below(8), len = 2 + polled + CFA_HEAD + rest;
	u8 data[] = { below(256), CFA_WRITE_FLASH, len }, packet[CFA_MAX_PACKET];
	struct wire inside = {};

	*first = ping(data, sizeof(data));
	add(&inside, first->head + first->head_len - 2, 2);
	add_filler(&inside, polled);
	add(&inside, (u8[]){ CFA_PING, rest + 2 }, CFA_HEAD);
	add_filler(&inside, rest);
	smartlcd_cfa_packet_build(packet, CFA_WRITE_FLASH, inside.bytes, len);
	*second = ping(packet + CFA_HEAD + len - rest, rest + 2);
}

static bool is_harmful_with(const struct cfa_burst *first, size_t filler,
			    const struct cfa_burst *second)
{
	struct wire wire = {};

	add(&wire, first->head, first->head_len);
	add_filler(&wire, filler);
	add(&wire, second->head, second->head_len);
	return writes_flash(&wire, first->head_len);
}

static void the_next_command_completes_no_packet(void **state)
{
	for (int round = 0; round < ROUNDS; round++) {
		size_t polled = below(2) * below(100), gap;
		struct cfa_burst first, second;
		struct cfa_trail trail = {};

		straddle(&first, &second, polled);
		assert_true(is_harmful_with(&first, polled, &second));
		assert_true(smartlcd_cfa_guard(&first));

		smartlcd_cfa_trail_add(&trail, first.head, first.head_len);
		gap = smartlcd_cfa_gap(&trail, polled ? NULL : &second);
		assert_in_range(gap, polled + 1, CFA_MAX_PACKET);
		assert_false(is_harmful_with(&first, gap, &second));
	}
}

/* One write of the flash in 500 would otherwise be taken with a byte missing and filler added. */
static void filler_completes_no_damaged_command(void **state)
{
	unsigned int trailers = 0, refusals = 0;

	for (int round = 0; round < 10 * ROUNDS; round++) {
		struct cfa_burst burst = {};
		u8 data[CFA_MAX_DATA], damaged[CFA_MAX_PACKET + 1];

		for (size_t i = 0; i < sizeof(data); i++)
			data[i] = below(256);
		burst.head_len = smartlcd_cfa_packet_build(burst.head, CFA_WRITE_FLASH, data,
							   sizeof(data));
		refusals += !smartlcd_cfa_guard(&burst);
		if (burst.head_len == CFA_MAX_PACKET)
			continue;

		trailers++;
		for (size_t lost = CFA_HEAD; lost < CFA_HEAD + sizeof(data); lost++) {
			memcpy(damaged, burst.head, lost);
			memcpy(damaged + lost, burst.head + lost + 1, CFA_MAX_PACKET - lost);
			assert_false(smartlcd_cfa_packet_is_valid(damaged, CFA_MAX_PACKET));
		}
	}
	assert_in_range(trailers, 20, 100);
	assert_in_range(refusals, 0, 10);
}

/* So that any file can be cut into safe writes, and the watchdog is always fed. */
static void commands_of_one_free_byte_are_all_safe(void **state)
{
	for (unsigned int byte = 0; byte <= UINT8_MAX; byte++) {
		const u8 write[] = { CFA_FILE_WRITE, byte };
		struct cfa_burst burst = {};

		burst.head_len = smartlcd_cfa_packet_build(burst.head, CFA_FILE, write, 2);
		assert_true(smartlcd_cfa_guard(&burst));
		for (int command = 0; command <= CFA_LAST_GROUP; command++) {
			burst.head_len = smartlcd_cfa_packet_build(burst.head, command, write + 1, 1);
			assert_true(smartlcd_cfa_guard(&burst));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_packet_is_found_with_any_byte_put_into_it),
		cmocka_unit_test(the_next_command_completes_no_packet),
		cmocka_unit_test(filler_completes_no_damaged_command),
		cmocka_unit_test(commands_of_one_free_byte_are_all_safe),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
