// SPDX-License-Identifier: GPL-2.0-only
/* Uploads and downloads, by the echo protocol and by XModem. */
#include <stdlib.h>
#include <string.h>

#include "glk/glk.h"

#define WHOLE		(-1)	/* as a type: the file system */
#define XMODEM_MAGIC	"\x85\x06\x30"
#define BLOCK_DATA	128
#define IMAGE_PADDING	256
#define CRC_POLYNOMIAL	0x1021

enum { CONFIRM = 1, DECLINE = 8 };
enum { SOH = 1, EOT = 4, ACK = 6, NAK = 21, READY = 'C' };
enum { AT_NUMBER = 1, AT_INVERSE, AT_DATA, AT_CRC = AT_DATA + BLOCK_DATA, BLOCK_SIZE = AT_CRC + 2 };

void glk_transfer_end(struct glk *g)
{
	free(g->s.transfer.file.data);
	g->s.transfer = (struct glk_transfer){};
}

static void expect(struct glk *g, void (*take)(struct glk *g, uint8_t byte))
{
	g->s.transfer.take = take;
	g->s.transfer.deadline_ms = sim_deadline_ms(g->sim, g->config.upload_timeout_ms);
}

void glk_transfer_byte(struct glk *g, uint8_t byte)
{
	expect(g, g->s.transfer.take);
	g->s.transfer.take(g, byte);
}

void glk_transfer_tick(struct glk *g)
{
	if (!g->s.transfer.take || sim_now_ms(g->sim) < g->s.transfer.deadline_ms)
		return;
	sim_count(g->sim, "stream_timeouts", 1);
	glk_transfer_end(g);
	g->announce_reset = true;
	sim_restart(g->sim);
}

/* The host sent @byte, not the one that goes on. Zeros are how it runs out a transfer. */
static void abandon(struct glk *g, uint8_t byte, uint8_t refusal)
{
	if (byte && byte != refusal)
		sim_violation(g->sim, "transfer", "byte %#x is out of place after %zu bytes", byte,
			      g->s.transfer.done);
	sim_count(g->sim, "aborted_transfers", 1);
	glk_transfer_end(g);
}

static bool begin_upload(struct glk *g, int type, int id, size_t size)
{
	if (glk_files_locked(g) ||
	    (type == WHOLE ? size > (size_t)g->config.flash_size : !glk_fits(g, type, id, size)))
		return false;
	g->s.transfer = (struct glk_transfer){
		.type = type, .id = id, .file = { sim_alloc(roundup(size, IMAGE_PADDING)), size },
		.padded = type == WHOLE ? roundup(size, IMAGE_PADDING) : roundup(size, BLOCK_DATA),
	};
	sim_count(g->sim, "nv_writes", 1);
	if (g->config.abort_loses_file && type == WHOLE)
		glk_unpack_image(g, (struct glk_file){});
	else if (g->config.abort_loses_file)
		glk_remove(g, type, id);
	return true;
}

static void finish_upload(struct glk *g)
{
	struct glk_transfer *t = &g->s.transfer;

	if (t->type == WHOLE)
		glk_unpack_image(g, t->file);
	else
		glk_store(g, t->type, t->id, t->file);
	glk_transfer_end(g);
}

static void take_data(struct glk *g, uint8_t byte);

static void await_data(struct glk *g)
{
	if (g->s.transfer.done == g->s.transfer.file.size)
		finish_upload(g);
	else
		expect(g, take_data);
}

static void take_confirmation(struct glk *g, uint8_t byte)
{
	if (byte == CONFIRM)
		await_data(g);
	else
		abandon(g, byte, DECLINE);
}

static void take_data(struct glk *g, uint8_t byte)
{
	if (!sim_command(g->sim, "byte"))
		return;
	g->s.transfer.file.data[g->s.transfer.done++] = byte;
	glk_reply_byte(g, byte);
	expect(g, take_confirmation);
}

