// SPDX-License-Identifier: GPL-2.0-only
/*
 * In place of the driver: a module whose replies are the fuzzer's.
 * Random bytes pass no checksum, so a reply can be made sound before it is spoilt.
 */
#include <string.h>
#include <sys/param.h>
#include <zlib.h>

#include "common/crc.h"
#include "host.h"

#define MEMORY_SIZE	32768

#define XMODEM_HEAD	3
#define XMODEM_DATA	128
#define XMODEM_BLOCK	(XMODEM_HEAD + XMODEM_DATA + 2)
#define PD_READ		"rdsect;"
#define PD_RANGE	8
#define PD_CRC		4
#define PD_MEDIA	0x1000

enum { CFA_OPEN, CFA_SEEK, CFA_READ };

/* Each command takes one of these from the input, and but for the first two, a piece. */
enum answer { ANSWER_TIMEOUT, ANSWER_ERROR, ANSWER_RAW, ANSWER_SPOILT, ANSWER_SOUND };

struct exchange {
	const uint8_t *data;
	uint8_t *reply;
	size_t data_size, length;
};

struct model {
	const char *name, *bus, *version, *file;
	void (*make_sound)(struct exchange *exchange);
	/* Note the content of a reply that the library may believe. */
	void (*record)(const struct exchange *exchange);
};

static struct module {
	const struct model *model;
	struct input *input;
	/* What a PD.Screen's media starts with. */
	struct input flash;
	size_t position;
	uint8_t block, sent[MEMORY_SIZE];
} module;

static void note(size_t position, const uint8_t *data, size_t size)
{
	if (position < MEMORY_SIZE)
		memcpy(module.sent + position, data, MIN(size, MEMORY_SIZE - position));
}

static void cfa_make_sound(struct exchange *exchange)
{
	exchange->reply[0] = exchange->data[1];
	if (exchange->data[1] == CFA_READ)
		exchange->length = 1 + exchange->data[2];
	exchange->length = MAX(exchange->length, 1);
}

static void cfa_record(const struct exchange *exchange)
{
	if (exchange->data[1] == CFA_OPEN) {
		module.position = 0;
	} else if (exchange->data[1] == CFA_SEEK) {
		module.position = slcd_get_le(exchange->data + 2, 4);
	} else if (exchange->data[1] == CFA_READ && exchange->length) {
		note(module.position, exchange->reply + 1, exchange->length - 1);
		module.position += exchange->length - 1;
	}
}

static void glk_make_sound(struct exchange *exchange)
{
	uint8_t *block = exchange->reply;
	uint16_t crc;

	if (exchange->length != XMODEM_BLOCK)
		return;
	crc = slcd_crc16_xmodem(block + XMODEM_HEAD, XMODEM_DATA);
	module.block = exchange->data_size && *exchange->data == 'C' ? 1 : module.block + 1;
	block[0] = 1;
	block[1] = module.block;
	block[2] = ~module.block;
	block[XMODEM_BLOCK - 2] = crc >> 8;
	block[XMODEM_BLOCK - 1] = crc;
}

static void glk_record(const struct exchange *exchange)
{
	const uint8_t *block = exchange->reply;

	if (exchange->length == XMODEM_BLOCK &&
	    !slcd_crc16_xmodem(block + XMODEM_HEAD, XMODEM_BLOCK - XMODEM_HEAD))
		note((size_t)(block[1] - 1) * XMODEM_DATA, block + XMODEM_HEAD, XMODEM_DATA);
}

static const uint8_t *pd_range(const struct exchange *exchange)
{
	return exchange->data_size == strlen(PD_READ) + PD_RANGE &&
	       !memcmp(exchange->data, PD_READ, strlen(PD_READ)) ?
	       exchange->data + strlen(PD_READ) : NULL;
}

static void pd_make_sound(struct exchange *exchange)
{
	const uint8_t *range = pd_range(exchange);
	size_t size = exchange->length - PD_CRC, at;

	if (!range) {
		if (exchange->length == strlen("ok\n") && !*exchange->reply)
			memcpy(exchange->reply, "ok\n", exchange->length);
		return;
	}
	at = slcd_get_le(range, 4) - PD_MEDIA;
	memset(exchange->reply, 0xff, size);
	if (at < module.flash.size)
		memcpy(exchange->reply, module.flash.data + at, MIN(size, module.flash.size - at));
	slcd_put_le(exchange->reply + size,
		    crc32(crc32(0, range, PD_RANGE), exchange->reply, size), PD_CRC);
}

