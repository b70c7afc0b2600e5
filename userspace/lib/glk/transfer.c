// SPDX-License-Identifier: LGPL-2.1-or-later
/* Moving one file, or the whole file system, by XModem or by the GLK's older protocols. */
#include <fcntl.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "lib/storage/backup.h"
#include "glk.h"

enum { ECHO_ACK = 1, ECHO_NAK = 8 };
enum { XMODEM_SOH = 1, XMODEM_EOT = 4, XMODEM_ACK = 6, XMODEM_NAK = 21, XMODEM_GO = 'C' };

/* The three bytes that follow each XModem command, low byte first. */
#define XMODEM_KEY 0x300685
#define XMODEM_DATA 128
#define XMODEM_PADDING 0xff

#define SIZE_BYTES 4
#define STREAM_PIECE 256
#define STREAM_SAMPLE 64
/* All that an older unit on I2C keeps of a reply. */
#define SHORT_REPLY 16
#define STREAM_READS 4

struct xmodem_block {
	uint8_t start, number, inverse;
	uint8_t data[XMODEM_DATA];
	uint8_t crc_high, crc_low;
};

struct transfer {
	struct glk_file file;
	struct slcd_span content;
	/* Out: nothing checked the data on its way. */
	bool unchecked;
	/* The size is what is asked, and may be 0. */
	bool any_size;
};

static int send_byte(struct smartlcd_storage *storage, uint8_t byte)
{
	return glk_step(storage, &byte, 1, NULL, 0);
}

static int expect(struct smartlcd_storage *storage, const void *data, size_t size, uint8_t answer)
{
	uint8_t reply;
	int err = answer ? glk_await(storage, data, size, &reply, 1) :
			   glk_step(storage, data, size, &reply, 1);

	return err || reply == answer ? err : glk_garbled();
}

/* Count the blocks from 1. The manual has them count down, which the vendor's code does not. */
static void frame(struct xmodem_block *block, uint64_t position)
{
	uint16_t crc = slcd_crc16_xmodem(block->data, XMODEM_DATA);

	block->start = XMODEM_SOH;
	block->number = (uint8_t)(position / XMODEM_DATA + 1);
	block->inverse = ~block->number;
	block->crc_high = crc >> 8;
	block->crc_low = crc & 0xff;
}

static struct glk_request xmodem_request(enum glk_command single, enum glk_command whole,
					 const struct glk_file *file)
{
	struct glk_request request = glk_request(file->type == GLK_WHOLE ? whole : single);

	glk_add(&request, XMODEM_KEY, 3);
	if (file->type != GLK_WHOLE) {
		glk_add(&request, file->id, 2);
		glk_add(&request, file->type, 1);
	}
	return request;
}

static int offer(struct smartlcd_storage *storage, const struct glk_request *request, uint8_t yes,
		 uint8_t no)
{
	struct glk *glk = storage->priv;
	uint8_t reply;
	int err;

	glk->transferring = true;
	err = glk_await(storage, request->bytes, request->size, &reply, 1);
	if (err == -EILSEQ)
		return slcd_fail(err, "one lost byte would turn its size into a harmful command; %s",
				 "make the file a byte longer");
	if (err || reply == yes)
		return err;
	if (reply != no)
		return glk_garbled();
	return slcd_fail(-ENOSPC, "no space left, or the file system is locked; %s",
			 "remove some files or lift the data lock");
}

static int xmodem_upload(struct smartlcd_storage *storage, void *context)
{
	const struct transfer *transfer = context;
	struct glk_request request = xmodem_request(GLK_XMODEM_UPLOAD, GLK_XMODEM_UPLOAD_ALL,
						    &transfer->file);
	uint64_t size = transfer->content.size;
	const uint8_t end = XMODEM_EOT;
	int err;

	glk_add(&request, size, SIZE_BYTES);
	err = offer(storage, &request, XMODEM_GO, XMODEM_NAK);
	for (uint64_t done = 0; !err && done < size; done += XMODEM_DATA) {
		struct xmodem_block block;

		memset(block.data, XMODEM_PADDING, XMODEM_DATA);
		err = slcd_progress(storage, done, size);
		if (!err)
			err = slcd_span_read(&transfer->content, done, block.data,
					     MIN(size - done, XMODEM_DATA));
		frame(&block, done);
		if (!err)
			err = expect(storage, &block, sizeof(block), XMODEM_ACK);
	}
	return err ? err : expect(storage, &end, 1, XMODEM_ACK);
}

