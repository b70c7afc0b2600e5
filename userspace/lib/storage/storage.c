// SPDX-License-Identifier: LGPL-2.1-or-later
/* The storage interface: the choice of back end, and the operations on top of it. */
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/capability.h"
#include "common/name-set.h"
#include "storage.h"

static const char *field(const struct smartlcd_storage *storage, enum smartlcd_field which)
{
	return smartlcd_entry_get(smartlcd_display_entry(storage->display), which);
}

/* Make a failure's message read "DISPLAY: SUBJECT: cause". */
static int about(const struct smartlcd_storage *storage, const char *subject, int ret)
{
	const char *display = field(storage, SMARTLCD_FIELD_NAME);
	const char *cause = smartlcd_error();
	size_t length = strlen(display);

	if (ret >= 0)
		return ret;
	if (!strncmp(cause, display, length) && !strncmp(cause + length, ": ", 2))
		cause += length + 2;
	if (!subject)
		return slcd_fail(ret, "%s: %s", display, cause);
	return slcd_fail(ret, "%s: %.*s: %s", display, SLCD_NAME_MAX, subject, cause);
}

static int unsupported(const struct smartlcd_storage *storage, const char *what)
{
	return about(storage, NULL, slcd_fail(-EOPNOTSUPP, "a %s cannot %s",
					      field(storage, SMARTLCD_FIELD_MODEL), what));
}

static int open_state(struct smartlcd_storage *storage, const char *state_dir)
{
	if (snprintf(storage->path, sizeof(storage->path), "%s/%s", state_dir,
		     field(storage, SMARTLCD_FIELD_ID)) >= (int)sizeof(storage->path))
		return slcd_fail(-ENAMETOOLONG, "the state directory's name is too long");
	if (mkdir(storage->path, 0700) && errno != EEXIST)
		return slcd_fail_errno("cannot create %s", storage->path);
	storage->dir = open(storage->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC | O_NOFOLLOW);
	return storage->dir < 0 ? slcd_fail_errno("%s", storage->path) : 0;
}

static void destroy(struct smartlcd_storage *storage)
{
	slcd_drop_fd(&storage->dir);
	free(storage->priv);
	free(storage);
}

void slcd_storage_release(struct smartlcd_storage *storage, uint32_t claims)
{
	char message[SLCD_ERROR_MAX];

	/* This fails once the display has gone, which must not replace an earlier message. */
	slcd_copy_string(message, sizeof(message), smartlcd_error());
	smartlcd_display_release(storage->display, claims);
	slcd_set_error("%s", message);
}

static int start(struct smartlcd_storage *storage, const char *state_dir)
{
	const struct slcd_backend *backend =
		slcd_backend_of_model(field(storage, SMARTLCD_FIELD_MODEL));
	int err;

	if (!backend)
		return unsupported(storage, "store files");
	storage->backend = backend;
	storage->unlistable = !backend->list;
	storage->priv = calloc(1, backend->priv_size + 1);
	if (!storage->priv)
		return slcd_no_memory();

	err = state_dir ? open_state(storage, state_dir) : 0;
	if (!err)
		err = smartlcd_display_claim(storage->display, SMARTLCD_CLAIM_STORAGE);
	if (err || !backend->open)
		return err;
	err = backend->open(storage);
	if (err)
		slcd_storage_release(storage, SMARTLCD_CLAIM_STORAGE | SMARTLCD_CLAIM_LINK);
	return err;
}

int smartlcd_storage_open(struct smartlcd_display *display, const char *state_dir,
			  struct smartlcd_storage **result)
{
	struct smartlcd_storage *storage = calloc(1, sizeof(*storage));
	int err;

	if (!storage)
		return slcd_no_memory();
	storage->display = display;
	storage->dir = -1;
	storage->name = "";
	err = about(storage, NULL, start(storage, state_dir));
	if (err)
		destroy(storage);
	else
		*result = storage;
	return err;
}

void smartlcd_storage_close(struct smartlcd_storage *storage)
{
	if (!storage)
		return;
	slcd_index_flush(storage);
	slcd_storage_release(storage, SMARTLCD_CLAIM_STORAGE | SMARTLCD_CLAIM_LINK);
	destroy(storage);
}