static void pd_record(const struct exchange *exchange)
{
	const uint8_t *range = pd_range(exchange);
	size_t size = exchange->length - PD_CRC;

	for (enum slcd_crc kind = 0; range && kind < SLCD_CRC_KINDS; kind++)
		if (slcd_crc32_add(kind, slcd_crc32(kind, range, PD_RANGE), exchange->reply, size) ==
		    slcd_get_le(exchange->reply + size, PD_CRC))
			note(slcd_get_le(range, 4) % MEMORY_SIZE, exchange->reply, size);
}

/* The GLK's older protocols have no checksums, so nothing is recorded. */
static const struct model models[] = {
	{ "cfa835", "usb", "", "a.bmp", cfa_make_sound, cfa_record },
	{ "cfa039a0", "usb", "", "a.png", cfa_make_sound, cfa_record },
	{ "pdscreen", "serial", "", "0", pd_make_sound, pd_record },
	{ "glk", "serial", "type=72,fw=8.6", "bitmap/1", glk_make_sound, glk_record },
	{ "glk", "serial", "type=72,fw=8.0", "bitmap/1", glk_make_sound, NULL },
	{ "glk", "i2c", "type=72,fw=8.4", "9slice/1", glk_make_sound, NULL },
};

static int answer(struct smartlcd_command *command)
{
	struct exchange exchange = {
		.data = (const uint8_t *)(uintptr_t)command->data,
		.data_size = command->data_size,
		.reply = (uint8_t *)(uintptr_t)command->reply,
		.length = command->reply_size,
	};
	bool has_packets = module.model->make_sound == cfa_make_sound;
	struct input *input = module.input, piece;
	enum answer kind;

	if (!exchange.length)
		return 0;
	if (!input->size)
		return -ENODEV;
	kind = take(input);
	if (kind == ANSWER_TIMEOUT)
		return -ETIMEDOUT;
	if (kind == ANSWER_ERROR) {
		command->module_error = has_packets ? take(input) : 0;
		return -EIO;
	}

	piece = take_piece(input);
	if (has_packets)
		exchange.length = MIN(exchange.length, piece.size);
	take_bytes(&piece, exchange.reply, command->reply_size);
	if (kind != ANSWER_RAW)
		module.model->make_sound(&exchange);
	if (kind == ANSWER_SPOILT && exchange.length)
		exchange.reply[take(input) % exchange.length] ^= 1;
	if (module.model->record)
		module.model->record(&exchange);
	command->reply_length = exchange.length;
	return 0;
}

int __wrap_ioctl(int fd, unsigned long request, void *argument)
{
	const struct smartlcd_batch *batch = argument;
	struct smartlcd_info *info = argument;

	(void)fd;
	if (request == SMARTLCD_IOC_INFO) {
		*info = (struct smartlcd_info){ .max_batch = 4 };
		slcd_copy_string(info->model, sizeof(info->model), module.model->name);
		slcd_copy_string(info->bus, sizeof(info->bus), module.model->bus);
		slcd_copy_string(info->version, sizeof(info->version), module.model->version);
	} else if (request == SMARTLCD_IOC_RUN) {
		struct smartlcd_command *commands = (void *)(uintptr_t)batch->commands;

		for (size_t i = 0; i < batch->count; i++)
			commands[i].status = i && commands[i - 1].status ? -ECANCELED :
									   answer(&commands[i]);
	}
	return 0;
}

void display_plug(struct input *input)
{
	module = (struct module){ .model = &take_one_of(input, models), .input = input };
	if (module.model->make_sound == pd_make_sound)
		module.flash = take_piece(input);
}

const char *display_file_name(void)
{
	return module.model->file;
}

bool display_has_sent(const void *data, size_t size)
{
	return !module.model->record || memmem(module.sent, sizeof(module.sent), data, size);
}

const char *display_model(void)
{
	return module.model->name;
}
