// SPDX-License-Identifier: GPL-2.0-only
/*
 * Carrying out a request. The client's files are copied before the turn at the
 * display, and its results are delivered after it.
 */
#include <limits.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "common/span.h"
#include "lib/service/protocol.h"
#include "lib/storage/storage.h"
#include "daemon.h"

/* Copying more than this takes long enough to be worth asking the module first. */
#define CHECK_FIRST_SIZE (4 << 20)

struct request {
	struct job job;
	struct message message;
	/* The descriptor that came with the message, or -1. */
	int fd;
	char id[NAME_MAX];
	struct smartlcd_upload *upload;
	/* During the turn. */
	struct smartlcd_storage *storage;
	/* What a get has fetched, or -1. */
	int spool;
	/* Results to send after the turn, each with its own copy of the name and the text. */
	struct message *results;
	size_t result_count;
	/* The file that run_check() asks about. */
	const char *check_name;
	uint64_t check_size;
};

static int add_result(struct request *request, struct message result)
{
	struct message *results = slcd_grow(request->results, request->result_count, sizeof(result));

	if (!results)
		return slcd_no_memory();
	request->results = results;
	result.name = strdup(result.name);
	result.text = strdup(result.text ?: "");
	results[request->result_count++] = result;
	return result.name && result.text ? 0 : slcd_no_memory();
}

static int add_file(void *context, const char *name, uint64_t size, uint32_t flags)
{
	return add_result(context, (struct message){
		.type = MESSAGE_FILE, .name = name, .value = size, .code = (int32_t)flags });
}

/* A manifest that is still being applied must not undo what a client has done. */
static int settle(struct request *request, const char *name, int err)
{
	if (!err)
		sync_settle(request->id, request->storage, name);
	return err;
}

static int add_stored(void *context, const char *name, uint64_t size, uint32_t flags)
{
	return settle(context, name, add_file(context, name, size, flags));
}

/* The name is as the client gave it, and may be what is wrong. */
static int add_refusal(void *context, const char *name, int err)
{
	char printable[PATH_MAX];

	slcd_format(printable, sizeof(printable), "%s", name);
	return add_result(context, (struct message){
		.type = MESSAGE_REFUSED, .name = printable, .code = err, .text = smartlcd_error() });
}

static int first_refusal(const struct request *request)
{
	for (size_t i = 0; i < request->result_count; i++)
		if (request->results[i].type == MESSAGE_REFUSED)
			return slcd_fail(request->results[i].code, "%s", request->results[i].text);
	return 0;
}

static int run_check(struct smartlcd_storage *storage, void *context)
{
	const struct request *request = context;

	return smartlcd_storage_check(storage, request->check_name, request->check_size);
}

static int run_space(struct smartlcd_storage *storage, struct request *request)
{
	struct message volume = { .type = MESSAGE_VOLUME };
	int err = 0;

	for (size_t i = 0; !err && (volume.name = smartlcd_storage_volume(storage, i)); i++) {
		volume.value = 0;
		volume.total = 0;
		volume.code = smartlcd_storage_space(storage, volume.name, &volume.total,
						     &volume.value);
		if (volume.code && volume.code != -ENOMEDIUM)
			return volume.code;
		err = add_result(request, volume);
	}
	return err;
}

static int run_request(struct smartlcd_storage *storage, void *context)
{
	struct request *request = context;
	const struct message *message = &request->message;

	request->storage = storage;
	storage->restricted = request->job.owner.uid != 0;
	switch (message->type) {
	case MESSAGE_PUT:
		return slcd_storage_put_each(storage, request->upload, add_stored, add_refusal,
					     request) ?: first_refusal(request);
	case MESSAGE_GET:
		return smartlcd_storage_get(storage, message->name, request->spool);
	case MESSAGE_REMOVE:
		return settle(request, message->name, smartlcd_storage_remove(storage, message->name));
	case MESSAGE_COPY:
		return settle(request, message->text,
			      smartlcd_storage_copy(storage, message->name, message->text));
	case MESSAGE_LIST:
		return smartlcd_storage_list(storage, add_file, request);
	case MESSAGE_BACKUP:
		return smartlcd_storage_backup(storage, request->spool);
	case MESSAGE_RESTORE:
		return smartlcd_storage_restore(storage, request->upload);
	default:
		return run_space(storage, request);
	}
}

static int run(struct request *request, int (*function)(struct smartlcd_storage *, void *))
{
	int ret;

	request->job.run = function;
	ret = queue_run(&request->job);
	if (request->job.pending) {
		log_line("%s", smartlcd_error());
		hotplug_wake_worker(request->id);
	}
	return ret;
}