void smartlcd_storage_set_progress(struct smartlcd_storage *storage, smartlcd_progress_fn progress,
				   void *context)
{
	storage->progress = progress;
	storage->progress_context = context;
}

int slcd_progress(struct smartlcd_storage *storage, uint64_t done, uint64_t total)
{
	if (storage->progress &&
	    storage->progress(storage->progress_context, storage->name, storage->phase, done,
			      total) && storage->phase != SMARTLCD_PHASE_ROLL_BACK)
		return slcd_fail(-EINTR, "interrupted");
	return 0;
}

bool slcd_out_of_reach(int err)
{
	return err == -ENODEV || err == -ETIMEDOUT || err == -ENOMEDIUM;
}

int slcd_abandon(int cause, int (*roll_back)(void *context), void *context, const char *outcome)
{
	char why[SLCD_ERROR_MAX];
	int err;

	slcd_copy_string(why, sizeof(why), smartlcd_error());
	if (slcd_out_of_reach(cause))
		return slcd_fail(cause, "%s; %s", why,
				 "the transfer will be finished or rolled back when it is back");
	err = roll_back(context);
	return slcd_fail(cause, "%s; %s%s", why,
			 slcd_out_of_reach(err) ? "rolling back must wait: " : "",
			 err ? smartlcd_error() : outcome);
}

bool slcd_ignores_case(const struct smartlcd_storage *storage, const char *name)
{
	return storage->backend->ignores_case && storage->backend->ignores_case(name);
}

int slcd_fetch(struct smartlcd_storage *storage, const char *name, enum smartlcd_phase phase,
	       int fd, struct slcd_span *span)
{
	int err;

	if (ftruncate(fd, 0))
		return slcd_fail_errno("cannot write a file on the host");
	storage->name = name;
	storage->phase = phase;
	err = storage->backend->read(storage, name, fd);
	storage->name = "";
	return err ? err : slcd_span_of_file(span, fd);
}

int smartlcd_storage_recover(struct smartlcd_storage *storage)
{
	struct slcd_record record;
	int ret;

	if (storage->dir < 0)
		return 0;
	ret = slcd_journal_read(storage, &record);
	/* Parts may be left from a change that was cut short before it had a record. */
	if (ret <= 0)
		return about(storage, NULL, ret ? ret : slcd_journal_end(storage));
	if (!strcmp(record.kind, SLCD_KIND_FILE) && storage->backend->write)
		ret = slcd_replace_recover(storage, &record);
	else if (storage->backend->recover)
		ret = storage->backend->recover(storage, &record);
	else
		ret = slcd_fail(-EBADMSG, "the journal in %s needs a later release", storage->path);
	if (about(storage, record.name, ret))
		return slcd_fail(ret, "%s (while settling an interrupted transfer)",
				 smartlcd_error());
	return 0;
}

/* Get ready for an operation that needs the journal or the index. */
static int begin(struct smartlcd_storage *storage)
{
	if (storage->dir < 0)
		return about(storage, NULL, slcd_fail(-EINVAL, "this needs a state directory"));
	return smartlcd_storage_recover(storage);
}

int slcd_parse_name(struct smartlcd_storage *storage, const char *typed, char *name)
{
	char clean[SLCD_NAME_MAX];

	if (!slcd_copy_string(clean, sizeof(clean), typed))
		return about(storage, typed, slcd_fail(-ENAMETOOLONG, "the name is too long"));
	if (!*typed || slcd_sanitise(clean) || !strcmp(typed, SLCD_WHOLE))
		return about(storage, NULL, slcd_fail(-EINVAL, "'%s' is not a valid name", typed));
	return about(storage, typed, storage->backend->parse_name(storage, typed, name));
}

