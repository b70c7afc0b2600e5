// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Conversations with a GLK. Its protocol has no packets, so file data that is
 * sent when the module does not expect it would run as commands. Each step
 * therefore waits for its answer, and any doubt ends the conversation. The
 * driver runs out what is left of it when the link is released.
 */
#include <string.h>
#include <unistd.h>

#include "glk.h"

#define ATTEMPTS 3
/* The module gives up on a transfer, and restarts, after 2.1 s of silence. */
#define LONGEST_PAUSE_MS 1800
#define REPLY_TIMEOUT_MS 3000
/* A byte that is lost in a transfer is noticed before the module restarts. */
#define HASTY_TIMEOUT_MS 1500
#define LISTEN_MS 500
#define POLL_US 2000

void glk_add(struct glk_request *request, uint32_t value, size_t size)
{
	slcd_put_le(request->bytes + request->size, value, size);
	request->size += size;
}

void glk_add_file(struct glk_request *request, const struct glk *glk, const struct glk_file *file)
{
	glk_add(request, file->type, 1);
	glk_add(request, file->id, glk_id_width(glk));
}

struct glk_request glk_request(enum glk_command command)
{
	return (struct glk_request){ .bytes = { GLK_PREFIX, command }, .size = 2 };
}

int glk_garbled(void)
{
	return slcd_fail(-EAGAIN, "the module's answers are garbled; check the cable");
}

int glk_doubt_zeros(struct smartlcd_storage *storage)
{
	const struct glk *glk = storage->priv;

	return glk->i2c && !glk->attempt ? glk_garbled() : 0;
}

/* Return the length of the reply. */
static int run(struct smartlcd_storage *storage, struct smartlcd_command *command)
{
	struct glk *glk = storage->priv;
	int err;

	if (command->data_size && glk->heard_ms && slcd_now_ms() - glk->heard_ms > LONGEST_PAUSE_MS)
		return slcd_fail(-EAGAIN, "the host is too busy to keep up with the module");
	err = smartlcd_display_run(storage->display, command, 1);
	glk->heard_ms = slcd_now_ms();
	if (!err)
		return (int)command->reply_length;
	/* Each bus has its own error for a module that is not there. */
	if (err == -ENODEV || err == -EILSEQ || err == -EPERM || command->status == -ECANCELED)
		return err;
	return -ETIMEDOUT;
}

/* The last attempt allows for a module that is slow rather than waiting. */
static uint32_t timeout_ms(const struct glk *glk)
{
	return glk->transferring && glk->attempt < ATTEMPTS - 1 ? HASTY_TIMEOUT_MS : REPLY_TIMEOUT_MS;
}

int glk_step(struct smartlcd_storage *storage, const void *data, size_t size, void *reply,
	     size_t reply_size)
{
	struct smartlcd_command command;
	int ret;

	smartlcd_command_init(&command, data, size, reply, reply_size);
	command.timeout_ms = timeout_ms(storage->priv);
	ret = run(storage, &command);
	if (ret < 0)
		return ret;
	return (size_t)ret == reply_size ? 0 : glk_garbled();
}

int glk_await(struct smartlcd_storage *storage, const void *data, size_t size, uint8_t *reply,
	      size_t reply_size)
{
	const struct glk *glk = storage->priv;
	int64_t deadline = slcd_now_ms() + timeout_ms(glk);
	int err = glk_step(storage, data, size, reply, reply_size);

	while (!err && glk->i2c && !reply[0]) {
		size_t idle = 1;

		if (slcd_now_ms() >= deadline)
			return slcd_fail(-ETIMEDOUT, "the module did not answer; %s",
					 "check its cable and power");
		while (idle < reply_size && !reply[idle])
			idle++;
		memmove(reply, reply + idle, reply_size - idle);
		usleep(POLL_US);
		err = glk_step(storage, NULL, 0, reply + reply_size - idle, idle);
	}
	return err;
}

int glk_await_byte(struct smartlcd_storage *storage, const struct glk_request *request,
		   uint8_t *byte)
{
	int64_t deadline = slcd_now_ms() + REPLY_TIMEOUT_MS;
	int err = glk_step(storage, request->bytes, request->size, byte, 1);

	while (!err && !*byte && slcd_now_ms() < deadline) {
		usleep(POLL_US);
		err = glk_step(storage, NULL, 0, byte, 1);
	}
	return err;
}

int glk_listen(struct smartlcd_storage *storage, uint8_t *reply, size_t size)
{
	const struct glk *glk = storage->priv;
	struct smartlcd_command command;
	int ret;

	if (glk->i2c) {
		ret = glk_step(storage, NULL, 0, reply, size);
		for (size_t i = 0; !ret && i < size; i++)
			ret = reply[i] != 0;
		return ret;
	}
	smartlcd_command_init(&command, NULL, 0, reply, 1);
	command.timeout_ms = LISTEN_MS;
	command.flags = SMARTLCD_COMMAND_SHORT_REPLY;
	ret = run(storage, &command);
	if (ret <= 0)
		return ret == -ETIMEDOUT ? 0 : ret;
	ret = size > 1 ? glk_step(storage, NULL, 0, reply + 1, size - 1) : 0;
	return ret ? ret : 1;
}

int glk_hang_up(struct smartlcd_storage *storage, int result)
{
	slcd_storage_release(storage, SMARTLCD_CLAIM_LINK);
	return result;
}

int glk_converse(struct smartlcd_storage *storage,
		 int (*conversation)(struct smartlcd_storage *storage, void *context),
		 void *context)
{
	struct glk *glk = storage->priv;
	int err = -EAGAIN;

	for (int i = 0; i < ATTEMPTS && (err == -EAGAIN || err == -ETIMEDOUT); i++) {
		err = smartlcd_display_claim(storage->display, SMARTLCD_CLAIM_LINK);
		if (err == -ENODEV || (err == -EBUSY && !smartlcd_storage_pending(storage)))
			return err;
		if (err == -ETIMEDOUT)
			continue;
		if (err)
			return -ETIMEDOUT;
		glk->heard_ms = 0;
		glk->attempt = i;
		glk->transferring = false;
		err = conversation(storage, context);
		glk->listed &= !err;
		/* No command fits into a transfer, so the lights get their turn after each. */
		if (err || glk->transferring)
			glk_hang_up(storage, err);
	}
	/* A link this bad may mend, so the journal is to be kept. */
	return err == -EAGAIN ? -ETIMEDOUT : err;
}
