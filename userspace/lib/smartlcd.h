/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libsmartlcd - find intelligent displays, run their commands, manage their files
 *
 * A function that returns int gives a negative errno on failure, and
 * smartlcd_error() then has a sentence for the user. An object is for one
 * thread at a time; separate objects are independent. Every function that frees
 * or closes accepts NULL.
 */
#ifndef SMARTLCD_H
#define SMARTLCD_H

#include <stddef.h>
#include <stdint.h>

#include <linux/smartlcd.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * smartlcd_error() - describe the calling thread's latest failure
 *
 * Return: one line, valid until this thread's next call into the library.
 */
const char *smartlcd_error(void);

/* Discovery. It reads sysfs only, so it needs no access to the devices. */

struct smartlcd_list;
struct smartlcd_entry;

/**
 * enum smartlcd_field - what discovery knows of a display
 * @SMARTLCD_FIELD_NAME: "smartlcd0"
 * @SMARTLCD_FIELD_ID: "MODEL-SERIAL", which stays the same after replugging
 * @SMARTLCD_FIELD_DEVNODE: "/dev/smartlcd0"
 * @SMARTLCD_FIELD_SYSPATH: its directory in sysfs
 * @SMARTLCD_FIELD_MODEL: as in &struct smartlcd_info
 * @SMARTLCD_FIELD_SERIAL: as in &struct smartlcd_info
 * @SMARTLCD_FIELD_VERSION: as in &struct smartlcd_info
 * @SMARTLCD_FIELD_BUS: as in &struct smartlcd_info
 * @SMARTLCD_FIELD_STATE: "starting", "ready" or "lost"
 * @SMARTLCD_FIELD_CARD: its DRM device node, or ""
 * @SMARTLCD_FIELD_FB: its fbdev device node, or ""
 */
enum smartlcd_field {
	SMARTLCD_FIELD_NAME,
	SMARTLCD_FIELD_ID,
	SMARTLCD_FIELD_DEVNODE,
	SMARTLCD_FIELD_SYSPATH,
	SMARTLCD_FIELD_MODEL,
	SMARTLCD_FIELD_SERIAL,
	SMARTLCD_FIELD_VERSION,
	SMARTLCD_FIELD_BUS,
	SMARTLCD_FIELD_STATE,
	SMARTLCD_FIELD_CARD,
	SMARTLCD_FIELD_FB,
};

/** smartlcd_list_new() - take a snapshot of the displays present, in order of number */
int smartlcd_list_new(struct smartlcd_list **list);
void smartlcd_list_free(struct smartlcd_list *list);
size_t smartlcd_list_count(const struct smartlcd_list *list);

/** smartlcd_list_get() - an entry, which lives as long as @list; NULL past the end */
const struct smartlcd_entry *smartlcd_list_get(const struct smartlcd_list *list, size_t index);

/**
 * smartlcd_list_find() - pick one display
 * @list: the snapshot
 * @which: a name, an ID, a serial number, a model, or the path of a device node
 *	or of a link to one; NULL for the only display
 * @entry: the result
 *
 * Return: 0, -ENODEV if nothing matches, or -ENOTUNIQ if several displays do.
 */
int smartlcd_list_find(const struct smartlcd_list *list, const char *which,
		       const struct smartlcd_entry **entry);

/** smartlcd_entry_get() - a field, in printable ASCII; NULL if @field is unknown */
const char *smartlcd_entry_get(const struct smartlcd_entry *entry, enum smartlcd_field field);

/* An open display */

struct smartlcd_display;

/** smartlcd_display_open() - open the display that smartlcd_list_find() picks for @which */
int smartlcd_display_open(const char *which, struct smartlcd_display **display);

/** smartlcd_display_close() - close it, which ends its claims */
void smartlcd_display_close(struct smartlcd_display *display);

/** smartlcd_display_info() - identity and limits, valid until the display is closed */
const struct smartlcd_info *smartlcd_display_info(const struct smartlcd_display *display);

/** smartlcd_display_entry() - what discovery knew of the display when it was opened */
const struct smartlcd_entry *smartlcd_display_entry(const struct smartlcd_display *display);

/** smartlcd_display_fd() - a descriptor that polls readable while a report waits */
int smartlcd_display_fd(const struct smartlcd_display *display);

/**
 * smartlcd_display_claim() - add to the claims that this handle holds
 * @display: the display
 * @claims: SMARTLCD_CLAIM_* bits
 *
 * Return: 0, or -EBUSY if another program holds one of them.
 */
int smartlcd_display_claim(struct smartlcd_display *display, uint32_t claims);

