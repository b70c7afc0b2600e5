// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Storage of the CFA835 and CFA039A0: command group 39.
 *
 * Reads and writes move the module's file pointer and carry no offset, so one
 * whose reply is missing cannot simply be repeated. After any doubt, the pointer
 * is set back to the start of the batch, and the batch is done again in place.
 */
#include <string.h>
#include <sys/param.h>

#include "name.h"

enum module_error {
	CFA_ERR_NO_CARD = 8,	/* on the CFA039A0: any failed access */
	CFA_ERR_BAD_CARD = 9,
	CFA_ERR_NOT_FOUND = 10,
	CFA_ERR_WRITE = 13,
	CFA_ERR_ALREADY_OPEN = 15,
	CFA_ERR_NOT_OPEN = 17,
	CFA_ERR_NO_SPACE = 26,
};

#define CHUNK (CFA_MAX_DATA - 1)
#define OPEN_REPLY 5
#define SPACE_REPLY 10
#define NO_OPTION (-1)

#define MAX_BATCH 256
#define MIN_BATCH 4
#define ATTEMPTS 5
/* A repeat allows for storage that is slow rather than silent. */
#define RETRY_TIMEOUT_MS 2000
/* Opening, closing or deleting a file can take seconds. */
#define FILE_RETRY_TIMEOUT_MS 10000
/* Finding the free space of a large card means reading its whole FAT. */
#define SPACE_TIMEOUT_MS 10000
/* Half the rate of the datasheet's example, 500 kB to the flash in 30 s. */
#define COPY_BYTES_PER_MS 8
#define COPY_BASE_TIMEOUT_MS 5000

struct cfa {
	struct smartlcd_command commands[MAX_BATCH];
	uint8_t packets[MAX_BATCH][1 + CFA_MAX_DATA];
	uint8_t replies[MAX_BATCH][CFA_MAX_DATA];
	uint8_t data[MAX_BATCH * CHUNK];
	size_t count;
};

extern const struct slcd_backend slcd_cfa835_backend;

/* Add a command to the batch, and return where its @size bytes of arguments go. */
static uint8_t *add(struct cfa *cfa, uint8_t subcommand, size_t size, uint32_t timeout_ms)
{
	struct smartlcd_command *command = &cfa->commands[cfa->count];
	uint8_t *packet = cfa->packets[cfa->count];

	packet[0] = CFA_FILE;
	packet[1] = subcommand;
	smartlcd_command_init(command, packet, 2 + size, cfa->replies[cfa->count], CFA_MAX_DATA);
	command->timeout_ms = timeout_ms;
	cfa->count++;
	return packet + 2;
}

static int translate(struct smartlcd_storage *storage, uint32_t code)
{
	bool is_cfa835 = storage->backend == &slcd_cfa835_backend;

	if (code == CFA_ERR_NO_CARD && is_cfa835)
		return slcd_fail(-ENOMEDIUM, "no card; insert a microSD card");
	if (code == CFA_ERR_BAD_CARD)
		return slcd_fail(-ENOMEDIUM, "%s; insert a microSD card formatted as FAT",
				 is_cfa835 ? "the card is not formatted" : "no card that it can read");
	if (code == CFA_ERR_NOT_FOUND)
		return slcd_fail(-ENOENT, "no such file");
	if (code == CFA_ERR_NO_SPACE)
		return slcd_fail(-ENOSPC, "no space left; remove some files");
	/* The CFA835 has no code for a full card. */
	if (code == CFA_ERR_WRITE && is_cfa835)
		return slcd_fail(-ENOSPC, "no space left on the card, or it cannot be written");
	if (code == CFA_ERR_ALREADY_OPEN)
		return -EALREADY;
	return code == CFA_ERR_NOT_OPEN ? -EBADF : -EIO;
}

/* Run the batch. -ETIMEDOUT stands for every result that leaves the outcome in doubt. */
static int run(struct smartlcd_storage *storage)
{
	struct cfa *cfa = storage->priv;
	size_t count = cfa->count;
	int err;

	cfa->count = 0;
	err = smartlcd_display_run(storage->display, cfa->commands, count);
	for (size_t i = 0; i < count; i++) {
		const struct smartlcd_command *command = &cfa->commands[i];

		if (command->module_error)
			return translate(storage, command->module_error);
		if (command->status == -ECANCELED || command->status == -ENODEV ||
		    command->status == -EILSEQ)
			return err;
		if (command->status)
			return -ETIMEDOUT;
		if (!command->reply_length || cfa->replies[i][0] != cfa->packets[i][1])
			return slcd_fail(-ETIMEDOUT, "the module's replies are out of step");
	}
	return err;
}

/* Run one command, which has an option byte, a name, or both. */
static int call(struct smartlcd_storage *storage, uint8_t subcommand, int option,
		const char *name, uint32_t timeout_ms)
{
	uint8_t arguments[SLCD_NAME_MAX + 1];
	size_t size = 0;

	if (option != NO_OPTION)
		arguments[size++] = option;
	if (name)
		size += cfa_wire_name(name, arguments + size);
	if (size > CHUNK)
		return slcd_fail(-ENAMETOOLONG, "the name is too long");
	memcpy(add(storage->priv, subcommand, size, timeout_ms), arguments, size);
	return run(storage);
}

