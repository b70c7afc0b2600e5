// SPDX-License-Identifier: GPL-2.0-only
/* Batches of native commands: from userspace to the family, and the results back. */
#include <linux/capability.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/core.h"

/* All buffers of one batch together. */
#define NATIVE_MAX_BYTES	SZ_1M

bool smartlcd_input_is_private(struct smartlcd *lcd)
{
	return (smartlcd_keys_are_grabbed(lcd) || smartlcd_touch_is_grabbed(lcd)) &&
	       !capable(CAP_SYS_ADMIN);
}

static int smartlcd_native_check(const struct smartlcd_info *info,
				 const struct smartlcd_command *args)
{
	if ((args->flags & ~SMARTLCD_COMMAND_SHORT_REPLY) ||
	    memchr_inv(args->reserved, 0, sizeof(args->reserved)) ||
	    args->timeout_ms > SMARTLCD_MAX_TIMEOUT_MS)
		return -EINVAL;
	if (args->data_size > info->max_data || args->stream_size > READ_ONCE(info->max_stream))
		return -EMSGSIZE;
	return 0;
}

/* Fetch the descriptions. Returns the bytes that their buffers need. */
static ssize_t smartlcd_native_fetch(struct smartlcd *lcd, struct smartlcd_native *cmds,
				     unsigned int count, const struct smartlcd_command __user *from)
{
	size_t total = 0;
	unsigned int i;
	int err;

	for (i = 0; i < count; i++) {
		struct smartlcd_command *args = &cmds[i].args;

		if (copy_from_user(args, &from[i], sizeof(*args)))
			return -EFAULT;
		err = smartlcd_native_check(&lcd->info, args);
		if (err)
			return err;

		args->reply_size = min(args->reply_size, lcd->info.max_reply);
		args->reply_length = 0;
		args->module_error = 0;
		args->status = -ECANCELED;

		total += args->data_size + args->stream_size + args->reply_size;
		if (total > NATIVE_MAX_BYTES)
			return -EMSGSIZE;
	}
	return total;
}

/* Everything is copied before it is checked, so that it cannot change afterwards. */
static int smartlcd_native_load(struct smartlcd_native *cmds, unsigned int count, u8 *space)
{
	unsigned int i;

	for (i = 0; i < count; i++) {
		struct smartlcd_native *cmd = &cmds[i];

		cmd->data = space;
		cmd->stream = cmd->data + cmd->args.data_size;
		cmd->reply = cmd->stream + cmd->args.stream_size;
		space = cmd->reply + cmd->args.reply_size;

		if (copy_from_user(cmd->data, u64_to_user_ptr(cmd->args.data),
				   cmd->args.data_size) ||
		    copy_from_user(cmd->stream, u64_to_user_ptr(cmd->args.stream),
				   cmd->args.stream_size))
			return -EFAULT;
	}
	return 0;
}

static int smartlcd_native_run(struct smartlcd *lcd, struct smartlcd_native *cmds,
			       unsigned int count, u32 claims, bool trusted)
{
	const struct smartlcd_family *family = lcd->model->family;
	int err = smartlcd_enter(lcd);
	unsigned int i;

	if (err)
		return err;

	for (i = 0; i < count && !err; i++) {
		cmds[i].trusted = trusted;
		err = family->validate(lcd, &cmds[i], claims);
	}
	if (!err)
		family->run(lcd, cmds, count, claims);
	smartlcd_leave(lcd);
	return err;
}

static int smartlcd_native_store(const struct smartlcd_native *cmds, unsigned int count,
				 struct smartlcd_command __user *to)
{
	unsigned int i;

	for (i = 0; i < count; i++) {
		const struct smartlcd_command *args = &cmds[i].args;

		if (copy_to_user(u64_to_user_ptr(args->reply), cmds[i].reply, args->reply_length) ||
		    put_user(args->reply_length, &to[i].reply_length) ||
		    put_user(args->status, &to[i].status) ||
		    put_user(args->module_error, &to[i].module_error))
			return -EFAULT;
	}
	return 0;
}

int smartlcd_run_batch(struct smartlcd *lcd, const struct smartlcd_batch *batch, u32 claims,
		       bool trusted)
{
	struct smartlcd_command __user *user = u64_to_user_ptr(batch->commands);
	struct smartlcd_native *cmds;
	u8 *space = NULL;
	ssize_t total;
	int err;

	if (!batch->count || batch->count > lcd->info.max_batch || batch->flags ||
	    memchr_inv(batch->reserved, 0, sizeof(batch->reserved)))
		return -EINVAL;

	cmds = kvcalloc(batch->count, sizeof(*cmds), GFP_KERNEL_ACCOUNT);
	if (!cmds)
		return -ENOMEM;

	total = smartlcd_native_fetch(lcd, cmds, batch->count, user);
	if (total < 0) {
		err = total;
		goto out;
	}

	space = kvzalloc(total, GFP_KERNEL_ACCOUNT);
	err = space ? smartlcd_native_load(cmds, batch->count, space) : -ENOMEM;
	if (!err)
		err = smartlcd_native_run(lcd, cmds, batch->count, claims, trusted);
	if (!err)
		err = smartlcd_native_store(cmds, batch->count, user);
out:
	kvfree(space);
	kvfree(cmds);
	return err;
}