/** smartlcd_display_release() - give up @claims and keep the others */
int smartlcd_display_release(struct smartlcd_display *display, uint32_t claims);

/** smartlcd_command_init() - clear @command and point it at its data and reply buffer */
void smartlcd_command_init(struct smartlcd_command *command, const void *data, size_t data_size,
			   void *reply, size_t reply_size);

/**
 * smartlcd_display_run() - run native commands in order
 * @display: the display
 * @commands: each gets its own status, reply length and module error
 * @count: any number; more than &smartlcd_info.max_batch go as several batches
 *
 * Nothing is repeated. &struct smartlcd_batch tells what a failure leaves in doubt.
 *
 * Return: 0, or the status of the first command that failed.
 */
int smartlcd_display_run(struct smartlcd_display *display, struct smartlcd_command *commands,
			 size_t count);

/**
 * smartlcd_display_command() - run one native command with the usual timeout
 *
 * Return: the length of the reply.
 */
int smartlcd_display_command(struct smartlcd_display *display, const void *data, size_t data_size,
			     void *reply, size_t reply_size);

/**
 * smartlcd_display_read_report() - wait for something that the module sends unasked
 * @display: the display
 * @report: the result
 * @timeout_ms: how long to wait; negative for ever
 *
 * Return: 1 with a report, 0 after the timeout, -EINTR after a signal.
 */
int smartlcd_display_read_report(struct smartlcd_display *display, struct smartlcd_report *report,
				 int timeout_ms);

/** smartlcd_module_error() - the meaning of a &smartlcd_command.module_error, or NULL */
const char *smartlcd_module_error(const char *model, uint32_t code);

/*
 * Commands by name
 *
 * The names and arguments are those of "smartlcdctl send". A command takes the
 * claim on the screen or the storage that it needs, and the handle keeps it.
 * Errors include -EINVAL (nothing was sent), -EOPNOTSUPP (not on this model or
 * firmware) and -EBUSY (another program holds the claim).
 */

/* The named values of a reply or of an event. */
struct smartlcd_reply;

/**
 * smartlcd_display_send() - run one command by name
 * @display: the display
 * @reply: on success it gets the reply, which the caller frees; may be NULL
 * @words: the name, then each argument as VALUE or NAME=VALUE, then NULL. Give
 *	text that comes from elsewhere as NAME=VALUE, since it may contain '='.
 */
int smartlcd_display_send(struct smartlcd_display *display, struct smartlcd_reply **reply,
			  const char *const *words);

/** smartlcd_display_sendf() - the same for a line as in a script, formatted as by printf() */
int smartlcd_display_sendf(struct smartlcd_display *display, struct smartlcd_reply **reply,
			   const char *format, ...) __attribute__((__format__(__printf__, 3, 4)));

void smartlcd_reply_free(struct smartlcd_reply *reply);

/** smartlcd_reply_name() - the name of the command, or the kind of event */
const char *smartlcd_reply_name(const struct smartlcd_reply *reply);

/** smartlcd_reply_field() - the name of a field; NULL past the end */
const char *smartlcd_reply_field(const struct smartlcd_reply *reply, size_t index);

/** smartlcd_reply_text() - a field as one would type it, safe to print; NULL if there is none */
const char *smartlcd_reply_text(const struct smartlcd_reply *reply, const char *field);

/** smartlcd_reply_number() - a number, the code of a choice, or the bits of a set of flags */
int smartlcd_reply_number(const struct smartlcd_reply *reply, const char *field, double *number);

/** smartlcd_reply_data() - a field's bytes, with a zero after them; NULL if there is none */
const void *smartlcd_reply_data(const struct smartlcd_reply *reply, const char *field,
				size_t *size);

/* Reports, decoded into the events that "smartlcdctl monitor" prints. */
struct smartlcd_events;

/** smartlcd_events_new() - start decoding; @display must stay open for as long as @events */
int smartlcd_events_new(struct smartlcd_display *display, struct smartlcd_events **events);
void smartlcd_events_free(struct smartlcd_events *events);

/**
 * smartlcd_events_next() - wait for an event, which the caller frees
 *
 * One report can hold several, so call it until it gives 0 before polling
 * smartlcd_display_fd(). @timeout_ms and the result are as for
 * smartlcd_display_read_report().
 */
int smartlcd_events_next(struct smartlcd_events *events, struct smartlcd_reply **event,
			 int timeout_ms);

/* Files that are to go to a module. An upload holds its own copy of each. */

struct smartlcd_upload;

/** smartlcd_upload_new() - start an empty upload, with its copies in a nameless file in @dir */
int smartlcd_upload_new(const char *dir, struct smartlcd_upload **upload);
void smartlcd_upload_free(struct smartlcd_upload *upload);