static int client_file(struct slcd_span *span, int fd)
{
	struct statfs fs;

	if (fd < 0)
		return slcd_fail(-EBADMSG, "the request needs a file descriptor");
	/* Access to these is judged by the daemon's privileges, not by the opener's. */
	if (!fstatfs(fd, &fs) && (fs.f_type == PROC_SUPER_MAGIC || fs.f_type == SYSFS_MAGIC))
		return slcd_fail(-EINVAL, "the file on the host is not a regular file");
	return slcd_span_of_file(span, fd);
}

static int receive_content(struct request *request)
{
	uint8_t buffer[PROTOCOL_MAX_SIZE];
	struct message message;
	struct slcd_span span;
	int fd __cleanup(slcd_drop_fd) = -1;
	int err = message_receive(request->job.socket, &message, buffer, &fd);

	if (!err && message.type != MESSAGE_CONTENT)
		err = slcd_fail(-EBADMSG, "a file was expected");
	if (!err)
		err = client_file(&span, fd);
	if (!err && span.size > CHECK_FIRST_SIZE && request->message.type == MESSAGE_PUT &&
	    request->message.value == 1) {
		request->check_name = message.name;
		request->check_size = span.size;
		err = run(request, run_check);
		request->check_name = NULL;
	}
	return err ?: smartlcd_upload_add(request->upload, message.name, fd);
}

static int serve_upload(struct request *request)
{
	int err;

	if (request->message.value > PROTOCOL_MAX_FILES)
		return slcd_fail(-E2BIG, "at most %d files go in one request", PROTOCOL_MAX_FILES);
	err = smartlcd_upload_new(state_dir, &request->upload);
	for (uint64_t i = 0; !err && i < request->message.value; i++)
		err = receive_content(request);
	return err ? err : run(request, run_request);
}

static int serve_download(struct request *request)
{
	struct slcd_span span;
	int err = client_file(&span, request->fd);

	if (err)
		return err;
	request->spool = slcd_temporary_file(state_dir);
	if (request->spool < 0)
		return request->spool;
	err = run(request, run_request) ?: slcd_span_of_file(&span, request->spool) ?:
	      slcd_span_copy(&span, request->fd, 0);
	if (!err && ftruncate(request->fd, (off_t)span.size))
		err = slcd_fail_errno("cannot write a file on the host");
	return err ? err : add_file(request, request->message.name, span.size, 0);
}

/* Every way of naming a display must lead to the same queue. */
static int identify(struct request *request)
{
	struct smartlcd_list *list __cleanup(drop_list) = NULL;
	const char *which = request->message.display;
	const struct smartlcd_entry *entry = NULL;
	int err;

	if (strchr(which, '/'))
		return slcd_fail(-EINVAL, "smartlcdd takes the name of a display, not a path");
	err = smartlcd_list_new(&list) ?: smartlcd_list_find(list, *which ? which : NULL, &entry);
	if (!err)
		slcd_copy_string(request->id, sizeof(request->id),
				 smartlcd_entry_get(entry, SMARTLCD_FIELD_ID));
	return err;
}

static int dispatch(struct request *request)
{
	uint16_t type = request->message.type;
	int err;

	if (type < MESSAGE_PUT || type > MESSAGE_RESTORE)
		return slcd_fail(-EOPNOTSUPP, "smartlcdd does not know request %u", type);
	if (request->message.code || request->message.total)
		return slcd_fail(-EBADMSG, "a reserved field of the request is not zero");
	err = identify(request);
	if (err)
		return err;
	if (type == MESSAGE_PUT || type == MESSAGE_RESTORE)
		return serve_upload(request);
	if (type == MESSAGE_GET || type == MESSAGE_BACKUP)
		return serve_download(request);
	return run(request, run_request);
}

int request_serve(int socket, const struct ucred *owner)
{
	struct request request = { .job = { .socket = socket, .owner = *owner }, .spool = -1 };
	uint8_t buffer[PROTOCOL_MAX_SIZE];
	int ret = message_receive(socket, &request.message, buffer, &request.fd);
	int sent = 0;

	request.job.id = request.id;
	request.job.context = &request;
	if (!ret)
		ret = dispatch(&request);

	smartlcd_upload_free(request.upload);
	slcd_drop_fd(&request.spool);
	slcd_drop_fd(&request.fd);
	for (size_t i = 0; i < request.result_count; i++) {
		if (!sent)
			sent = message_send(socket, &request.results[i], -1, 0);
		free((char *)request.results[i].name);
		free((char *)request.results[i].text);
	}
	free(request.results);
	return sent ? slcd_fail(sent, "the results were not read in time") : ret;
}
