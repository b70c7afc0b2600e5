// SPDX-License-Identifier: LGPL-2.1-or-later
/* The PD.Screen's flash commands. Those that are safe to repeat are repeated. */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "link.h"

#define ATTEMPTS 3
#define OK "ok\n"
#define STATUS_SIZE 3
#define CRC_SIZE 4
#define MAX_NAME 16
/* Of the commands that have a lasting effect. */
#define SHORTEST_NAME 6
/* An address and a size. */
#define RANGE_SIZE 8

#define FLASHINFO_SIZE 10
/* The sector before it is the user's own. */
#define MEDIA_START 0x1000
#define PROBE_SIZE 16
#define FLASH_TIMEOUT_MS 2000

enum { RECACHE_START = 2, RECACHE_RESULT = 3 };
#define RECACHE_SIZE 3
#define RECACHE_RUNNING 0xfff1
#define RECACHE_POLL_US 20000
#define RECACHE_TIMEOUT_MS 120000

static int garbled(void)
{
	return slcd_fail(-ETIMEDOUT, "the board's answers are garbled; check the cable");
}

static int run(struct pd_link *link, struct smartlcd_command *commands, size_t count,
	       uint32_t timeout_ms)
{
	int err;

	for (size_t i = 0; i < count; i++)
		commands[i].timeout_ms = timeout_ms;
	err = smartlcd_display_run(link->display, commands, count);
	if (err)
		return err == -ENODEV || commands[0].status == -ECANCELED ? err : -ETIMEDOUT;
	for (size_t i = 0; i < count; i++)
		if (commands[i].reply_length != commands[i].reply_size)
			return garbled();
	return 0;
}

/* Fill in @commands[0], and run them all. The driver switches the CRC off after each batch. */
static int run_with_crc(struct pd_link *link, struct smartlcd_command *commands, size_t count,
			uint32_t timeout_ms)
{
	static const char use_crc[] = "use_crc;\1";
	uint8_t status[STATUS_SIZE];
	int err;

	smartlcd_command_init(commands, use_crc, strlen(use_crc), status, sizeof(status));
	err = run(link, commands, count, timeout_ms);
	return err || !memcmp(status, OK, STATUS_SIZE) ? err : garbled();
}

static uint8_t *put_name(uint8_t *request, const char *name)
{
	return request + snprintf((char *)request, MAX_NAME, "%s;", name);
}

int pd_query(struct pd_link *link, const char *name, int option, uint8_t *reply, size_t size,
	     uint32_t timeout_ms)
{
	uint8_t request[MAX_NAME + 1], *end = put_name(request, name);
	struct smartlcd_command command;
	int err = -ETIMEDOUT;

	if (option >= 0)
		*end++ = option;
	for (int i = 0; i < ATTEMPTS && err == -ETIMEDOUT; i++) {
		smartlcd_command_init(&command, request, end - request, reply, size);
		err = run(link, &command, 1, timeout_ms);
		if (!err && reply[0] != size)
			err = garbled();
	}
	return err;
}

int pd_run_orders(struct pd_link *link, const struct pd_order *orders, size_t count,
		  uint32_t timeout_ms)
{
	uint8_t requests[PD_MAX_ORDERS][MAX_NAME + CRC_SIZE + sizeof(orders->arguments)];
	struct smartlcd_command commands[1 + PD_MAX_ORDERS];
	uint8_t statuses[PD_MAX_ORDERS][STATUS_SIZE];
	int err;

	for (size_t i = 0; i < count; i++) {
		const struct pd_order *order = &orders[i];
		uint8_t *end = put_name(requests[i], order->name);

		end = slcd_put_le(end, slcd_crc32(link->crc, order->arguments, order->size),
				  CRC_SIZE);
		end = mempcpy(end, order->arguments, order->size);
		smartlcd_command_init(&commands[1 + i], requests[i], end - requests[i], statuses[i],
				      STATUS_SIZE);
	}
	err = run_with_crc(link, commands, 1 + count, timeout_ms);
	for (size_t i = 0; !err && i < count; i++) {
		const uint8_t *status = statuses[i];

		/* A is a command that came incomplete, and B one with a wrong CRC. */
		if (status[0] == 'e' && status[1] && status[2] == '\n' && !strchr("AB", status[1]))
			return status[1];
		if (memcmp(status, OK, STATUS_SIZE) != 0)
			err = garbled();
	}
	return err;
}

static uint8_t *put_range(uint8_t *data, uint32_t address, size_t size)
{
	return slcd_put_le(slcd_put_le(data, address, 4), size, 4);
}

/*
 * A board that has lost a byte of the size takes the data for commands, CRC or not. So a
 * piece ends inside anything that looks like a command's name, on a whole word.
 */
static size_t piece_size(const uint8_t *data, size_t size)
{
	size_t letters = 0;

	size = MIN(size, PD_PIECE);
	for (size_t i = 0; i < size; i++) {
		if (data[i] == ';' && letters >= SHORTEST_NAME)
			return i - i % sizeof(uint32_t);
		letters = (data[i] >= 'a' && data[i] <= 'z') || data[i] == '_' ? letters + 1 : 0;
	}
	return size;
}

size_t pd_order_block(struct pd_order *order, const char *name, uint32_t address,
		      const uint8_t *data, size_t size)
{
	size = piece_size(data, size);
	order->name = name;
	order->size = RANGE_SIZE + size;
	memcpy(put_range(order->arguments, address, size), data, size);
	return size;
}