static bool upload(struct glk *g, const struct glk_call *call)
{
	bool ok = begin_upload(g, call->command->value, call->arg[0], call->arg[call->count - 1]);

	glk_reply_byte(g, ok ? CONFIRM : DECLINE);
	if (ok)
		await_data(g);
	return ok;
}

static struct glk_file fetch(struct glk *g, int type, int id)
{
	return type == WHOLE ? glk_pack_image(g) : glk_load(g, type, id);
}

static void take_echo(struct glk *g, uint8_t byte)
{
	struct glk_transfer *t = &g->s.transfer;

	if (!sim_command(g->sim, "byte"))
		return;
	if (byte != t->file.data[t->done++]) {
		glk_reply_byte(g, DECLINE);
		abandon(g, 0, 0);
	} else if (t->done < t->file.size) {
		glk_reply(g, (uint8_t[]){ CONFIRM, t->file.data[t->done] }, 2);
	} else {
		glk_reply_byte(g, CONFIRM);
		glk_transfer_end(g);
	}
}

static void take_size_confirmation(struct glk *g, uint8_t byte)
{
	if (byte != CONFIRM) {
		abandon(g, byte, DECLINE);
		return;
	}
	glk_reply_byte(g, g->s.transfer.file.data[0]);
	expect(g, take_echo);
}

static bool download(struct glk *g, const struct glk_call *call)
{
	struct glk_file file = fetch(g, call->count ? call->arg[0] : WHOLE, call->arg[1]);
	size_t at_once = g->config.download ? 0 : file.size;
	uint8_t *reply = sim_alloc(4 + at_once);

	put_le32(reply, file.size);
	if (at_once)
		memcpy(reply + 4, file.data, at_once);
	glk_reply(g, reply, 4 + at_once);
	free(reply);
	g->s.transfer = (struct glk_transfer){ .file = file };
	if (at_once < file.size)
		expect(g, take_size_confirmation);
	else
		glk_transfer_end(g);
	return true;
}

static unsigned int block_crc(const uint8_t *block)
{
	uint16_t crc = 0;

	for (int i = 0; i < BLOCK_DATA; i++) {
		crc ^= block[AT_DATA + i] << 8;
		for (int bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0);
	}
	return crc;
}

static uint8_t block_number(const struct glk_transfer *t)
{
	return t->done / BLOCK_DATA + 1;
}

static bool accept_block(struct glk *g)
{
	struct glk_transfer *t = &g->s.transfer;
	const uint8_t *block = t->block;

	if (block[AT_NUMBER] + block[AT_INVERSE] != UINT8_MAX ||
	    block_crc(block) != (block[AT_CRC] * 256U | block[AT_CRC + 1])) {
		sim_count(g->sim, "crc_errors", 1);
		return false;
	}
	if (block[AT_NUMBER] != block_number(t) || t->done == t->padded) {
		sim_violation(g->sim, "transfer", "block %d came after %zu of %zu bytes",
			      block[AT_NUMBER], t->done, t->padded);
		return false;
	}
	memcpy(t->file.data + t->done, block + AT_DATA, BLOCK_DATA);
	t->done += BLOCK_DATA;
	return true;
}

static void take_block(struct glk *g, uint8_t byte)
{
	struct glk_transfer *t = &g->s.transfer;
	bool ok;

	if (t->block_len || byte == SOH) {
		t->block[t->block_len++] = byte;
		if (t->block_len < BLOCK_SIZE)
			return;
		t->block_len = 0;
		if (!sim_command(g->sim, "block"))
			return;
		ok = accept_block(g);
		glk_reply_byte(g, ok ? ACK : NAK);
		if (!ok)
			abandon(g, 0, 0);
	} else if (sim_command(g->sim, "eot")) {
		ok = byte == EOT && t->done == t->padded;
		glk_reply_byte(g, ok ? ACK : NAK);
		if (ok)
			finish_upload(g);
		else
			abandon(g, byte == EOT ? 0 : byte, NAK);
	}
}

