// SPDX-License-Identifier: LGPL-2.1-or-later
/* Messages to bytes and back. No I/O, so that it can be fuzzed. */
#include <endian.h>
#include <string.h>

#include "protocol.h"

static const char magic[] = { 'S', 'L', 'C', 'D' };

struct header {
	char magic[sizeof(magic)];
	uint16_t version;
	uint16_t type;
	uint32_t code;
	uint64_t value;
	uint64_t total;
} __attribute__((__packed__));

_Static_assert(sizeof(struct header) == PROTOCOL_HEADER_SIZE, "the header is fixed");

int message_format(const struct message *message, uint8_t *buffer)
{
	const char *strings[] = { message->display, message->name, message->text };
	struct header header = {
		.version = htole16(PROTOCOL_VERSION),
		.type = htole16(message->type),
		.code = htole32(message->code),
		.value = htole64(message->value),
		.total = htole64(message->total),
	};
	size_t size = sizeof(header);

	memcpy(header.magic, magic, sizeof(magic));
	memcpy(buffer, &header, size);
	for (size_t i = 0; i < ARRAY_SIZE(strings); i++) {
		const char *string = strings[i] ? strings[i] : "";
		size_t length = strlen(string) + 1;

		if (length > PROTOCOL_MAX_SIZE - size)
			return slcd_fail(-ENAMETOOLONG, "%.200s...: the name is too long", string);
		memcpy(buffer + size, string, length);
		size += length;
	}
	return (int)size;
}

int message_parse(struct message *message, const uint8_t *buffer, size_t size)
{
	const char **strings[] = { &message->display, &message->name, &message->text };
	struct header header;
	size_t used = sizeof(header);

	if (size < used || size > PROTOCOL_MAX_SIZE || memcmp(buffer, magic, sizeof(magic)) != 0)
		return slcd_fail(-EBADMSG, "this is not a smartlcd message");
	memcpy(&header, buffer, used);
	if (le16toh(header.version) != PROTOCOL_VERSION)
		return slcd_fail(-EPROTONOSUPPORT, "protocol version %u is not known; %s",
				 le16toh(header.version), "restart smartlcdd after an upgrade");
	message->type = le16toh(header.type);
	message->code = (int32_t)le32toh(header.code);
	message->value = le64toh(header.value);
	message->total = le64toh(header.total);

	for (size_t i = 0; i < ARRAY_SIZE(strings); i++) {
		const uint8_t *end = memchr(buffer + used, '\0', size - used);

		if (!end)
			return slcd_fail(-EBADMSG, "the message is cut short");
		*strings[i] = (const char *)buffer + used;
		used = end + 1 - buffer;
	}
	return used == size ? 0 : slcd_fail(-EBADMSG, "the message has extra bytes");
}
