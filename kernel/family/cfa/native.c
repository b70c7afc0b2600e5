// SPDX-License-Identifier: GPL-2.0-only
/* Crystalfontz commands from the character device. */
#include <linux/capability.h>
#include <linux/delay.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "cfa.h"
#include "policy.h"

#define CFA_REPLY_MS		500
#define CFA_SEARCH_MS		5000
#define CFA_WATCHED_MS		10000
/* Saving or reloading the boot state, which has every image in it. */
#define CFA_STATE_MS		30000

static struct cfa_request cfa_native_request(const struct smartlcd_native *cmd)
{
	struct cfa_request request = {
		.command = cmd->data[0],
		.data = cmd->data + 1,
		.len = cmd->args.data_size - 1,
		.stream = cmd->stream,
		.stream_len = cmd->args.stream_size,
		/* A module skips what it takes for junk byte by byte, looking for a packet. */
		.guard = cmd->args.stream_size || cmd->data[0] > CFA_LAST_GROUP,
		.timeout_ms = cmd->args.timeout_ms,
	};

	/* Elsewhere, the documented subcommand echoes are not to be relied on. */
	if (request.command == CFA_FILE)
		request.echo = 1;
	return request;
}

static bool cfa_is(const struct cfa_request *request, u8 command, u8 subcommand)
{
	return request->command == command && request->len && request->data[0] == subcommand;
}

static bool cfa_needs_admin(const struct cfa *cfa, const struct cfa_request *request)
{
	const char *boot_file = cfa->variant->boot_file;
	u8 packet[CFA_MAX_PACKET];
	size_t len;

	if (smartlcd_cfa_is_reserved(request->command, request->data, request->len))
		return true;
	/* That file holds every reserved option. */
	if (boot_file &&
	    smartlcd_cfa_changes_file(request->command, request->data, request->len, boot_file))
		return true;
	if (!request->guard)
		return false;

	len = smartlcd_cfa_packet_build(packet, request->command, request->data, request->len);
	return smartlcd_cfa_hides_reserved(packet, len, request->stream, request->stream_len) ||
	       (boot_file &&
		(smartlcd_cfa_mentions(packet, len, boot_file) ||
		 smartlcd_cfa_mentions(request->stream, request->stream_len, boot_file)));
}

