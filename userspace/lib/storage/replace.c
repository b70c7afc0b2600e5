// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Replacing a file on a module that has no rename. Both versions are on the
 * host's disk before the module is touched, and stay there until one of them
 * has been read back from it.
 */
#include <string.h>
#include <unistd.h>

#include "storage.h"

struct replacement {
	struct smartlcd_storage *storage;
	struct slcd_record record;
	/* A negative fd stands for no file. */
	struct slcd_span new, old;
	bool unverified;
};

static void close_parts(struct replacement *r)
{
	slcd_drop_fd(&r->new.fd);
	slcd_drop_fd(&r->old.fd);
	r->storage->name = "";
}

/* Return 1 if the module's file equals @content, else 0 or an error. */
static int module_holds(struct replacement *r, const struct slcd_span *content,
			enum smartlcd_phase phase)
{
	int fd __cleanup(slcd_drop_fd) = slcd_temporary_file(r->storage->path);
	struct slcd_span found;
	int ret;

	if (fd < 0)
		return fd;
	ret = slcd_fetch(r->storage, r->record.name, phase, fd, &found) ?:
	      slcd_span_equal(content, &found);
	return ret == -ENOENT ? 0 : ret;
}

/* Only for the result of a read, which cannot fill the module. */
static bool host_is_full(int err)
{
	return err == -ENOSPC || err == -EDQUOT;
}

static int write_verified(struct replacement *r, const struct slcd_span *content,
			  const char *source)
{
	struct smartlcd_storage *storage = r->storage;
	bool back = content == &r->old;

	for (int attempt = 0; attempt < WRITE_ATTEMPTS; attempt++) {
		int ret;

		storage->name = r->record.name;
		storage->phase = back ? SMARTLCD_PHASE_ROLL_BACK : SMARTLCD_PHASE_WRITE;
		if (source && !attempt && storage->backend->copy)
			ret = storage->backend->copy(storage, source, r->record.name, content->size);
		else
			ret = storage->backend->write(storage, r->record.name, content);
		if (!ret) {
			ret = module_holds(r, content, back ? SMARTLCD_PHASE_ROLL_BACK :
							      SMARTLCD_PHASE_VERIFY);
			/* Then the checks of the upload protocol are all there is. */
			r->unverified = ret == -ENODATA || (back && host_is_full(ret));
			if (r->unverified)
				return 0;
		}
		if (ret && ret != -EAGAIN)
			return ret < 0 ? ret : 0;
	}
	return slcd_fail(-EIO, "it did not read back as written in %d attempts; %s", WRITE_ATTEMPTS,
			 "check the storage and the cable");
}

static int remove_file(struct replacement *r)
{
	int err = r->storage->backend->remove(r->storage, r->record.name);

	return err == -ENOENT ? 0 : err;
}

/* The module will not take the old file back. Keep it, and do not block later transfers. */
static int give_up(struct replacement *r, int cause)
{
	char why[SLCD_ERROR_MAX], path[PATH_MAX];
	int err;

	slcd_copy_string(why, sizeof(why), smartlcd_error());
	err = slcd_journal_rescue(r->storage, PART_OLD, r->record.name, path);
	if (err)
		return err;
	if (strcmp(r->record.name, SLCD_WHOLE) != 0)
		remove_file(r);
	err = slcd_journal_end(r->storage);
	return err ? err : slcd_fail(cause, "the old file cannot be put back (%s) and is kept as %s",
				     why, path);
}

static int roll_back(void *context)
{
	struct replacement *r = context;
	int ret;

	slcd_journal_turn_back(r->storage, &r->record);
	if (r->old.fd < 0) {
		ret = remove_file(r);
		/* With nothing to save, a file that cannot be deleted is no reason to block. */
		return slcd_out_of_reach(ret) || !slcd_journal_end(r->storage) ? ret : -EIO;
	}

	ret = module_holds(r, &r->old, SMARTLCD_PHASE_ROLL_BACK);
	if (ret <= 0 && !slcd_out_of_reach(ret))
		ret = write_verified(r, &r->old, NULL);
	if (ret >= 0)
		return slcd_journal_end(r->storage);
	return slcd_out_of_reach(ret) ? ret : give_up(r, ret);
}

/* Until the name is on disk, the journal has to stand for it. An unchanged file has none. */
static int finish(struct replacement *r)
{
	struct smartlcd_storage *storage = r->storage;
	int err = slcd_index_set(storage, r->record.name, true), end;

	if (!err && r->new.fd >= 0 && slcd_index_flush(storage))
		err = slcd_fail_errno("cannot write the index in %s", storage->path);
	end = slcd_journal_end(storage);
	return err ? err : end;
}

static int save_old(struct replacement *r)
{
	int fd = slcd_journal_create(r->storage, PART_OLD);
	int err;

	if (fd < 0)
		return fd;
	err = slcd_fetch(r->storage, r->record.name, SMARTLCD_PHASE_SAVE, fd, &r->old);
	if (err) {
		close(fd);
		r->old.fd = -1;
	}
	/* Ending the journal here deletes the empty part. */
	return err == -ENOENT ? slcd_journal_end(r->storage) : err;
}