static struct glk_request echo_request(const struct glk *glk, const struct transfer *transfer)
{
	static const uint8_t commands[] = {
		[GLK_FONT] = GLK_UPLOAD_FONT, [GLK_BITMAP] = GLK_UPLOAD_BITMAP,
		[GLK_SCRIPT ... GLK_SLICE_MASK] = GLK_UPLOAD_OTHER, [GLK_WHOLE] = GLK_UPLOAD_ALL,
	};
	struct glk_request request = glk_request(commands[transfer->file.type]);

	if (request.bytes[1] == GLK_UPLOAD_OTHER)
		glk_add(&request, transfer->file.type, 1);
	if (transfer->file.type == GLK_WHOLE) {
		glk_add(&request, transfer->content.size, SIZE_BYTES);
	} else {
		glk_add(&request, transfer->file.id, glk_id_width(glk));
		glk_add(&request, transfer->content.size, 2 * glk_id_width(glk));
	}
	return request;
}

static int echo_upload(struct smartlcd_storage *storage, void *context)
{
	const struct transfer *transfer = context;
	struct glk_request request = echo_request(storage->priv, transfer);
	uint64_t size = transfer->content.size;
	int err = offer(storage, &request, ECHO_ACK, ECHO_NAK);

	for (uint64_t done = 0; !err && done < size; done++) {
		/* The confirmation of one byte travels with the next. */
		uint8_t pair[] = { ECHO_ACK, 0 };

		err = slcd_progress(storage, done, size);
		if (!err)
			err = slcd_span_read(&transfer->content, done, &pair[1], 1);
		if (!err)
			err = expect(storage, done ? pair : pair + 1, done ? 2 : 1, pair[1]);
		if (err == -EAGAIN || (done && err == -EINTR))
			send_byte(storage, ECHO_NAK);
	}
	return err ? err : send_byte(storage, ECHO_ACK);
}

int glk_upload(struct smartlcd_storage *storage, const struct glk_file *file,
	       const struct slcd_span *content)
{
	struct transfer transfer = { .file = *file, .content = *content };
	struct glk *glk = storage->priv;
	bool xmodem = glk->firmware >= (file->type == GLK_WHOLE ? GLK_WIDE : GLK_MODERN);
	int err = glk_converse(storage, xmodem ? xmodem_upload : echo_upload, &transfer);

	/* Only root and smartlcdd may send blocks that look like commands. Echoed bytes never do. */
	if (xmodem && err == -EPERM)
		err = glk_converse(storage, echo_upload, &transfer);
	/* Reading the directory after each of many files would take longer than sending them. */
	glk->listed &= xmodem && !err && file->type != GLK_WHOLE && !glk->short_replies;
	transfer.file.size = content->size;
	glk_note_upload(glk, &transfer.file);
	return err ? err : slcd_progress(storage, content->size, content->size);
}

static int ask(struct smartlcd_storage *storage, const struct glk_request *request, uint32_t *size)
{
	struct glk *glk = storage->priv;
	uint8_t reply[SIZE_BYTES] = {};
	int err;

	glk->transferring = true;
	err = glk_step(storage, request->bytes, request->size, reply, sizeof(reply));
	*size = slcd_get_le(reply, sizeof(reply));
	if (!err && !*size)
		return glk_doubt_zeros(storage);
	return err || *size <= GLK_MAX_SIZE ? err : glk_garbled();
}

static int start_download(struct smartlcd_storage *storage, const struct glk_request *request,
			  struct transfer *transfer)
{
	uint32_t size;
	int err = ask(storage, request, &size);