static bool xmodem_upload(struct glk *g, const struct glk_call *call)
{
	bool ok = begin_upload(g, call->count > 1 ? call->arg[1] : WHOLE, call->arg[0],
			       call->arg[call->count - 1]);

	glk_reply_byte(g, ok ? READY : NAK);
	if (ok)
		expect(g, take_block);
	return ok;
}

static void take_last_ack(struct glk *g, uint8_t byte)
{
	if (byte == ACK)
		glk_transfer_end(g);
	else
		abandon(g, byte, NAK);
}

static void take_request(struct glk *g, uint8_t byte)
{
	struct glk_transfer *t = &g->s.transfer;
	uint8_t block[BLOCK_SIZE] = { SOH, block_number(t), ~block_number(t) };

	if (byte != (t->done ? ACK : READY)) {
		abandon(g, byte, NAK);
		return;
	}
	if (!sim_command(g->sim, t->done < t->padded ? "block" : "eot"))
		return;
	if (t->done == t->padded) {
		glk_reply_byte(g, EOT);
		expect(g, take_last_ack);
		return;
	}
	memset(block + AT_DATA, UINT8_MAX, BLOCK_DATA);
	if (t->done < t->file.size)
		memcpy(block + AT_DATA, t->file.data + t->done,
		       MIN(t->file.size - t->done, BLOCK_DATA));
	block[AT_CRC] = block_crc(block) >> 8;
	block[AT_CRC + 1] = block_crc(block);
	t->done += BLOCK_DATA;
	glk_reply(g, block, sizeof(block));
}

static bool xmodem_download(struct glk *g, const struct glk_call *call)
{
	struct glk_file file = fetch(g, call->count ? call->arg[1] : WHOLE, call->arg[0]);
	size_t unit = call->count ? BLOCK_DATA : IMAGE_PADDING;
	uint8_t size[4];

	if (!file.data) {
		glk_reply_byte(g, NAK);
		return false;
	}
	g->s.transfer = (struct glk_transfer){ .file = file, .padded = roundup(file.size, unit) };
	put_le32(size, file.size);
	glk_reply(g, size, sizeof(size));
	expect(g, take_request);
	return true;
}

#define TRANSFER (QUERY | NO_SCRIPT)

const struct glk_command glk_transfer_commands[] = {
	{ 36, V8_0, "iz", TRANSFER, .run = upload, .value = FILE_FONT },
	{ 94, V8_0, "iz", TRANSFER, .run = upload, .value = FILE_BITMAP },
	{ 92, V8_3, "iz", TRANSFER, .run = upload, .suffix = "\x02", .value = FILE_SCRIPT },
	{ 92, V8_3, "iz", TRANSFER, .run = upload, .suffix = "\x03", .value = FILE_SLICE },
	{ 92, V8_3, "iz", TRANSFER, .run = upload, .suffix = "\x04", .value = FILE_ANIMATION },
	{ 92, V8_3, "iz", TRANSFER, .run = upload, .suffix = "\x05", .value = FILE_BITMAP_MASK },
	{ 92, V8_3, "iz", TRANSFER, .run = upload, .suffix = "\x06", .value = FILE_SLICE_MASK },
	{ 176, V8_0, "l", TRANSFER, .run = upload, .value = WHOLE },
	{ 48, V8_0, "", TRANSFER, .run = download },
	{ 178, V8_0, "ti", TRANSFER, .run = download },
	{ 219, V8_1, "l", TRANSFER, .run = xmodem_upload, .suffix = XMODEM_MAGIC },
	{ 220, V8_3, "itl", TRANSFER, .run = xmodem_upload, .suffix = XMODEM_MAGIC },
	{ 222, V8_3, "", TRANSFER, .run = xmodem_download, .suffix = XMODEM_MAGIC },
	{ 221, V8_3, "it", TRANSFER, .run = xmodem_download, .suffix = XMODEM_MAGIC },
	{}
};