/** smartlcd_upload_add() - copy all of the regular file @fd, to be called @name on the module */
int smartlcd_upload_add(struct smartlcd_upload *upload, const char *name, int fd);

/*
 * A module's storage
 *
 * Names take either slash. Each call first settles a replacement that was cut
 * short earlier, and fails if it cannot. Errors include -ENOENT, -ENAMETOOLONG,
 * -ENOSPC, -ENOMEDIUM (no card), -EINTR (cancelled) and -EOPNOTSUPP (not on this
 * model).
 */

struct smartlcd_storage;

/**
 * enum smartlcd_phase - what a transfer is doing
 * @SMARTLCD_PHASE_READ: fetching a file that was asked for
 * @SMARTLCD_PHASE_SAVE: fetching the file that is about to be replaced
 * @SMARTLCD_PHASE_WRITE: sending
 * @SMARTLCD_PHASE_VERIFY: reading back
 * @SMARTLCD_PHASE_ROLL_BACK: putting the old file back, which cannot be cancelled
 */
enum smartlcd_phase {
	SMARTLCD_PHASE_READ,
	SMARTLCD_PHASE_SAVE,
	SMARTLCD_PHASE_WRITE,
	SMARTLCD_PHASE_VERIFY,
	SMARTLCD_PHASE_ROLL_BACK,
};

/* Called about twice a second or more often. A result other than 0 cancels the transfer. */
typedef int (*smartlcd_progress_fn)(void *context, const char *name, enum smartlcd_phase phase,
				    uint64_t done, uint64_t total);

/* The module already had this content, so nothing was written. */
#define SMARTLCD_FILE_UNCHANGED	(1U << 0)
/* The module cannot send the file back over this link, so it was not compared. */
#define SMARTLCD_FILE_UNVERIFIED	(1U << 1)

/* Told of one file. A negative result ends the call that is running, with that result. */
typedef int (*smartlcd_file_fn)(void *context, const char *name, uint64_t size, uint32_t flags);

/**
 * smartlcd_storage_open() - claim a display's storage
 * @display: it must stay open for as long as @storage
 * @state_dir: an existing directory, in which the journal and the index of each
 *	display are kept; always give the same one. With NULL, only
 *	smartlcd_storage_get(), _backup(), _check(), _space() and _format() work.
 * @storage: the result
 *
 * Return: 0, or -EBUSY if another program has the storage.
 */
int smartlcd_storage_open(struct smartlcd_display *display, const char *state_dir,
			  struct smartlcd_storage **storage);
void smartlcd_storage_close(struct smartlcd_storage *storage);

void smartlcd_storage_set_progress(struct smartlcd_storage *storage, smartlcd_progress_fn progress,
				   void *context);

/** smartlcd_storage_pending() - 1 if a replacement still waits to be settled, else 0 */
int smartlcd_storage_pending(struct smartlcd_storage *storage);

/** smartlcd_storage_recover() - finish or roll back such a replacement, if there is one */
int smartlcd_storage_recover(struct smartlcd_storage *storage);

/**
 * smartlcd_storage_notice() - what a recovery has to tell the user, or NULL
 *
 * If the card was swapped, a recovery leaves it alone, and keeps both versions of the
 * file in the state directory. This line says where. It lasts as long as @storage.
 */
const char *smartlcd_storage_notice(const struct smartlcd_storage *storage);

/** smartlcd_storage_check() - fail now if a file of this name and size is sure to be refused */
int smartlcd_storage_check(struct smartlcd_storage *storage, const char *name, uint64_t size);

/**
 * smartlcd_storage_put() - make the module hold the files of @upload
 * @storage: the storage
 * @upload: the files
 * @done: told of each file once it has been read back and compared; may be NULL
 * @context: for @done
 *
 * It stops at the first failure. Each file ends up either whole and new, or as it
 * was; if smartlcd_storage_pending() is then true, only after a recovery.
 */
int smartlcd_storage_put(struct smartlcd_storage *storage, const struct smartlcd_upload *upload,
			 smartlcd_file_fn done, void *context);

/** smartlcd_storage_get() - replace the content of the regular file @fd, also on failure */
int smartlcd_storage_get(struct smartlcd_storage *storage, const char *name, int fd);

int smartlcd_storage_remove(struct smartlcd_storage *storage, const char *name);

/** smartlcd_storage_copy() - copy a file within the module, as safely as a put */
int smartlcd_storage_copy(struct smartlcd_storage *storage, const char *from, const char *to);

