// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding the harmful packets that a lost byte would bring to light.
 *
 * A module that meets a wrong CRC skips one byte and looks again. So after a loss it runs
 * any packet that starts inside the damaged command or its stream: one that was there
 * as data, one that the loss has closed up, or one that the next command completes.
 */
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "guard.h"

#define GUARD_ANY			U8_MAX
/* A packet and the byte that it may lose. */
#define GUARD_WINDOW			(CFA_MAX_PACKET + 1)
/* The type, the length and the subcommand, and a byte that may be lost among them. */
#define GUARD_TELLING			4
#define GUARD_TRAILERS			3

/* What saves, erases, restarts or switches. Any other length earns only an error. */
static const struct guard_rule {
	u8 command, subcommand, least, most;
} guard_rules[] = {
	{ CFA_WRITE_FLASH, GUARD_ANY, 1, CFA_MAX_DATA },
	{ CFA_SAVE_STATE, GUARD_ANY, 0, 0 },
	{ CFA_RESTART, GUARD_ANY, 3, 3 },
	{ CFA_ATX, GUARD_ANY, 1, 2 },
	{ CFA_WATCHDOG, GUARD_ANY, 1, 1 },
	{ CFA_INTERFACE, GUARD_ANY, 2, 4 },
	{ CFA_GPIO, GUARD_ANY, 2, 3 },
	{ CFA_FBSCAB, CFA_FBSCAB_POWER, 3, 12 },
	{ CFA_FBSCAB, CFA_FBSCAB_GPIO, 4, 5 },
	{ CFA_FBSCAB, CFA_FBSCAB_SEARCH, 1, 1 },
	{ CFA_FBSCAB, CFA_FBSCAB_AUTO, 4, 8 },
	{ CFA_FILE, CFA_FILE_OPEN, 3, CFA_MAX_DATA },
	{ CFA_FILE, CFA_FILE_WRITE, 2, CFA_MAX_DATA },
	{ CFA_FILE, CFA_FILE_DELETE, 2, CFA_MAX_DATA },
	{ CFA_FILE, CFA_FILE_COPY, 2, CFA_MAX_DATA },
	{ CFA_FILE, CFA_FILE_FORMAT, 2, 2 },
	{ CFA_GRAPHICS, CFA835_GRAPHICS_SCREENSHOT, 2, CFA_MAX_DATA },
};

/* The commands of those rules, since every pixel is looked up. */
#define GUARD_COMMANDS \
	(BIT_ULL(CFA_WRITE_FLASH) | BIT_ULL(CFA_SAVE_STATE) | BIT_ULL(CFA_RESTART) | \
	 BIT_ULL(CFA_ATX) | BIT_ULL(CFA_WATCHDOG) | BIT_ULL(CFA_INTERFACE) | BIT_ULL(CFA_GPIO) | \
	 BIT_ULL(CFA_FBSCAB) | BIT_ULL(CFA_FILE) | BIT_ULL(CFA_GRAPHICS))

/**
 * struct guard_search - a look for a harmful packet at one place
 * @window: the bytes from there on
 * @losable: how many of them may be the one that is lost
 * @past: a packet counts only if it takes more of them than this
 * @genuine: the packet that is there without a loss is meant
 * @blind: how the bytes go on is not known, so any CRC may come true
 */
struct guard_search {
	u8 window[GUARD_WINDOW];
	size_t losable, past;
	bool genuine, blind;
};

bool smartlcd_cfa_may_start_harm(u8 byte)
{
	return byte <= CFA_CODE_MASK && (GUARD_COMMANDS & BIT_ULL(byte));
}

/* Copy @len bytes from @at. Past the end there is filler. */
void smartlcd_cfa_burst_read(const struct cfa_burst *burst, size_t at, u8 *to, size_t len)
{
	for (; len--; at++) {
		if (at < burst->head_len)
			*to++ = burst->head[at];
		else if (at - burst->head_len < burst->stream_len)
			*to++ = burst->stream[at - burst->head_len];
		else
			*to++ = CFA_FILLER;
	}
}

static bool guard_is_harmful(const u8 *packet)
{
	const struct guard_rule *rule;

	for (rule = guard_rules; rule < guard_rules + ARRAY_SIZE(guard_rules); rule++)
		if (packet[0] == rule->command && packet[1] >= rule->least &&
		    packet[1] <= rule->most &&
		    (rule->subcommand == GUARD_ANY || packet[CFA_HEAD] == rule->subcommand))
			return true;
	return false;
}

