// SPDX-License-Identifier: GPL-2.0-only
/*
 * NOR flash: erasing sets a sector's bits and writing only clears them. It is
 * the host's file flash.bin, and whatever lies past that file's end is erased.
 */
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "pdscreen/pdscreen.h"

#define ERASED		0xff
#define FLASH_ID	0xef18
#define SECTOR_TEST_MS	220	/* 8192 sectors in 30 minutes */
#define RECACHE_BUSY	0xfff1

/* The value of a command. */
enum { ERASES = 1, USER_AREA = 2 };
enum { RECACHE_HEADER, RECACHE_CHECK, RECACHE_START, RECACHE_POLL };

bool pd_flash_open(struct pd *p)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/flash.bin", sim_storage(p->sim));
	p->flash_fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
	if (p->flash_fd < 0)
		warn("cannot open %s", path);
	return p->flash_fd >= 0;
}

void pd_flash_read(struct pd *p, size_t address, uint8_t *data, size_t len)
{
	memset(data, ERASED, len);
	if (pread(p->flash_fd, data, len, (off_t)address) < 0)
		err(1, "cannot read flash.bin");
}

static void put(struct pd *p, size_t address, const uint8_t *data, size_t len)
{
	if (pwrite(p->flash_fd, data, len, (off_t)address) != (ssize_t)len)
		err(1, "cannot write flash.bin");
}

static void blank(struct pd *p, size_t from, size_t to)
{
	uint8_t sector[PD_SECTOR];

	memset(sector, ERASED, sizeof(sector));
	for (; from < to; from += sizeof(sector))
		put(p, from, sector, MIN(to - from, sizeof(sector)));
}

static size_t file_size(struct pd *p)
{
	return lseek(p->flash_fd, 0, SEEK_END);
}

static void changed(struct pd *p, size_t end)
{
	sim_count(p->sim, "nv_writes", 1);
	p->s.media_stale |= end > PD_SECTOR;
}

/* Takes every sector that the range touches. */
static void erase(struct pd *p, size_t address, size_t len)
{
	size_t from = address - address % PD_SECTOR, to = roundup(address + len, PD_SECTOR);
	size_t size = file_size(p);

	blank(p, from, MIN(to, size));
	sim_count(p->sim, "erased_sectors", (int64_t)(to - from) / PD_SECTOR);
}

static void program(struct pd *p, size_t address, const uint8_t *data, size_t len)
{
	uint8_t cells[PD_SECTOR];

	pd_flash_read(p, address, cells, len);
	for (size_t i = 0; i < len; i++)
		cells[i] &= data[i];
	sim_count(p->sim, "unerased_writes", !!memcmp(cells, data, len));
	blank(p, file_size(p), address);
	put(p, address, cells, len);
}

static bool in_bounds(struct pd *p, const struct pd_call *call, size_t max_len)
{
	size_t address = (uint32_t)call->arg[0], len = (uint32_t)call->arg[1];
	size_t start = p->config.flash_start, end = p->config.flash_size;

	if (call->command->value & USER_AREA ? len && address + len <= PD_SECTOR :
	    address >= start && address + len <= end && len <= max_len)
		return true;
	sim_violation(p->sim, "argument", "%s: %zu bytes at %#zx are out of bounds",
		      call->command->name, len, address);
	return false;
}

static int write_flash(struct pd *p, const struct pd_call *call)
{
	size_t address = call->arg[0];

	if (!in_bounds(p, call, PD_SECTOR))
		return PD_BOUNDS;
	if (call->command->value & ERASES && address % PD_SECTOR == 0) {
		erase(p, address, 1);
		sim_work(p->sim, "erase", 1);
	}
	program(p, address, call->data, call->len);
	changed(p, address + MAX(call->len, 1));
	return PD_OK;
}

static int clear_sectors(struct pd *p, const struct pd_call *call)
{
	if (!in_bounds(p, call, SIZE_MAX))
		return PD_BOUNDS;
	if (call->arg[1]) {
		erase(p, call->arg[0], call->arg[1]);
		sim_work(p->sim, "erase", howmany(call->arg[1], PD_SECTOR));
		changed(p, call->arg[0] + call->arg[1]);
	}
	return PD_OK;
}