int smartlcd_cfa_validate(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims)
{
	struct cfa *cfa = to_cfa(lcd);
	struct cfa_request request;
	int err;

	if (!cmd->args.data_size || cmd->data[0] > CFA_CODE_MASK || cmd->args.flags)
		return -EINVAL;

	request = cfa_native_request(cmd);
	err = cfa->variant->check_stream(lcd, request.command, request.data, request.len,
					 request.stream, request.stream_len);
	if (err)
		return err;

	if (cfa_needs_admin(cfa, &request) && !capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (smartlcd_cfa_claims_needed(request.command, request.data, request.len) & ~claims)
		return -ENOLCK;
	if (READ_ONCE(cfa->watchdog_seconds) &&
	    smartlcd_cfa_is_lengthy(request.command, request.data, request.len))
		return -EBUSY;
	if (request.command == CFA_KEY_STATE && smartlcd_input_is_private(lcd))
		return -EBUSY;
	if (smartlcd_cfa_sets_fans(request.command, request.data, request.len))
		return smartlcd_cfa_check_fan_command(lcd, request.data, request.len);
	return 0;
}

/* Keep up with a command that changes what the driver relies on. */
static void cfa_follow(struct cfa_pipe *pipe, const struct cfa_request *request)
{
	struct smartlcd *lcd = pipe->cfa->lcd;

	if (request->guard) {
		/* If it is refused, a packet inside it may swallow the head of the next command. */
		smartlcd_cfa_pipe_drain(pipe);
	} else if (request->command == CFA_INTERFACE && request->len > 1) {
		if (!smartlcd_cfa_pipe_drain(pipe))
			smartlcd_cfa_interface_changed(pipe->cfa, request->data, request->len);
	} else if (request->command == CFA_RESTART) {
		smartlcd_cfa_pipe_close(pipe);
		smartlcd_link_doubt(lcd);
	} else if (request->command == CFA_WATCHDOG && request->len &&
		   READ_ONCE(pipe->cfa->watchdog_seconds)) {
		/* A timer that a program relies on is started again. */
		smartlcd_link_restore(lcd);
	} else if (request->command == CFA_SAVE_STATE) {
		WRITE_ONCE(pipe->cfa->canary, 0);
	} else if (smartlcd_cfa_sets_fans(request->command, request->data, request->len)) {
		smartlcd_cfa_pipe_close(pipe);
		smartlcd_cooling_changed(lcd, request->data[1],
					 request->data[0] == CFA_FBSCAB_POWER);
	} else if (cfa_is(request, CFA_FBSCAB, CFA_FBSCAB_SEARCH)) {
		smartlcd_cfa_pipe_close(pipe);
		msleep(CFA_SEARCH_AFTER_MS);
		smartlcd_announce(lcd, SMARTLCD_EVENT_RESCAN);
	}
}

/* For a program that gives no time of its own. 0 is the usual time. */
static unsigned int cfa_default_timeout(const struct cfa_request *request)
{
	static const u8 reload[] = { 8, 18, 99 };

	if (request->command == CFA_SAVE_STATE ||
	    (request->command == CFA_RESTART && request->len == sizeof(reload) &&
	     !memcmp(request->data, reload, sizeof(reload))))
		return CFA_STATE_MS;
	if (cfa_is(request, CFA_FILE, CFA_FILE_OPEN) ||
	    cfa_is(request, CFA_FILE, CFA_FILE_DELETE) || request->command == CFA_VIDEO)
		return CFA_FILE_MS;
	return 0;
}

/*
 * Never less than the module may take, so that impatience cannot derail the link,
 * nor so much that waiting for a lost reply keeps the watchdog from being fed.
 */
static unsigned int cfa_native_timeout(const struct cfa *cfa, const struct cfa_request *request)
{
	unsigned int ms = request->timeout_ms, watchdog = READ_ONCE(cfa->watchdog_seconds);

	if (smartlcd_cfa_is_lengthy(request->command, request->data, request->len))
		return ms ?: SMARTLCD_MAX_TIMEOUT_MS;
	if (!ms)
		ms = cfa_default_timeout(request);
	if (watchdog)
		ms = min(ms, clamp_t(unsigned int, watchdog * MSEC_PER_SEC / 4, CFA_FLASH_MS,
				     CFA_WATCHED_MS));
	if (cfa_is(request, CFA_FBSCAB, CFA_FBSCAB_SEARCH))
		return max_t(unsigned int, ms, CFA_SEARCH_MS);
	return ms ? max_t(unsigned int, ms, CFA_REPLY_MS) : 0;
}

/* Do not send the module to a baud rate at which the host's port cannot follow. */
static int cfa_check_new_baud(struct cfa_pipe *pipe, const struct cfa_request *request)
{
	struct smartlcd *lcd = pipe->cfa->lcd;
	unsigned int baud;
	int err;

	if (request->command != CFA_INTERFACE)
		return 0;

	baud = smartlcd_cfa_new_baud(lcd, request->data, request->len);
	if (!baud || smartlcd_cfa_pipe_drain(pipe))
		return pipe->status;

	err = smartlcd_link_begin(lcd, pipe->priority);
	if (err)
		return err;

	err = smartlcd_link_check_baud(lcd, baud);
	smartlcd_link_end(lcd);
	return err;
}

void smartlcd_cfa_run(struct smartlcd *lcd, struct smartlcd_native *cmds, unsigned int count,
		      u32 claims)
{
	struct cfa_pipe pipe = smartlcd_cfa_pipe_open(lcd, SMARTLCD_BULK);
	struct cfa_result *results;
	unsigned long start = jiffies;
	unsigned int i, sent;

	results = kcalloc(count, sizeof(*results), GFP_KERNEL);
	if (!results) {
		cmds[0].args.status = -ENOMEM;
		return;
	}

	pipe.quiet = true;
	for (sent = 0; sent < count && !pipe.status; sent++) {
		struct cfa_request request = cfa_native_request(&cmds[sent]);

		results[sent].data = cmds[sent].reply;
		results[sent].size = cmds[sent].args.reply_size;
		results[sent].status = -ECANCELED;
		request.result = &results[sent];
		request.timeout_ms = cfa_native_timeout(pipe.cfa, &request);
		pipe.status = smartlcd_link_interrupted(lcd, start);
		if (!pipe.status)
			pipe.status = cfa_check_new_baud(&pipe, &request);
		if (!pipe.status && !smartlcd_cfa_pipe_send(&pipe, &request))
			cfa_follow(&pipe, &request);
	}
	smartlcd_cfa_pipe_close(&pipe);

	/* If the link was not to be had, the command that wanted it says why. */
	for (i = 0; i < sent && !results[i].status; i++)
		;
	if (i < sent && results[i].status == -ECANCELED)
		results[i].status = pipe.status;

	for (i = 0; i < sent; i++) {
		cmds[i].args.status = results[i].status;
		cmds[i].args.module_error = results[i].error;
		cmds[i].args.reply_length = results[i].len;
	}
	kfree(results);
}

int smartlcd_cfa_claim(struct smartlcd *lcd, u32 claims, bool held)
{
	struct cfa_pipe pipe = smartlcd_cfa_pipe_open(lcd, SMARTLCD_CONTROL);
	const struct cfa_request close = {
		CFA_PAYLOAD(CFA_FILE, CFA_FILE_OPEN, CFA_OPEN_CLOSE), .timeout_ms = CFA_FILE_MS
	};

	if (held || !(claims & SMARTLCD_CLAIM_STORAGE))
		return 0;

	/* Only one file can be open. If none is, the error is of no interest. */
	pipe.quiet = true;
	smartlcd_cfa_pipe_send(&pipe, &close);
	return smartlcd_cfa_pipe_close(&pipe);
}