/* Returns the bytes that @packet takes of the window, @lost included, or 0 if it is no threat. */
static size_t guard_judge(const struct guard_search *search, const u8 *packet, bool lost)
{
	size_t taken = packet[1] + CFA_FRAMING + lost;

	if (taken <= search->past || !guard_is_harmful(packet))
		return 0;
	return search->blind || smartlcd_cfa_packet_is_valid(packet, CFA_MAX_PACKET) ? taken : 0;
}

/* Returns how far the longest harmful packet reaches, or 0 if there is none. */
static size_t guard_find(const struct guard_search *search)
{
	const u8 *window = search->window;
	size_t lost, reach = search->genuine ? 0 : guard_judge(search, window, false);
	u8 packet[CFA_MAX_PACKET];

	memcpy(packet, window + 1, sizeof(packet));
	for (lost = 1; lost < min_t(size_t, search->losable, CFA_MAX_PACKET); lost++) {
		size_t size;

		packet[lost - 1] = window[lost - 1];
		size = packet[1] + CFA_FRAMING;
		if (lost > GUARD_TELLING && (lost >= size || !guard_is_harmful(packet)))
			break;
		/* A loss that the same byte makes good leaves the packet that was there anyway. */
		if (size <= CFA_MAX_PACKET && (search->blind || memcmp(packet, window, size)))
			reach = max(reach, guard_judge(search, packet, true));
	}
	return reach;
}

/* Only a loss in the packet lets a module look at the bytes before that loss. */
static bool guard_hides_harm(const struct cfa_burst *burst)
{
	size_t at, packet_len = burst->head[1] + CFA_FRAMING;
	struct guard_search search = {};

	for (at = 0; at < burst->head_len + burst->stream_len; at++) {
		smartlcd_cfa_burst_read(burst, at, search.window, 1);
		if (!smartlcd_cfa_may_start_harm(search.window[0]))
			continue;

		smartlcd_cfa_burst_read(burst, at, search.window, GUARD_WINDOW);
		search.losable = at < packet_len ? packet_len - at : 0;
		search.genuine = !at;
		if (guard_find(&search))
			return true;
	}
	return false;
}

/**
 * smartlcd_cfa_guard() - make a command safe to send, with filler behind it
 * @burst: the command. If filler would complete a harmful packet, it gets another last byte.
 *
 * Return: whether no single lost byte can make a module find a harmful packet in it.
 */
bool smartlcd_cfa_guard(struct cfa_burst *burst)
{
	size_t end = burst->head_len;
	unsigned int tried = 0;

	while (guard_hides_harm(burst)) {
		if (burst->stream_len || ++tried == GUARD_TRAILERS)
			return false;
		burst->head[end] = CFA_FILLER - tried;
		burst->head_len = end + 1;
	}
	return true;
}

/**
 * smartlcd_cfa_gap() - keep a command from completing a harmful packet that began before it
 * @trail: what was sent before
 * @next: the command; NULL if filler of unknown length may come in between
 *
 * Return: how much filler must be sent first, at most %CFA_MAX_PACKET.
 */
size_t smartlcd_cfa_gap(const struct cfa_trail *trail, const struct cfa_burst *next)
{
	static const struct cfa_burst nothing;
	struct guard_search search = { .blind = !next };
	size_t left, gap = next ? 0 : GUARD_TELLING;

	for (left = sizeof(trail->bytes); left; left--) {
		const u8 *start = trail->bytes + sizeof(trail->bytes) - left;
		size_t reach;

		if (!smartlcd_cfa_may_start_harm(*start))
			continue;

		memcpy(search.window, start, left);
		smartlcd_cfa_burst_read(next ?: &nothing, 0, search.window + left,
					GUARD_WINDOW - left);
		search.losable = left;
		search.past = left;
		reach = guard_find(&search);
		/* A shorter gap would move @next, which might complete another. */
		if (reach && next)
			return CFA_MAX_PACKET;
		if (reach)
			gap = max(gap, reach - left);
	}
	return gap;
}

void smartlcd_cfa_trail_add(struct cfa_trail *trail, const u8 *data, size_t len)
{
	size_t count = min(len, sizeof(trail->bytes)), kept = sizeof(trail->bytes) - count;

	if (!count)
		return;
	memmove(trail->bytes, trail->bytes + count, kept);
	memcpy(trail->bytes + kept, data + len - count, count);
}
