// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "files-module.h"

enum { OPEN, SEEK, READ, WRITE, DELETE };
enum { NOT_FOUND = 10, CANNOT_WRITE = 13, ALREADY_OPEN = 15, NOT_OPEN = 17 };

struct reply {
	size_t size;
	int error;
	uint8_t data[124];
};

struct smartlcd_display *module;

static int open_or_close(uint8_t mode, struct reply *reply)
{
	uint32_t size;

	if (!!mode == module->open)
		return mode ? ALREADY_OPEN : NOT_OPEN;
	if (mode == 1 && !module->exists)
		return NOT_FOUND;
	if (mode == 2) {
		module->exists = true;
		module->size = 0;
		module->writes++;
	}
	module->open = mode;
	module->position = 0;
	size = htole32(module->size);
	memcpy(reply->data + 1, &size, sizeof(size));
	reply->size += sizeof(size);
	return 0;
}

static int execute(const uint8_t *packet, size_t size, struct reply *reply)
{
	*reply = (struct reply){ .data = { packet[1] }, .size = 1 };
	if (packet[1] == OPEN)
		return open_or_close(packet[2], reply);
	if (packet[1] == DELETE) {
		if (module->open || !module->exists)
			return module->open ? ALREADY_OPEN : NOT_FOUND;
		module->exists = false;
		return 0;
	}
	if (!module->open)
		return NOT_OPEN;
	if (packet[1] == SEEK) {
		module->position = packet[2] | packet[3] << 8;
		return 0;
	}
	if (packet[1] == READ) {
		size = MIN(packet[2], module->size - module->position);
		memcpy(reply->data + 1, module->data + module->position, size);
		reply->size += size;
		module->position += size;
		return 0;
	}
	if (module->position + size - 2 > module->capacity)
		return CANNOT_WRITE;
	memcpy(module->data + module->position, packet + 2, size - 2);
	module->position += size - 2;
	module->size = MAX(module->size, module->position);
	return 0;
}

/* Return how many replies the command leads to. */
static size_t deliver(const struct smartlcd_command *command, struct reply *replies)
{
	enum fault fault = ++module->commands == module->fault_at ? module->fault : FAULT_NONE;
	const uint8_t *packet = (const uint8_t *)(uintptr_t)command->data;

	if (fault == FAULT_KILL)
		_exit(0);
	module->unplugged |= fault == FAULT_UNPLUG;
	module->open &= fault != FAULT_RESTART;
	if (module->unplugged || fault == FAULT_LOSE_COMMAND)
		return 0;
	replies[0].error = execute(packet, command->data_size, replies);
	replies[1] = replies[0];
	if (fault == FAULT_DOUBLE_COMMAND)
		replies[1].error = execute(packet, command->data_size, replies + 1);
	if (fault == FAULT_DOUBLE_COMMAND || fault == FAULT_DOUBLE_REPLY)
		return 2;
	return fault != FAULT_LOSE_REPLY;
}

/* As in the driver, the whole batch is in flight, and replies are matched by order alone. */
int smartlcd_display_run(struct smartlcd_display *display, struct smartlcd_command *commands,
			 size_t count)
{
	struct reply replies[16];
	size_t replied = 0;
	int err = 0;

	for (size_t i = 0; i < count; i++)
		replied += deliver(&commands[i], replies + replied);
	for (size_t i = 0; i < count; i++) {
		if (i >= replied) {
			commands[i].status = display->unplugged ? -ENODEV : -ETIMEDOUT;
		} else {
			commands[i].status = replies[i].error ? -EIO : 0;
			commands[i].module_error = replies[i].error;
			commands[i].reply_length = replies[i].size;
			memcpy((void *)(uintptr_t)commands[i].reply, replies[i].data,
			       replies[i].size);
		}
		err = err ? err : commands[i].status;
	}
	return err ? slcd_fail(err, "failed") : 0;
}

void smartlcd_command_init(struct smartlcd_command *command, const void *data, size_t data_size,
			   void *reply, size_t reply_size)
{
	memset(command, 0, sizeof(*command));
	command->data = (uintptr_t)data;
	command->data_size = data_size;
	command->reply = (uintptr_t)reply;
	command->reply_size = reply_size;
}

const struct smartlcd_info *smartlcd_display_info(const struct smartlcd_display *display)
{
	static const struct smartlcd_info info = { .link_rate = 1000000, .max_batch = 4 };

	(void)display;
	return &info;
}

const struct smartlcd_entry *smartlcd_display_entry(const struct smartlcd_display *display)
{
	return (const struct smartlcd_entry *)display;
}

const char *smartlcd_entry_get(const struct smartlcd_entry *entry, enum smartlcd_field field)
{
	(void)entry;
	return field == SMARTLCD_FIELD_MODEL ? module->model : "lcd";
}

int smartlcd_display_claim(struct smartlcd_display *display, uint32_t claims)
{
	(void)claims;
	return display->unplugged ? -ENODEV : 0;
}

int smartlcd_display_release(struct smartlcd_display *display, uint32_t claims)
{
	(void)claims;
	display->open = false;
	return 0;
}
