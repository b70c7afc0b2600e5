// SPDX-License-Identifier: GPL-2.0-only
/*
 * Firmware update. The datasheet does not say how a file carries its checksum.
 * Here a file is valid if every byte of it has been written, in order.
 */
#include <stdlib.h>
#include <string.h>

#include "pdscreen/pdscreen.h"

#define MAX_SIZE	(2 << 20)
#define MIN_SIZE	1024	/* a guess */
#define FACTORY_SIZE	400000
#define FACTORY_CRC	0x50445343

enum {
	UPLOAD_STARTED = BIT(0), BLOCKS_STARTED = BIT(1), VALIDATION_STARTED = BIT(2),
	VALIDATION_PASSED = BIT(3), VALIDATION_FAILED = BIT(4), SAME_FIRMWARE = BIT(5),
	FLASHING_STARTED = BIT(6), FLASHING_CHECKED = BIT(8), UPDATE_DONE = BIT(15),
};

enum { VALID, EMPTY = 2, CRC_FAILED = 4, TOO_SMALL, IDENTICAL = 7 };

void pd_firmware_init(struct pd *p)
{
	p->firmware.running_size = FACTORY_SIZE;
	p->firmware.running_crc = FACTORY_CRC;
}

static int prepare(struct pd *p, const struct pd_call *call)
{
	struct pd_firmware *f = &p->firmware;
	size_t size = (uint32_t)call->arg[0];

	if (size > MAX_SIZE || call->len > PD_MAX_COMMENT) {
		pd_refuse(p, call, "the limits are 2 MiB and a comment of 230 bytes");
		return PD_BOUNDS;
	}
	if (roundup(p->media_end, PD_SECTOR) + size > (size_t)p->config.flash_size)
		return PD_BOUNDS;
	f->data = sim_grow(f->data, size, 1);
	memset(f->data, 0xff, size);
	memcpy(f->comment, call->data, call->len);
	f->comment_len = call->len;
	f->size = size;
	f->written = 0;
	f->crc = UINT32_MAX;
	f->flags = UPLOAD_STARTED;
	p->s.exec_step = 0;
	sim_count(p->sim, "nv_writes", 1);
	return PD_OK;
}

static bool in_bounds(struct pd *p, const struct pd_call *call)
{
	size_t address = (uint32_t)call->arg[0], len = (uint32_t)call->arg[1];

	if (p->firmware.data && len <= PD_SECTOR && address + len <= p->firmware.size)
		return true;
	pd_refuse(p, call, "the block is outside what fwupd_prepare reserved");
	return false;
}

static int write_block(struct pd *p, const struct pd_call *call)
{
	struct pd_firmware *f = &p->firmware;
	size_t address = call->arg[0];

	if (!in_bounds(p, call))
		return PD_BOUNDS;
	/* A block may come again after its response was lost. */
	if (address > f->written) {
		pd_refuse(p, call, "blocks must come in order");
		return PD_BOUNDS;
	}
	for (size_t i = 0; i < call->len; i++)
		f->data[address + i] &= call->data[i];
	f->written = MAX(f->written, address + call->len);
	f->flags |= BLOCKS_STARTED;
	sim_count(p->sim, "nv_writes", 1);
	return PD_OK;
}

static int read_block(struct pd *p, const struct pd_call *call)
{
	if (!in_bounds(p, call))
		return PD_BOUNDS;
	return pd_reply_block(p, call, p->firmware.data + call->arg[0], call->arg[1]);
}

static uint8_t judge(struct pd *p)
{
	struct pd_firmware *f = &p->firmware;

	if (!f->data)
		return EMPTY;
	f->flags |= VALIDATION_STARTED;
	f->crc = pd_crc(p, f->data, f->size);
	if (f->size < MIN_SIZE || f->written < f->size || p->config.bad_firmware) {
		f->flags |= VALIDATION_FAILED;
		return f->size < MIN_SIZE ? TOO_SMALL : CRC_FAILED;
	}
	f->flags |= VALIDATION_PASSED;
	if (f->size != f->running_size || f->crc != f->running_crc)
		return VALID;
	f->flags |= SAME_FIRMWARE;
	return IDENTICAL;
}

static int validate(struct pd *p, const struct pd_call *call)
{
	uint8_t result = judge(p);

	return pd_reply_counted(p, call, &result, 1, true);
}

static int exec(struct pd *p, const struct pd_call *call)
{
	static const uint32_t keys[] = { 0x965adb24, 0x5a96bd42, 0x965ad24b };
	struct pd_firmware *f = &p->firmware;
	uint32_t key = call->arg[0];
	int step = key == keys[0] ? 0 : p->s.exec_step, result;

	p->s.exec_step = 0;
	if (key != keys[step])
		return pd_refuse(p, call, "the three keys must come in order");
	if (step + 1 < (int)ARRAY_SIZE(keys)) {
		p->s.exec_step = step + 1;
		return PD_OK;
	}
	result = judge(p);
	if (result != VALID && result != IDENTICAL)
		return '0' + result;
	f->running_size = f->size;
	f->running_crc = f->crc;
	f->flags |= FLASHING_STARTED | FLASHING_CHECKED | UPDATE_DONE;
	sim_count(p->sim, "firmware_updates", 1);
	sim_count(p->sim, "nv_writes", 1);
	sim_restart(p->sim);
	return PD_OK;
}

static int read_info(struct pd *p, const struct pd_call *call)
{
	enum { AT_SIZE, AT_CRC = 4, AT_LENGTH = 8, AT_COMMENT };
	const struct pd_firmware *f = &p->firmware;
	uint8_t reply[AT_COMMENT + PD_MAX_COMMENT + 2];

	put_le32(reply + AT_SIZE, f->size);
	put_le32(reply + AT_CRC, f->crc);
	reply[AT_LENGTH] = f->comment_len;
	memcpy(reply + AT_COMMENT, f->comment, f->comment_len);
	put_le16(reply + AT_COMMENT + f->comment_len, ~f->flags);
	return pd_reply_counted(p, call, reply, AT_COMMENT + f->comment_len + 2, true);
}

static int read_running(struct pd *p, const struct pd_call *call)
{
	uint8_t reply[8];

	put_le32(reply, p->firmware.running_crc);
	put_le32(reply + 4, p->firmware.running_size);
	return pd_reply_counted(p, call, reply, sizeof(reply), true);
}

const struct pd_command pd_firmware_commands[] = {
	{ "fwupd_prepare", "lb", CAN_FAIL | HAS_CRC | HAS_DATA, .run = prepare },
	{ "fwupd_wrblock", "ll", CAN_FAIL | HAS_CRC | HAS_DATA, .run = write_block },
	{ "fwupd_rdblock", "ll", 0, .run = read_block },
	{ "fwupd_validate", "", 0, .run = validate },
	{ "fwupd_exec", "l", CAN_FAIL | HAS_CRC, .run = exec },
	{ "fwupd_rinfo", "", 0, .run = read_info, .alias = "fwupd_rdinfo" },
	{ "tstfl_rdcurr", "", 0, .run = read_running, .alias = "tstfl_rdcrr" },
	{}
};