/**
 * smartlcd_storage_list() - tell @each of every file
 *
 * Return: 1 if that is all of them; 0 if the module cannot list its files, and
 * these are the ones that were uploaded with this state directory and still exist.
 */
int smartlcd_storage_list(struct smartlcd_storage *storage, smartlcd_file_fn each, void *context);

/** smartlcd_storage_volume() - a volume's name, such as "flash" or "card"; NULL past the end */
const char *smartlcd_storage_volume(const struct smartlcd_storage *storage, size_t index);

/** smartlcd_storage_space() - in bytes; a Crystalfontz module counts up to 4 GiB - 1 */
int smartlcd_storage_space(struct smartlcd_storage *storage, const char *volume, uint64_t *total,
			   uint64_t *available);

/** smartlcd_storage_format() - erase @volume; this needs CAP_SYS_ADMIN */
int smartlcd_storage_format(struct smartlcd_storage *storage, const char *volume);

/** smartlcd_storage_backup() - like smartlcd_storage_get(), for the whole file system */
int smartlcd_storage_backup(struct smartlcd_storage *storage, int fd);

/** smartlcd_storage_restore() - replace the file system with a backup, the one file of @upload */
int smartlcd_storage_restore(struct smartlcd_storage *storage,
			     const struct smartlcd_upload *upload);

/*
 * The same files, through smartlcdd
 *
 * The service queues the requests of all its clients, and keeps one journal and one
 * index for them. Prefer this to the storage above, which locks the service out.
 * Each call waits until its request is done. Errors are those of the storage, and
 * -ECONNREFUSED if the service is not running.
 */

struct smartlcd_service;

/** smartlcd_service_new() - prepare requests for a name, ID, serial number or model; NULL for any */
int smartlcd_service_new(const char *which, struct smartlcd_service **service);
void smartlcd_service_free(struct smartlcd_service *service);

void smartlcd_service_set_progress(struct smartlcd_service *service, smartlcd_progress_fn progress,
				   void *context);

/**
 * enum smartlcd_cancel - whether a request is still wanted
 * @SMARTLCD_GO_ON: it is
 * @SMARTLCD_CANCEL_AND_WAIT: cancel it, and wait until the old file is back
 * @SMARTLCD_CANCEL_AND_LEAVE: return at once; the service puts the old file back by itself
 */
enum smartlcd_cancel {
	SMARTLCD_GO_ON,
	SMARTLCD_CANCEL_AND_WAIT,
	SMARTLCD_CANCEL_AND_LEAVE,
};

/* Asked twice a second and after a signal, also while the request is queued. */
typedef enum smartlcd_cancel (*smartlcd_cancel_fn)(void *context);

void smartlcd_service_set_cancel(struct smartlcd_service *service, smartlcd_cancel_fn cancel,
				 void *context);

/** smartlcd_service_put() - send all of the regular file @fd as @name; @done may be NULL */
int smartlcd_service_put(struct smartlcd_service *service, const char *name, int fd,
			 smartlcd_file_fn done, void *context);

/* Returns a descriptor of the @index'th file, which the library closes, and sets its @name. */
typedef int (*smartlcd_source_fn)(void *context, size_t index, const char **name);

/**
 * smartlcd_service_put_many() - send up to 16384 files in one request
 *
 * A file that is refused does not keep the others back. The first refusal is the result.
 */
int smartlcd_service_put_many(struct smartlcd_service *service, size_t count,
			      smartlcd_source_fn source, smartlcd_file_fn done, void *context);

/** smartlcd_service_get() - replace the content of the regular file @fd, once all is fetched */
int smartlcd_service_get(struct smartlcd_service *service, const char *name, int fd);

int smartlcd_service_remove(struct smartlcd_service *service, const char *name);
int smartlcd_service_copy(struct smartlcd_service *service, const char *from, const char *to);

/** smartlcd_service_list() - as smartlcd_storage_list() */
int smartlcd_service_list(struct smartlcd_service *service, smartlcd_file_fn each, void *context);

/* Told of one volume. @status is 0, or -ENOMEDIUM without a card. A negative result stops. */
typedef int (*smartlcd_volume_fn)(void *context, const char *name, int status, uint64_t total,
				  uint64_t available);

int smartlcd_service_volumes(struct smartlcd_service *service, smartlcd_volume_fn each,
			     void *context);

/** smartlcd_service_backup() - like smartlcd_service_get(), for the whole file system */
int smartlcd_service_backup(struct smartlcd_service *service, int fd);

/** smartlcd_service_restore() - replace the file system with the backup in the regular file @fd */
int smartlcd_service_restore(struct smartlcd_service *service, int fd);

#ifdef __cplusplus
}
#endif

#endif /* SMARTLCD_H */