static int check_space(struct smartlcd_storage *storage, const char *name, int volume,
		       uint64_t size)
{
	uint64_t total = 0, available = 0, old = 0;
	int err = storage->backend->size(storage, name, &old);

	if (err && err != -ENOENT)
		return err;
	if (!storage->backend->space || size <= old)
		return 0;
	err = storage->backend->space(storage, volume, &total, &available);
	if (!err && size - old > available)
		return slcd_fail(-ENOSPC, "no space: it needs %" PRIu64 " bytes and the %s has %"
				 PRIu64 "; %s", size, storage->backend->volumes[volume],
				 available + old,
				 size > total ? "it would not fit if that were empty" :
						"remove some files");
	return err;
}

int smartlcd_storage_check(struct smartlcd_storage *storage, const char *typed, uint64_t size)
{
	char name[SLCD_NAME_MAX];
	int volume = slcd_parse_name(storage, typed, name);
	int err = volume < 0 ? volume : smartlcd_storage_recover(storage);

	return err ? err : about(storage, name, check_space(storage, name, volume, size));
}

static int store(struct smartlcd_storage *storage, struct slcd_change *change, const char *source)
{
	if (storage->backend->update)
		return storage->backend->update(storage, change, 1);
	return slcd_replace(storage, change, source);
}

static int apply(struct smartlcd_storage *storage, struct slcd_change *change, const char *source)
{
	return smartlcd_storage_check(storage, change->name, change->content.size) ?:
	       about(storage, change->name, store(storage, change, source));
}

static int check_content(struct smartlcd_storage *storage, const struct slcd_change *change)
{
	return storage->backend->check ? storage->backend->check(storage, change) : 0;
}

int slcd_admit(struct smartlcd_storage *storage, const struct slcd_change *file,
	       struct slcd_change *change)
{
	int ret = slcd_parse_name(storage, file->name, change->name);

	change->content = file->content;
	return ret < 0 ? ret : about(storage, change->name, check_content(storage, change));
}

int slcd_name_taken(struct smartlcd_storage *storage, const char *name)
{
	return about(storage, name, slcd_fail(-EINVAL, "two files are given this name"));
}

/* Fill @changes from @upload, refusing bad names before anything is written. */
static int plan(struct smartlcd_storage *storage, const struct smartlcd_upload *upload,
		struct slcd_change *changes)
{
	struct slcd_name_set names __cleanup(slcd_name_set_clear) = {};

	for (size_t i = 0; i < upload->count; i++) {
		const char *name = changes[i].name;
		ssize_t first = slcd_admit(storage, &upload->files[i], &changes[i]) ?:
				slcd_name_set_add(&names, name, slcd_ignores_case(storage, name), i);

		if ((size_t)first != i)
			return first < 0 ? (int)first : slcd_name_taken(storage, name);
	}
	return 0;
}

int smartlcd_storage_put(struct smartlcd_storage *storage, const struct smartlcd_upload *upload,
			 smartlcd_file_fn done, void *context)
{
	struct slcd_change *changes = calloc(upload->count + 1, sizeof(*changes));
	int err = changes ? plan(storage, upload, changes) : slcd_no_memory();

	if (!err)
		err = begin(storage);
	if (!err && storage->backend->update && upload->count)
		err = about(storage, upload->count == 1 ? changes->name : NULL,
			    storage->backend->update(storage, changes, upload->count));
	for (size_t i = 0; err >= 0 && i < upload->count; i++) {
		err = storage->backend->update ? 0 : apply(storage, &changes[i], NULL);
		if (!err && done)
			err = done(context, changes[i].name, changes[i].content.size,
				   (changes[i].unchanged ? SMARTLCD_FILE_UNCHANGED : 0) |
				   (changes[i].unverified ? SMARTLCD_FILE_UNVERIFIED : 0));
	}
	free(changes);
	return err < 0 ? err : 0;
}

static int fetch(struct smartlcd_storage *storage, const char *name, int fd)
{
	int err = smartlcd_storage_recover(storage);
	struct slcd_span span;

	return err ? err : about(storage, name,
				 slcd_fetch(storage, name, SMARTLCD_PHASE_READ, fd, &span));
}

int smartlcd_storage_get(struct smartlcd_storage *storage, const char *typed, int fd)
{
	char name[SLCD_NAME_MAX];
	int ret = slcd_parse_name(storage, typed, name);

	return ret < 0 ? ret : fetch(storage, name, fd);
}

