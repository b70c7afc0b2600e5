/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of the storage interface. A family's back end is in the family's
 * folder, and is listed in models.c. It only moves whole files; saving,
 * verifying, the journal and the index are done for it.
 */
#ifndef SLCD_STORAGE_H
#define SLCD_STORAGE_H

#include <limits.h>
#include <stdio.h>

#include "common/span.h"
#include "lib/refusal.h"
#include "lib/smartlcd.h"

/* With the terminator. */
#define SLCD_NAME_MAX 256

/* The name under which the whole file system is read and written, by backup and restore. */
#define SLCD_WHOLE "(file system)"

/* One file's new content, or its removal. */
struct slcd_change {
	char name[SLCD_NAME_MAX];
	struct slcd_span content;
	bool remove;
	/* Out: the module already had this content. */
	bool unchanged;
	/* Out: the module could not send it back. */
	bool unverified;
};

struct smartlcd_upload {
	struct slcd_change *files;
	size_t count;
	uint64_t size;
	int fd;
};

/* The journal's record of the change that is under way. */
struct slcd_record {
	/* "file" for a replacement, or a word of the back end's own. */
	char kind[32];
	/* One word, whose meaning depends on the kind. */
	char step[32];
	char name[SLCD_NAME_MAX];
};

/*
 * Functions return a negative errno and set the message; the display's and the
 * file's name are put in front of it later. Names have been through parse_name().
 *
 * These errors have a meaning:
 *	-ENOENT		there is no such file
 *	-EAGAIN		(write) starting over may help
 *	-ENODATA	(read) the module cannot send that over this link
 *	-ENODEV, -ETIMEDOUT, -ENOMEDIUM	the storage is out of reach for now
 */
struct slcd_backend {
	/* The list ends with NULL. */
	const char *const *volumes;
	/* The size of &smartlcd_storage.priv, which starts zeroed. */
	size_t priv_size;
	/* Optional. A SMARTLCD_CLAIM_LINK that the back end still holds is released on close. */
	int (*open)(struct smartlcd_storage *storage);

	/* Check what the user typed, store its one spelling in @name, return its volume. */
	int (*parse_name)(struct smartlcd_storage *storage, const char *typed, char *name);
	/* Optional: whether the same name in other cases is the same file. */
	bool (*ignores_case)(const char *name);
	/* Optional: refuse new content, or a backup, before anything is touched. */
	int (*check)(struct smartlcd_storage *storage, const struct slcd_change *change);
	int (*size)(struct smartlcd_storage *storage, const char *name, uint64_t *size);
	/* Fill the empty file @fd, with slcd_write_at(). Call slcd_progress() on the way. */
	int (*read)(struct smartlcd_storage *storage, const char *name, int fd);

	/* For a module that changes one file at a time. write() creates or replaces. */
	int (*write)(struct smartlcd_storage *storage, const char *name,
		     const struct slcd_span *content);
	int (*remove)(struct smartlcd_storage *storage, const char *name);
	/* read() and write() or update() take SLCD_WHOLE. What was written must read back the same. */
	bool whole;

	/*
	 * In place of write() and remove(), for a module that is rewritten as one
	 * image: make and verify all @changes. The back end keeps what it needs in
	 * the journal, under a kind of its own, and recover() is given any such
	 * record that was left behind. Both call slcd_journal_end() when done.
	 */
	int (*update)(struct smartlcd_storage *storage, struct slcd_change *changes, size_t count);
	int (*recover)(struct smartlcd_storage *storage, struct slcd_record *record);

	/* The rest is optional. Without list(), an index of uploads is kept. */
	int (*list)(struct smartlcd_storage *storage, smartlcd_file_fn each, void *context);
	int (*space)(struct smartlcd_storage *storage, int volume, uint64_t *total,
		     uint64_t *available);
	int (*format)(struct smartlcd_storage *storage, int volume);
	/* A short cut. Without it, or after -EAGAIN, the data goes through the host. */
	int (*copy)(struct smartlcd_storage *storage, const char *from, const char *to,
		    uint64_t size);
};

/* NULL ends the list. */
const struct slcd_backend *slcd_backend_of_model(const char *name);

struct smartlcd_storage {
	struct smartlcd_display *display;
	const struct slcd_backend *backend;
	void *priv;
	/* The back end has no list(), or its open() found that this module cannot list. */
	bool unlistable;
	/* The index has had a change since the storage was opened. */
	bool index_changed;
	/* smartlcdd is working for a client who is not root, and must lend it no rights. */
	bool restricted;
	/* This display's state directory; -1 if there is none. */
	int dir;
	char path[PATH_MAX];
	smartlcd_progress_fn progress;
	void *progress_context;
	/* What slcd_progress() reports. A back end with update() sets them itself. */
	const char *name;
	enum smartlcd_phase phase;
	/* For smartlcd_storage_notice(). */
	char notice[SLCD_ERROR_MAX];
};

/* Returns -EINTR if the user has cancelled; the back end then tidies up and returns that. */
int slcd_progress(struct smartlcd_storage *storage, uint64_t done, uint64_t total);

/* Whether @err leaves hope that the same will work later. */
bool slcd_out_of_reach(int err);

