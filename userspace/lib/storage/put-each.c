// SPDX-License-Identifier: LGPL-2.1-or-later
/* An upload in which a file that is refused does not keep the others back. */
#include <stdlib.h>

#include "common/name-set.h"
#include "storage.h"

struct round {
	struct smartlcd_storage *storage;
	smartlcd_file_fn done;
	slcd_refusal_fn refused;
	void *context;
	/* The files that nothing speaks against so far. */
	struct smartlcd_upload left;
};

static int admit_all(struct round *round, const struct smartlcd_upload *upload)
{
	struct smartlcd_upload *left = &round->left;
	int err = 0;

	for (size_t i = 0; !err && i < upload->count; i++) {
		err = slcd_admit(round->storage, &upload->files[i], &left->files[left->count]);
		if (err)
			err = round->refused(round->context, upload->files[i].name, err);
		else
			left->count++;
	}
	return err;
}

/* Nothing tells which of two files with one name is meant, so neither is sent. */
static int refuse_twins(struct round *round)
{
	struct smartlcd_upload *left = &round->left;
	struct slcd_name_set names __cleanup(slcd_name_set_clear) = {};
	bool *twin = calloc(left->count + 1, sizeof(*twin));
	size_t count = left->count;
	int err = twin ? 0 : slcd_no_memory();

	for (size_t i = 0; !err && i < count; i++) {
		const char *name = left->files[i].name;
		ssize_t first = slcd_name_set_add(&names, name,
						  slcd_ignores_case(round->storage, name), i);

		if (first < 0)
			err = (int)first;
		else if ((size_t)first != i)
			twin[i] = twin[first] = true;
	}
	left->count = 0;
	for (size_t i = 0; !err && i < count; i++) {
		const char *name = left->files[i].name;

		if (twin[i])
			err = round->refused(round->context, name, slcd_name_taken(round->storage, name));
		else
			left->files[left->count++] = left->files[i];
	}
	free(twin);
	return err;
}

/* Whether the next file would fare no better. A missing card may not be its volume. */
static bool is_general(struct smartlcd_storage *storage, int err)
{
	return err == -ENODEV || err == -ETIMEDOUT || err == -EINTR || err == -EBUSY ||
	       smartlcd_storage_pending(storage);
}

static int put_left(struct round *round)
{
	struct smartlcd_storage *storage = round->storage;
	int err = 0;

	/* An image is rewritten once for all, unless it must be found out which do not fit. */
	if (storage->backend->update && round->left.count > 1) {
		err = smartlcd_storage_put(storage, &round->left, round->done, round->context);
		if ((err != -ENOSPC && err != -EFBIG) || is_general(storage, err))
			return err;
		err = 0;
	}
	for (size_t i = 0; !err && i < round->left.count; i++) {
		const struct smartlcd_upload one = { .files = &round->left.files[i], .count = 1 };

		err = smartlcd_storage_put(storage, &one, round->done, round->context);
		if (err && !is_general(storage, err))
			err = round->refused(round->context, one.files->name, err);
	}
	return err;
}

int slcd_storage_put_each(struct smartlcd_storage *storage, const struct smartlcd_upload *upload,
			  smartlcd_file_fn done, slcd_refusal_fn refused, void *context)
{
	struct round round = { storage, done, refused, context, {} };
	int err;

	round.left.files = calloc(upload->count + 1, sizeof(*round.left.files));
	if (!round.left.files)
		return slcd_no_memory();
	err = admit_all(&round, upload) ?: refuse_twins(&round) ?: put_left(&round);
	free(round.left.files);
	return err;
}