static uint32_t timeout_for(int attempt)
{
	return attempt ? RETRY_TIMEOUT_MS : 0;
}

static uint32_t file_timeout_for(int attempt)
{
	return attempt ? FILE_RETRY_TIMEOUT_MS : 0;
}

static int reply_u32(const struct cfa *cfa, size_t offset, uint64_t *value)
{
	if (cfa->commands[0].reply_length < offset + sizeof(uint32_t))
		return slcd_fail(-ETIMEDOUT, "the module's reply is too short");
	*value = slcd_get_le(cfa->replies[0] + offset, sizeof(uint32_t));
	return 0;
}

static int close_file(struct smartlcd_storage *storage)
{
	int err = -ETIMEDOUT;

	for (int attempt = 0; err == -ETIMEDOUT && attempt < ATTEMPTS; attempt++)
		err = call(storage, CFA_FILE_OPEN, CFA_OPEN_CLOSE, NULL, file_timeout_for(attempt));
	return err == -EBADF ? 0 : err;
}

/* Close the file after work that ended with @err, and return the first failure. */
static int close_after(struct smartlcd_storage *storage, int err)
{
	char message[SLCD_ERROR_MAX];

	if (!err)
		return close_file(storage);
	slcd_copy_string(message, sizeof(message), smartlcd_error());
	if (err != -ETIMEDOUT)
		close_file(storage);
	return slcd_fail(err, "%s", message);
}

static int open_file(struct smartlcd_storage *storage, const char *name, uint8_t mode,
		     uint64_t *size)
{
	for (int attempt = 0;; attempt++) {
		int err = call(storage, CFA_FILE_OPEN, mode, name, file_timeout_for(attempt));

		if (!err)
			err = reply_u32(storage->priv, OPEN_REPLY - sizeof(uint32_t), size);
		if ((err != -ETIMEDOUT && err != -EALREADY) || attempt == ATTEMPTS - 1)
			return err;
		err = close_file(storage);
		if (err)
			return err;
	}
}

static int seek(struct smartlcd_storage *storage, uint32_t position)
{
	slcd_put_le(add(storage->priv, CFA_FILE_SEEK, 4, RETRY_TIMEOUT_MS), position, 4);
	return run(storage);
}

/* One direction of a transfer: move at most @count packets at @position, return the bytes. */
typedef int (*step_fn)(struct smartlcd_storage *storage, const struct slcd_span *file,
		       uint64_t position, size_t count, uint32_t timeout_ms);

static int read_step(struct smartlcd_storage *storage, const struct slcd_span *file,
		     uint64_t position, size_t count, uint32_t timeout_ms)
{
	struct cfa *cfa = storage->priv;
	uint64_t left = file->size - position;
	size_t size = 0;
	int err;

	/* Lengths alternate, so that a doubled or late reply cannot pass for its neighbour. */
	while (left && cfa->count < count) {
		uint8_t length = MIN(left, CHUNK - cfa->count % 2);

		*add(cfa, CFA_FILE_READ, 1, timeout_ms) = length;
		left -= length;
	}
	count = cfa->count;
	err = run(storage);
	if (err)
		return err;

	for (size_t i = 0; i < count; i++) {
		size_t length = cfa->packets[i][2];

		if (cfa->commands[i].reply_length != 1 + length)
			return slcd_fail(-ETIMEDOUT, "the module sent the wrong amount of data");
		memcpy(cfa->data + size, cfa->replies[i] + 1, length);
		size += length;
	}
	err = slcd_write_at(file->fd, position, cfa->data, size);
	return err ? err : (int)size;
}

static int write_step(struct smartlcd_storage *storage, const struct slcd_span *file,
		      uint64_t position, size_t count, uint32_t timeout_ms)
{
	struct cfa *cfa = storage->priv;
	size_t size = MIN(file->size - position, count * CHUNK);
	int err = slcd_span_read(file, position, cfa->data, size);

	if (err)
		return err;
	for (size_t done = 0; done < size; done += CHUNK) {
		size_t length = MIN(size - done, CHUNK);

		memcpy(add(cfa, CFA_FILE_WRITE, length, timeout_ms), cfa->data + done, length);
	}
	err = run(storage);
	return err ? err : (int)size;
}

/* About half a second of the link, so that progress and cancelling stay prompt. */
static size_t full_batch(struct smartlcd_storage *storage)
{
	const struct smartlcd_info *info = smartlcd_display_info(storage->display);
	size_t count = MIN(info->link_rate / 2 / CFA_MAX_DATA, MIN(info->max_batch, MAX_BATCH));

	return MAX(count, MIN_BATCH);
}