static int prepare(struct replacement *r, struct slcd_change *change)
{
	int ret = save_old(r);

	if (!ret && r->old.fd >= 0)
		ret = slcd_span_equal(&r->old, &change->content);
	change->unchanged = ret > 0;
	if (ret)
		return ret < 0 ? ret : 0;

	r->new.fd = slcd_journal_create(r->storage, PART_NEW);
	r->new.size = change->content.size;
	ret = r->new.fd < 0 ? r->new.fd : slcd_span_copy(&change->content, r->new.fd, 0);
	return ret ? ret : slcd_journal_commit(r->storage, &r->record);
}

int slcd_replace(struct smartlcd_storage *storage, struct slcd_change *change, const char *source)
{
	struct replacement r __cleanup(close_parts) = {
		.storage = storage,
		.record = { .kind = SLCD_KIND_FILE, .step = STEP_WRITE },
		.new.fd = -1,
		.old.fd = -1,
	};
	int err;

	slcd_copy_string(r.record.name, sizeof(r.record.name), change->name);
	err = prepare(&r, change);
	if (err) {
		slcd_journal_end(storage);
		return err;
	}
	err = change->unchanged ? 0 : write_verified(&r, &r.new, source);
	change->unverified = r.unverified;
	if (!err)
		return finish(&r);
	return slcd_abandon(err, roll_back, &r,
			    r.old.fd < 0 ? "nothing was stored" : "the old file is in place");
}

static int open_part(struct replacement *r, const char *part, struct slcd_span *span)
{
	span->fd = slcd_journal_open(r->storage, part);
	return span->fd < 0 ? span->fd : slcd_span_of_file(span, span->fd);
}

enum finding { FOUND_TORN, FOUND_NEW, FOUND_STRANGER };

static bool is_on_card(struct replacement *r)
{
	char name[SLCD_NAME_MAX];
	int volume = strcmp(r->record.name, SLCD_WHOLE) ?
		     slcd_parse_name(r->storage, r->record.name, name) : -1;

	return volume >= 0 && !strcmp(r->storage->backend->volumes[volume], "card");
}

/*
 * A cut leaves the start of either version. Anything else on a card is taken for
 * another card's, as is a file of another size on a module that is known only by
 * its port. A file of the right size there may be ours, spoilt, and is saved first.
 */
static int judge(struct replacement *r, const struct slcd_span *found)
{
	int ret = slcd_span_starts_with(&r->new, found);

	if (ret > 0)
		return found->size == r->new.size ? FOUND_NEW : FOUND_TORN;
	if (!ret && r->old.fd >= 0)
		ret = slcd_span_starts_with(&r->old, found);
	if (ret)
		return ret < 0 ? ret : FOUND_TORN;
	if (is_on_card(r) || (found->size != r->new.size && found->size != r->old.size))
		return FOUND_STRANGER;
	return slcd_journal_keep_found(r->storage, r->record.name) ?: FOUND_TORN;
}

static int inspect(struct replacement *r)
{
	int fd __cleanup(slcd_drop_fd) = slcd_journal_create(r->storage, PART_FOUND);
	struct slcd_span found = {};
	int ret;

	if (fd < 0)
		return fd;
	ret = slcd_fetch(r->storage, r->record.name, SMARTLCD_PHASE_SAVE, fd, &found);
	if (!ret)
		return judge(r, &found);
	/* A file on a card is emptied, but never deleted, before it is written. */
	if (ret == -ENOENT && r->old.fd >= 0 && is_on_card(r))
		return FOUND_STRANGER;
	/* A cut can leave a file unreadable. Writing it anew is all that can be done. */
	return slcd_out_of_reach(ret) || ret == -EINTR || host_is_full(ret) ? ret : FOUND_TORN;
}

static int settle(struct replacement *r)
{
	int ret = inspect(r);

	if (ret < 0)
		return ret;
	if (ret == FOUND_STRANGER)
		return slcd_journal_hand_over(r->storage, r->record.name,
					      is_on_card(r) ? "card" : "module");
	if (!strcmp(r->record.step, STEP_ROLL_BACK))
		return roll_back(r);
	ret = ret == FOUND_NEW ? 0 : write_verified(r, &r->new, NULL);
	if (!ret)
		return finish(r);
	return slcd_out_of_reach(ret) ? ret : roll_back(r);
}

int slcd_replace_recover(struct smartlcd_storage *storage, struct slcd_record *record)
{
	struct replacement r __cleanup(close_parts) = { storage, *record, .old.fd = -1 };
	int err = open_part(&r, PART_NEW, &r.new);

	if (err)
		return err;
	err = open_part(&r, PART_OLD, &r.old);
	return !err || err == -ENOENT ? settle(&r) : err;
}
