// SPDX-License-Identifier: GPL-2.0-only
/* Without CAP_SYS_ADMIN, no dangerous command reaches a Crystalfontz module. */
#include "family/cfa/packet.h"
#include "family/cfa/policy.h"
#include "rig.h"

/* What the driver itself keeps its interface's options at. */
#define DRIVER_OPTIONS	0x0f

/* A piece, and up to three places in it at which a packet gets its CRC. */
static size_t take_sealed(struct input *input, u8 *bytes)
{
	struct input piece = take_piece(input);

	memcpy(bytes, piece.data, piece.size);
	for (int seals = take(input) % 4; seals; seals--) {
		size_t at = take(input);

		if (at + FRAMING <= piece.size && at + FRAMING + bytes[at + 1] <= piece.size)
			seal_packet(bytes + at);
	}
	return piece.size;
}

/* The plain functions, against a search at every offset. */
static void cfa_policy(struct input *input)
{
	u8 command = take(input), wire[CFA_MAX_PACKET + UINT8_MAX + CFA_MAX_PACKET];
	u8 data[UINT8_MAX], *packet, *stream;
	size_t len = take_sealed(input, data), packet_len, stream_len, total;
	bool dangerous = false, any = false, found;

	packet_len = make_packet(wire, command, (struct input){ data, len });
	require(smartlcd_cfa_is_reserved(command, data, len) || !is_dangerous(command, data, len));
	require(!(smartlcd_cfa_claims_needed(command, data, len) & SMARTLCD_CLAIM_LINK));

	stream_len = take_sealed(input, wire + packet_len);
	total = packet_len + stream_len;
	memset(wire + total, CFA_FILLER, CFA_MAX_PACKET);
	for (size_t at = 1; at < total; at++) {
		if (!packet_at(wire + at, total + CFA_MAX_PACKET - at))
			continue;
		any = true;
		dangerous |= is_dangerous(wire[at], wire + at + CFA_HEAD, wire[at + 1]);
	}

	packet = exact_copy(wire, packet_len);
	stream = exact_copy(wire + packet_len, stream_len);
	found = smartlcd_cfa_hides_reserved(packet, packet_len, stream, stream_len);
	require(found ? any : !dangerous);
	free(packet);
	free(stream);
}

FUZZ_TARGET("cfa-policy", cfa_policy)

/* The CFA039A0 starts with the options in this file. */
static bool changes_settings(const char *name, const u8 *data, size_t len)
{
	char text[CFA_MAX_DATA + 1] = "";

	if (len < 2 || strcmp(lcd->model->name, "cfa039a0"))
		return false;
	memcpy(text, data + 1, len - 1);
	return strcasestr(text, "settings.ini") &&
	       ((!strcmp(name, "39/0") && data[1] > CFA_OPEN_READ) || !strcmp(name, "39/4") ||
		(!strcmp(name, "39/5") && data[1]));
}

static void watch(const char *name, const u8 *data, size_t len)
{
	unsigned long command = strtoul(name, NULL, 10);

	if (command == CFA_INTERFACE && len > 1 && data[0] == lcd->port.ops->type &&
	    data[1] == DRIVER_OPTIONS)
		return;
	require(!is_dangerous(command, data, len) && !changes_settings(name, data, len));
}

/* Whole batches, and what the simulator makes of their bytes. */
static void cfa_native(struct input *input)
{
	static const struct setup setups[] = {
		{ "cfa835", SMARTLCD_BUS_USB, "" },
		{ "cfa835", SMARTLCD_BUS_SERIAL, "image_ack=before" },
		{ "cfa039a0", SMARTLCD_BUS_USB, "" },
		{ "cfa039a0", SMARTLCD_BUS_SERIAL, "refuse=stream" },
	};
	struct batch batch = {};

	rig_start(&take_one_of(input, setups));
	module_watcher = watch;
	lcd->claims = lcd->info.claims;
	while (input->size) {
		struct smartlcd_command args = { .timeout_ms = 1 };
		u8 data[UINT8_MAX], stream[UINT8_MAX];

		args.data_size = take_sealed(input, data);
		args.stream_size = take_sealed(input, stream);
		batch_add(&batch, args, data, stream);
		if (take(input) % 2)
			batch_run(&batch);
	}
	batch_run(&batch);
	/* The driver's next commands may complete a packet that the program began. */
	lcd->model->family->restore(lcd);
	rig_check_idle();
	rig_stop();
}

FUZZ_TARGET("cfa-native", cfa_native)