int smartlcd_storage_remove(struct smartlcd_storage *storage, const char *typed)
{
	struct slcd_change change = { .remove = true };
	int ret = slcd_parse_name(storage, typed, change.name);

	if (ret >= 0)
		ret = begin(storage);
	if (ret)
		return ret;
	if (storage->backend->update)
		ret = storage->backend->update(storage, &change, 1);
	else
		ret = storage->backend->remove(storage, change.name);
	return about(storage, change.name, ret ? ret : slcd_index_set(storage, change.name, false));
}

int smartlcd_storage_copy(struct smartlcd_storage *storage, const char *from, const char *to)
{
	struct slcd_change change = {};
	char source[SLCD_NAME_MAX];
	int ret = slcd_parse_name(storage, from, source);
	int fd __cleanup(slcd_drop_fd) = -1;

	if (ret >= 0)
		ret = slcd_parse_name(storage, to, change.name);
	if (ret >= 0)
		ret = begin(storage);
	if (ret)
		return ret;

	/* The copy is verified against this. */
	fd = slcd_temporary_file(storage->path);
	if (fd < 0)
		return about(storage, source, fd);
	ret = about(storage, source,
		    slcd_fetch(storage, source, SMARTLCD_PHASE_READ, fd, &change.content));
	if (!ret)
		ret = about(storage, change.name, check_content(storage, &change));
	return ret ?: apply(storage, &change, source);
}

int smartlcd_storage_list(struct smartlcd_storage *storage, smartlcd_file_fn each, void *context)
{
	int err = begin(storage);

	if (err)
		return err;
	if (storage->unlistable)
		return about(storage, NULL, slcd_index_list(storage, each, context));
	err = storage->backend->list(storage, each, context);
	return err < 0 ? about(storage, NULL, err) : 1;
}

const char *smartlcd_storage_volume(const struct smartlcd_storage *storage, size_t index)
{
	const char *const *volume = storage->backend->volumes;

	while (*volume && index--)
		volume++;
	return *volume;
}

static int find_volume(struct smartlcd_storage *storage, const char *name)
{
	const char *const *volumes = storage->backend->volumes;

	for (int i = 0; volumes[i]; i++)
		if (!strcmp(volumes[i], name))
			return i;
	return slcd_fail(-EINVAL, "no such volume; see 'smartlcdctl df'");
}

int smartlcd_storage_space(struct smartlcd_storage *storage, const char *volume, uint64_t *total,
			   uint64_t *available)
{
	int ret;

	if (!storage->backend->space)
		return unsupported(storage, "tell how much space it has");
	ret = find_volume(storage, volume);
	if (ret >= 0)
		ret = storage->backend->space(storage, ret, total, available);
	return about(storage, volume, ret);
}

int smartlcd_storage_format(struct smartlcd_storage *storage, const char *volume)
{
	int ret;

	if (!storage->backend->format)
		return unsupported(storage, "format its storage");
	/* To the driver, formatting a PD.Screen looks like storing a file. */
	if (!slcd_has_admin())
		return about(storage, volume, slcd_fail(-EPERM, "formatting needs %s",
							"CAP_SYS_ADMIN, so run it as root"));
	ret = find_volume(storage, volume);
	if (ret >= 0)
		ret = storage->backend->format(storage, ret);
	return about(storage, volume, ret);
}

int smartlcd_storage_backup(struct smartlcd_storage *storage, int fd)
{
	if (!storage->backend->whole)
		return unsupported(storage, "back up its file system");
	return fetch(storage, SLCD_WHOLE, fd);
}

int smartlcd_storage_restore(struct smartlcd_storage *storage, const struct smartlcd_upload *upload)
{
	struct slcd_change change = { .name = SLCD_WHOLE };

	if (!storage->backend->whole)
		return unsupported(storage, "restore its file system");
	if (upload->count != 1)
		return slcd_fail(-EINVAL, "a backup is one file");
	change.content = upload->files[0].content;
	return about(storage, NULL, check_content(storage, &change)) ?: begin(storage) ?:
	       about(storage, NULL, store(storage, &change, NULL));
}