static int transfer(struct smartlcd_storage *storage, const struct slcd_span *file, step_fn step)
{
	size_t full = full_batch(storage), count = full;
	int err = slcd_progress(storage, 0, file->size);
	uint64_t position = 0;
	int failures = 0;

	while (!err && position < file->size) {
		int ret = failures ? seek(storage, position) : 0;

		if (!ret)
			ret = step(storage, file, position, count, timeout_for(failures));
		if (ret >= 0) {
			position += ret;
			failures = 0;
			count = MIN(count * 2, full);
		} else if (ret == -ETIMEDOUT && ++failures < ATTEMPTS) {
			/* On a noisy link, a long batch would never get through. */
			count = MAX(count / 8, 1);
		} else {
			return ret;
		}
		err = slcd_progress(storage, position, file->size);
	}
	return err;
}

static int cfa_size(struct smartlcd_storage *storage, const char *name, uint64_t *size)
{
	int err = open_file(storage, name, CFA_OPEN_READ, size);

	return err ? err : close_file(storage);
}

static int cfa_read(struct smartlcd_storage *storage, const char *name, int fd)
{
	struct slcd_span file = { .fd = fd };
	int err = -EBADF;

	/* A module that restarts forgets the open file. */
	for (int attempt = 0; err == -EBADF && attempt < ATTEMPTS; attempt++) {
		err = open_file(storage, name, CFA_OPEN_READ, &file.size);
		if (!err)
			err = close_after(storage, transfer(storage, &file, read_step));
	}
	return err;
}

static int cfa_write(struct smartlcd_storage *storage, const char *name,
		     const struct slcd_span *content)
{
	uint64_t size;
	int err = open_file(storage, name, CFA_OPEN_TRUNCATE, &size);

	if (err == -ENOENT)
		return slcd_fail(err, "the module cannot create it; %s",
				 "check that the directory exists and that the name is valid");
	if (!err)
		err = close_after(storage, transfer(storage, content, write_step));
	return err == -EBADF ? -EAGAIN : err;
}

static int cfa_remove(struct smartlcd_storage *storage, const char *name)
{
	uint64_t size;
	int err = cfa_size(storage, name, &size);

	if (err)
		return err;
	err = -ETIMEDOUT;
	for (int attempt = 0; err == -ETIMEDOUT && attempt < ATTEMPTS; attempt++)
		err = call(storage, CFA_FILE_DELETE, NO_OPTION, name, file_timeout_for(attempt));
	/* It was there, so an attempt whose reply was lost has deleted it. */
	return err == -ENOENT ? 0 : err;
}

static int cfa_space(struct smartlcd_storage *storage, int volume, uint64_t *total,
		     uint64_t *available)
{
	int err = call(storage, CFA_FILE_SPACE, volume, NULL, SPACE_TIMEOUT_MS);

	if (err == -ETIMEDOUT)
		err = call(storage, CFA_FILE_SPACE, volume, NULL, SPACE_TIMEOUT_MS);
	if (!err)
		err = reply_u32(storage->priv, SPACE_REPLY - 2 * sizeof(uint32_t), total);
	return err ? err : reply_u32(storage->priv, SPACE_REPLY - sizeof(uint32_t), available);
}

static int cfa_format(struct smartlcd_storage *storage, int volume)
{
	int err = call(storage, CFA_FILE_FORMAT, volume, NULL, SMARTLCD_MAX_TIMEOUT_MS);

	if (err == -EBUSY)
		return slcd_fail(err, "the watchdog would expire meanwhile; stop it first");
	return err;
}

static int cfa_copy(struct smartlcd_storage *storage, const char *from, const char *to,
		    uint64_t size)
{
	uint64_t timeout_ms = COPY_BASE_TIMEOUT_MS + size / COPY_BYTES_PER_MS;
	int err;

	/* The module does nothing else while it copies, so a long copy goes through the host. */
	if (timeout_ms > 2ULL * COPY_BASE_TIMEOUT_MS)
		return -EAGAIN;
	err = slcd_progress(storage, 0, size);
	if (!err)
		err = call(storage, CFA_FILE_COPY, CFA_COPY_SOURCE, from, FILE_RETRY_TIMEOUT_MS);
	if (!err)
		err = call(storage, CFA_FILE_COPY, CFA_COPY_DESTINATION, to, timeout_ms);
	/* -EBUSY: the driver does not allow that while the watchdog runs. */
	return err == -ETIMEDOUT || err == -ENOENT || err == -EBUSY ? -EAGAIN : err;
}

const struct slcd_backend slcd_cfa835_backend = {
	.volumes = (const char *const[]){ "card", NULL },
	.priv_size = sizeof(struct cfa),
	.parse_name = cfa835_parse_name,
	.ignores_case = cfa_ignores_case,
	.size = cfa_size,
	.read = cfa_read,
	.write = cfa_write,
	.remove = cfa_remove,
};

const struct slcd_backend slcd_cfa039a0_backend = {
	.volumes = (const char *const[]){ "flash", "card", NULL },
	.priv_size = sizeof(struct cfa),
	.parse_name = cfa039a0_parse_name,
	.ignores_case = cfa_ignores_case,
	.size = cfa_size,
	.read = cfa_read,
	.write = cfa_write,
	.remove = cfa_remove,
	.space = cfa_space,
	.format = cfa_format,
	.copy = cfa_copy,
};