static int read_flash(struct pd *p, const struct pd_call *call)
{
	uint8_t data[PD_BUFFER];

	if (!in_bounds(p, call, SIZE_MAX) || !pd_block_fits(p, call, call->arg[1]))
		return PD_BOUNDS;
	pd_flash_read(p, call->arg[0], data, call->arg[1]);
	return pd_reply_block(p, call, data, call->arg[1]);
}

static int use_crc(struct pd *p, const struct pd_call *call)
{
	p->s.use_crc = call->arg[0];
	return PD_OK;
}

static int flash_state(struct pd *p, const struct pd_call *call)
{
	return pd_reply_numbers(p, call, "22111", (uint32_t[]){ 0, FLASH_ID, 0, 0, 0 });
}

static int flash_info(struct pd *p, const struct pd_call *call)
{
	return pd_reply_numbers(p, call, "441", (uint32_t[]){
		p->config.flash_start, p->config.flash_size, p->s.use_crc });
}

static int start_test(struct pd *p, const struct pd_call *call)
{
	int sectors = p->config.flash_size / PD_SECTOR;
	int end = call->arg[1] ? call->arg[0] + call->arg[1] : sectors;

	if (call->arg[0] >= sectors || end > sectors) {
		pd_refuse(p, call, "there are not that many sectors");
		return 'r';
	}
	p->s.test_sector = call->arg[0];
	p->s.test_end = end;
	p->s.test_next_ms = sim_now_ms(p->sim) + SECTOR_TEST_MS;
	return PD_OK;
}

/* Nothing promises that the write test puts the old contents back. */
void pd_flash_tick(struct pd *p)
{
	while (p->s.test_sector < p->s.test_end && sim_now_ms(p->sim) >= p->s.test_next_ms) {
		erase(p, (size_t)p->s.test_sector++ * PD_SECTOR, 1);
		changed(p, (size_t)p->s.test_sector * PD_SECTOR);
		p->s.test_next_ms += SECTOR_TEST_MS;
	}
}

static int test_status(struct pd *p, const struct pd_call *call)
{
	if (call->arg[0])
		p->s.test_end = 0;
	return pd_reply_numbers(p, call, "122", (uint32_t[]){
		p->s.test_sector < p->s.test_end, p->s.test_sector, 0 });
}

static int recache(struct pd *p, const struct pd_call *call)
{
	int mode = call->arg[0];
	uint32_t answer;

	if (mode != RECACHE_POLL) {
		p->s.recache_result = pd_recache(p, mode != RECACHE_HEADER);
		p->s.recache_polls = mode == RECACHE_START ? p->config.recache_polls : 0;
	}
	answer = p->s.recache_polls ? RECACHE_BUSY : p->s.recache_result;
	p->s.recache_polls -= !!p->s.recache_polls;
	return pd_reply_numbers(p, call, "2", &answer);
}

#define WRITE (CAN_FAIL | HAS_CRC | HAS_DATA)

const struct pd_command pd_flash_commands[] = {
	{ "use_crc", "1", ACKED, .run = use_crc },
	{ "flashstate", "", 0, .run = flash_state },
	{ "flashinfo", "", 0, .run = flash_info },
	{ "tstfl_start", "ss", CAN_FAIL, .run = start_test },
	{ "tstfl_status", "1", 0, .run = test_status },
	{ "wrsect", "ll", WRITE, .run = write_flash, .value = ERASES },
	{ "wrrsect", "ll", WRITE, .run = write_flash },
	{ "wrflusr", "ss", WRITE, .run = write_flash, .value = ERASES | USER_AREA },
	{ "clrsects", "ll", CAN_FAIL | HAS_CRC, .run = clear_sectors },
	{ "rdsect", "ll", 0, .run = read_flash },
	{ "rdflusr", "ss", 0, .run = read_flash, .value = USER_AREA },
	{ "recache", "3", 0, .run = recache },
	{}
};