/*
 * After a failure that has touched the module: roll back if it can be reached, and
 * return @cause, with a message that says where that leaves the user.
 */
int slcd_abandon(int cause, int (*roll_back)(void *context), void *context, const char *outcome);

bool slcd_ignores_case(const struct smartlcd_storage *storage, const char *name);
/* The back end's parse_name(), after the checks that hold for every module. */
int slcd_parse_name(struct smartlcd_storage *storage, const char *typed, char *name);
/* Fill @change from a @file of an upload, or refuse that. The module is not asked. */
int slcd_admit(struct smartlcd_storage *storage, const struct slcd_change *file,
	       struct slcd_change *change);
/* The refusal of a name that two files of an upload have. */
int slcd_name_taken(struct smartlcd_storage *storage, const char *name);

/* put-each.c: smartlcd_storage_put(), but it goes on after a file that is @refused. */
int slcd_storage_put_each(struct smartlcd_storage *storage, const struct smartlcd_upload *upload,
			  smartlcd_file_fn done, slcd_refusal_fn refused, void *context);

/* Empty @fd, read @name into it as @phase, and describe the result in @span. */
int slcd_fetch(struct smartlcd_storage *storage, const char *name, enum smartlcd_phase phase,
	       int fd, struct slcd_span *span);

/*
 * journal.c. A change stores its parts (files with names of its choice), then
 * commits a record, and only then touches the module. The record can be
 * committed again with another step.
 */

/* The parts of a replacement. "old" is absent if the file is a new one. */
#define PART_NEW "new"
#define PART_OLD "old"
#define PART_FOUND "found"

#define STEP_WRITE "write"
#define STEP_ROLL_BACK "roll-back"

#define WRITE_ATTEMPTS 3

/* Return a descriptor, which the caller closes. */
int slcd_journal_create(struct smartlcd_storage *storage, const char *part);
int slcd_journal_open(struct smartlcd_storage *storage, const char *part);
/* Put the parts on disk, and then the record. */
int slcd_journal_commit(struct smartlcd_storage *storage, const struct slcd_record *record);
/* Note that the change is rolled back. If that fails, a recovery may finish it instead: no loss. */
void slcd_journal_turn_back(struct smartlcd_storage *storage, struct slcd_record *record);
/* Return 1 with the record, or 0 if there is none. */
int slcd_journal_read(struct smartlcd_storage *storage, struct slcd_record *record);
/* Delete the record, and then the parts. */
int slcd_journal_end(struct smartlcd_storage *storage);
/* Whether the display @id has a record or parts. It needs no claim. */
bool slcd_journal_exists(const char *state_dir, const char *id);
/* Move a part to where it is kept for good, and store that in @path (PATH_MAX bytes). */
int slcd_journal_rescue(struct smartlcd_storage *storage, const char *part, const char *name,
			char *path);
/* Rescue PART_FOUND, which is about to be overwritten, and leave a notice. */
int slcd_journal_keep_found(struct smartlcd_storage *storage, const char *name);
/* End a change whose @medium ("card") has been swapped: rescue both versions, with a notice. */
int slcd_journal_hand_over(struct smartlcd_storage *storage, const char *name, const char *medium);

/* Give up @claims, and leave smartlcd_error() as it is. */
void slcd_storage_release(struct smartlcd_storage *storage, uint32_t claims);

/* replace.c. @source, if not NULL, is a file on the module that has the same content. */
#define SLCD_KIND_FILE "file"
int slcd_replace(struct smartlcd_storage *storage, struct slcd_change *change, const char *source);
int slcd_replace_recover(struct smartlcd_storage *storage, struct slcd_record *record);

/* index.c. A change survives a power cut only after the flush, which fails as fsync() does. */
int slcd_index_set(struct smartlcd_storage *storage, const char *name, bool present);
int slcd_index_flush(struct smartlcd_storage *storage);
int slcd_index_list(struct smartlcd_storage *storage, smartlcd_file_fn each, void *context);

/* state.c: small text files in the state directory, whose first line is "smartlcd-WHAT 1". */
#define SLCD_STATE_VERSION 1
/* *@file is left after the first line, or NULL if @name does not exist. Close it in any case. */
int slcd_state_open(struct smartlcd_storage *storage, const char *name, FILE **file);
/* Read a line that fits into @size bytes, without its end. Return 1, 0 at the end, or an error. */
int slcd_state_line(struct smartlcd_storage *storage, const char *name, FILE *file, char *line,
		    size_t size);
/* Replace the file @name, which is also what it says that it is. */
int slcd_state_write(struct smartlcd_storage *storage, const char *name, const char *lines);
/* Add one @line, which has its end, to the file @name, and create that if need be. */
int slcd_state_append(struct smartlcd_storage *storage, const char *name, const char *line);
/* slcd_state_open() for such a file. A line that a crash has cut short is dropped. */
int slcd_state_open_log(struct smartlcd_storage *storage, const char *name, FILE **file);
int slcd_state_damaged(struct smartlcd_storage *storage, const char *name);
/* fsync() by name. */
int slcd_sync_file(int dir, const char *name);

#endif