	transfer->content.size = size;
	if (err)
		return err;
	if (transfer->any_size)
		return size ? 0 : glk_check_end(storage);
	if (transfer->file.type == GLK_WHOLE ? !size : size != transfer->file.size)
		return glk_garbled();
	return 0;
}

static int store(struct smartlcd_storage *storage, const struct slcd_span *content,
		 uint64_t position, const uint8_t *data, size_t size)
{
	int err = slcd_progress(storage, position, content->size);

	return err ? err : slcd_write_at(content->fd, content->offset + position, data, size);
}

static int xmodem_download(struct smartlcd_storage *storage, void *context)
{
	struct transfer *transfer = context;
	struct glk_request request = xmodem_request(GLK_XMODEM_DOWNLOAD, GLK_XMODEM_DOWNLOAD_ALL,
						    &transfer->file);
	const struct slcd_span *content = &transfer->content;
	int err = start_download(storage, &request, transfer);
	uint8_t next = XMODEM_GO;

	for (uint64_t done = 0; !err && done < content->size; done += XMODEM_DATA) {
		struct xmodem_block block, expected;

		err = glk_await(storage, &next, 1, (uint8_t *)&block, sizeof(block));
		if (err)
			return err;
		expected = block;
		frame(&expected, done);
		if (memcmp(&block, &expected, sizeof(block)) != 0)
			err = glk_garbled();
		else
			err = store(storage, content, done, block.data,
				    MIN(content->size - done, XMODEM_DATA));
		if (err)
			send_byte(storage, XMODEM_NAK);
		next = XMODEM_ACK;
	}
	if (!err)
		err = expect(storage, &next, 1, XMODEM_EOT);
	return err ? err : send_byte(storage, XMODEM_ACK);
}

static struct glk_request plain_request(const struct glk *glk, const struct glk_file *file)
{
	struct glk_request request = glk_request(file->type == GLK_WHOLE ? GLK_DOWNLOAD_ALL :
									   GLK_DOWNLOAD);

	if (file->type != GLK_WHOLE)
		glk_add_file(&request, glk, file);
	return request;
}

/* The echo protocol with the roles swapped. */
static int receive_echoed(struct smartlcd_storage *storage, const struct slcd_span *content)
{
	uint8_t byte, reply[2] = { ECHO_ACK };
	int err = glk_step(storage, reply, 1, &byte, 1);

	for (uint64_t done = 0; !err && done < content->size; done++) {
		err = store(storage, content, done, &byte, 1);
		if (!err)
			err = glk_await(storage, &byte, 1, reply, done + 1 < content->size ? 2 : 1);
		if (!err && reply[0] != ECHO_ACK)
			err = glk_garbled();
		byte = reply[1];
	}
	return err;
}

static int receive_stream(struct smartlcd_storage *storage, const struct slcd_span *content,
			  uint64_t done)
{
	uint8_t piece[STREAM_PIECE];
	int err = 0;

	for (; !err && done < content->size; done += STREAM_PIECE) {
		size_t size = MIN(content->size - done, STREAM_PIECE);

		err = glk_step(storage, NULL, 0, piece, size);
		if (!err)
			err = store(storage, content, done, piece, size);
	}
	return err;
}

static int plain_download(struct smartlcd_storage *storage, void *context)
{
	struct transfer *transfer = context;
	struct glk *glk = storage->priv;
	struct glk_request request = plain_request(glk, &transfer->file);
	const struct slcd_span *content = &transfer->content;
	int ret = start_download(storage, &request, transfer);
	size_t size = MIN(content->size, STREAM_SAMPLE);
	uint8_t sample[STREAM_SAMPLE];

	if (ret || !content->size)
		return ret;
	transfer->unchecked = glk->delivery != GLK_DELIVERY_ECHO;
	if (glk->delivery == GLK_DELIVERY_ECHO)
		return receive_echoed(storage, content);
	if (glk->delivery == GLK_DELIVERY_STREAM)
		return receive_stream(storage, content, 0);

	ret = glk_listen(storage, sample, size);
	if (ret > 0) {
		glk->delivery = GLK_DELIVERY_STREAM;
		ret = store(storage, content, 0, sample, size);
		return ret ? ret : receive_stream(storage, content, size);
	}
	if (ret)
		return ret;
	transfer->unchecked = false;
	ret = receive_echoed(storage, content);
	if (!ret)
		glk->delivery = GLK_DELIVERY_ECHO;
	/* On I2C, a stream that starts with zeros looks like silence. */
	else if (glk->i2c && (ret == -EAGAIN || ret == -ETIMEDOUT))
		glk->delivery = GLK_DELIVERY_STREAM;
	return ret;
}

