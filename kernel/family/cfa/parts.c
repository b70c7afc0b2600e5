// SPDX-License-Identifier: GPL-2.0-only
/* Sending a file's bytes or an image in parts, so that no part holds a harmful packet. */
#include <linux/string.h>

#include "cfa.h"

/**
 * smartlcd_cfa_send_in_parts() - send the payload of a command as several commands
 * @pipe: the pipe
 * @whole: the command
 * @total: the bytes of its payload
 * @cut: makes the command for a part
 *
 * Return: 0, the pipe's failure, or -EILSEQ if not even one byte is safe.
 */
int smartlcd_cfa_send_in_parts(struct cfa_pipe *pipe, const struct cfa_request *whole, size_t total,
			       cfa_cut_fn cut)
{
	struct cfa_part part = { .request = *whole };
	size_t done;
	int err = 0;

	part.request.data = part.data;
	for (done = 0; done < total && !err; done += part.count) {
		/* The parts share one result, so a success must not overwrite a failure. */
		if (done && whole->result) {
			if (smartlcd_cfa_pipe_drain(pipe))
				return pipe->status;
			whole->result->status = -ECANCELED;
		}

		part.count = min_t(size_t, total - done, CFA_MAX_PART);
		cut(whole, done, &part);
		while (!smartlcd_cfa_is_safe(pipe->cfa, &part.request)) {
			part.count /= 2;
			if (!part.count)
				return -EILSEQ;
			cut(whole, done, &part);
		}
		err = smartlcd_cfa_pipe_send(pipe, &part.request);
	}
	return err;
}

static void cfa_cut_write(const struct cfa_request *whole, size_t done, struct cfa_part *part)
{
	part->data[0] = CFA_FILE_WRITE;
	memcpy(part->data + 1, whole->data + 1 + done, part->count);
	part->request.len = 1 + part->count;
}

/* For a command that smartlcd_cfa_is_safe() has rejected. -EILSEQ if there is no other way. */
int smartlcd_cfa_send_otherwise(struct cfa_pipe *pipe, const struct cfa_request *request)
{
	if (request->stream_len)
		return pipe->cfa->variant->send_image_otherwise(pipe, request);
	if (request->command == CFA_FILE && request->len > 1 && request->data[0] == CFA_FILE_WRITE)
		return smartlcd_cfa_send_in_parts(pipe, request, request->len - 1, cfa_cut_write);
	return -EILSEQ;
}