/* The board's CRC covers the request's range and then the data, so @block gets both. */
static int fetch(struct pd_link *link, const char *name, uint32_t address, size_t size,
		 uint8_t *block)
{
	uint8_t request[MAX_NAME + RANGE_SIZE];
	uint8_t *end = put_range(put_name(request, name), address, size);
	struct smartlcd_command commands[2];

	smartlcd_command_init(&commands[1], request, end - request, put_range(block, address, size),
			      size + CRC_SIZE);
	return run_with_crc(link, commands, ARRAY_SIZE(commands), FLASH_TIMEOUT_MS);
}

static bool intact(enum slcd_crc crc, const uint8_t *block, size_t size)
{
	return slcd_crc32(crc, block, RANGE_SIZE + size) ==
	       slcd_get_le(block + RANGE_SIZE + size, CRC_SIZE);
}

int pd_read_block(struct pd_link *link, const char *name, uint32_t address, void *data, size_t size)
{
	uint8_t block[RANGE_SIZE + PD_SECTOR + CRC_SIZE];
	int err = -ETIMEDOUT;

	for (int i = 0; i < ATTEMPTS && err == -ETIMEDOUT; i++) {
		err = fetch(link, name, address, size, block);
		if (!err && !intact(link->crc, block, size))
			err = garbled();
	}
	if (!err)
		memcpy(data, block + RANGE_SIZE, size);
	return err;
}

/* The datasheet says only "crc32". */
static int find_crc(struct pd_link *link)
{
	uint8_t block[RANGE_SIZE + PROBE_SIZE + CRC_SIZE];
	int err = -ETIMEDOUT;

	for (int i = 0; i < ATTEMPTS && err != -ENODEV; i++) {
		err = fetch(link, "rdsect", link->base, PROBE_SIZE, block);
		for (link->crc = 0; !err && link->crc < SLCD_CRC_KINDS; link->crc++)
			if (intact(link->crc, block, PROBE_SIZE))
				return 0;
	}
	return err ? err : slcd_fail(-EPROTO, "the board's CRC is of no known kind; %s",
				     "check the cable, or report this with 'smartlcdctl info'");
}

int pd_link_open(struct pd_link *link, struct smartlcd_display *display)
{
	uint8_t info[FLASHINFO_SIZE];
	uint32_t start, end;
	int err;

	link->display = display;
	err = pd_query(link, "flashinfo", -1, info, sizeof(info), 0);
	if (err)
		return err;
	start = slcd_get_le(info + 1, 4);
	end = slcd_get_le(info + 5, 4);
	link->base = MAX(start, MEDIA_START);
	if (link->base % PD_SECTOR || end < link->base || end - link->base < PD_SECTOR)
		return slcd_fail(-EPROTO, "the board reports no usable flash (%#x to %#x)", start,
				 end);
	link->capacity = (end - link->base) / PD_SECTOR * PD_SECTOR;
	return find_crc(link);
}

int pd_read_flash(void *context, uint64_t position, void *data, size_t size)
{
	struct pd_link *link = context;
	int err = 0;

	for (size_t done = 0; !err && done < size; done += PD_SECTOR)
		err = pd_read_block(link, "rdsect", link->base + position + done,
				    (uint8_t *)data + done, MIN(size - done, PD_SECTOR));
	return err;
}

static int write_pieces(struct pd_link *link, uint32_t address, const uint8_t *data, size_t size)
{
	struct pd_order orders[PD_MAX_ORDERS];
	size_t done = 0;
	int ret = 0;

	while (!ret && done < size) {
		size_t count = 0;

		while (done < size && count < PD_MAX_ORDERS)
			done += pd_order_block(&orders[count++], "wrsect", address + done,
					       data + done, size - done);
		ret = pd_run_orders(link, orders, count, FLASH_TIMEOUT_MS);
	}
	return ret;
}

int pd_write_sector(struct pd_link *link, uint64_t position, const uint8_t *data, size_t size)
{
	int ret = -ETIMEDOUT;

	/* The first piece erases the sector, so the pieces can be repeated only together. */
	for (int i = 0; i < ATTEMPTS && (ret > 0 || ret == -ETIMEDOUT); i++)
		ret = write_pieces(link, link->base + position, data, size);
	if (ret > 0)
		return slcd_fail(-EIO, "the board could not write its flash (error %c)", ret);
	return ret;
}

static int ask_recache(struct pd_link *link, int option)
{
	uint8_t reply[RECACHE_SIZE];
	int err = pd_query(link, "recache", option, reply, sizeof(reply), FLASH_TIMEOUT_MS);

	return err ? err : (int)slcd_get_le(reply + 1, 2);
}

int pd_recache(struct pd_link *link)
{
	/* The check runs in the background, so that the picture and touch carry on. */
	int64_t deadline = slcd_now_ms() + RECACHE_TIMEOUT_MS;
	int ret = ask_recache(link, RECACHE_START);

	if (ret && ret != RECACHE_RUNNING)
		return ret;
	while ((ret = ask_recache(link, RECACHE_RESULT)) == RECACHE_RUNNING) {
		if (slcd_now_ms() > deadline)
			return slcd_fail(-ETIMEDOUT, "the board's check does not end; restart it");
		usleep(RECACHE_POLL_US);
	}
	return ret;
}