/* A stream has no checksum, so read it until it comes out the same twice running. */
static int confirm(struct smartlcd_storage *storage, struct transfer *transfer)
{
	uint32_t last, crc = 0;
	int err = slcd_span_crc(&transfer->content, &last);

	for (int i = 1; !err && i < STREAM_READS; i++, last = crc) {
		err = glk_converse(storage, plain_download, transfer);
		if (!err)
			err = slcd_span_crc(&transfer->content, &crc);
		if (!err && crc == last)
			return 0;
	}
	return err ? err : slcd_fail(-ETIMEDOUT, "it reads differently each time; check the cable");
}

int glk_download(struct smartlcd_storage *storage, const struct glk_file *file,
		 struct slcd_span *content)
{
	struct transfer transfer = { .file = *file, .content = *content };
	const struct glk *glk = storage->priv;
	bool xmodem = glk->firmware >= GLK_MODERN && !glk->short_replies;
	int err;

	if (glk->short_replies &&
	    (file->type == GLK_WHOLE || file->size > SHORT_REPLY - SIZE_BYTES))
		return slcd_fail(-ENODATA, "this module cannot send it over I2C; %s",
				 "use the serial port, or rm a file before replacing it");
	err = glk_converse(storage, xmodem ? xmodem_download : plain_download, &transfer);
	if (!err && transfer.unchecked && storage->phase != SMARTLCD_PHASE_VERIFY)
		err = confirm(storage, &transfer);
	*content = transfer.content;
	return err ? err : slcd_progress(storage, content->size, content->size);
}

static int size_only(struct smartlcd_storage *storage, void *context)
{
	struct glk_file *file = context;
	struct glk_request request = plain_request(storage->priv, file);
	uint8_t rest[SHORT_REPLY - SIZE_BYTES];
	int err = ask(storage, &request, &file->size);

	if (err)
		return err;
	return file->size ? glk_step(storage, NULL, 0, rest, sizeof(rest)) : glk_check_end(storage);
}

int glk_ask_size(struct smartlcd_storage *storage, struct glk_file *file)
{
	return glk_converse(storage, size_only, file);
}

int glk_unasked(struct smartlcd_storage *storage,
		int (*action)(struct smartlcd_storage *storage, const struct glk_file *file,
			      struct slcd_span *content),
		const struct glk_file *file, struct slcd_span *content)
{
	smartlcd_progress_fn progress = storage->progress;
	int err;

	storage->progress = NULL;
	err = action(storage, file, content);
	storage->progress = progress;
	return err;
}

static int download_any_size(struct smartlcd_storage *storage, const struct glk_file *file,
			     struct slcd_span *content)
{
	struct transfer transfer = { .file = *file, .content = *content, .any_size = true };
	int err = glk_converse(storage, plain_download, &transfer);

	*content = transfer.content;
	return err;
}

int glk_measure_file(struct smartlcd_storage *storage, struct glk_file *file)
{
	struct slcd_span nowhere = { .fd = open("/dev/null", O_WRONLY | O_CLOEXEC) };
	int err;

	if (nowhere.fd < 0)
		return slcd_fail_errno("cannot open /dev/null");
	err = glk_unasked(storage, download_any_size, file, &nowhere);
	close(nowhere.fd);
	file->size = nowhere.size;
	return err;
}
