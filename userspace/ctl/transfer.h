/* SPDX-License-Identifier: GPL-2.0-only */
/* What the file commands share: the connection to smartlcdd, and the progress bar. */
#ifndef TRANSFER_H
#define TRANSFER_H

#include "ctl.h"
#include "protocol.h"

/* One request to the daemon. Its functions return 0, or an exit code after reporting. */
struct transfer {
	struct ctl *ctl;
	/* Given each MESSAGE_FILE and MESSAGE_VOLUME; may be NULL. */
	void (*result)(struct transfer *transfer, const struct message *message);
	int socket;
	/* The code of MESSAGE_DONE. */
	int code;
	/* For @result's own use. */
	uint64_t count;
};

/* Connect and send @request about the chosen display, with @fd unless that is negative. */
int transfer_start(struct transfer *transfer, struct message request, int fd);
/* Send one of the files that the request announced. After a failure the transfer is over. */
int transfer_content(struct transfer *transfer, const char *name, int fd);
/* Wait for the end. Ctrl-C cancels, and waits for the old file to be put back. */
int transfer_finish(struct transfer *transfer);
/* Start and finish. */
int transfer_run(struct transfer *transfer, struct message request, int fd);

/* Return a regular file that has the content of @path ("-" is standard input), or -errno. */
int local_open(const char *path);
/* Return a nameless file, or -errno. */
int local_temporary_file(void);
/* Copy from the offset of @from to its end. The paths are for messages. */
int local_stream(int from, const char *from_path, int to, const char *to_path);
/* What follows the last slash of either kind, or the drive letter. */
const char *local_base_name(const char *path);
/* Store @destination in @name (PATH_MAX bytes); a directory gets the base name of @source. */
const char *local_complete_name(char *name, const char *destination, const char *source);

/* On standard error, if that is a terminal. @done of 0 starts the clock. */
void progress_show(const char *verb, const char *name, uint64_t done, uint64_t total);
void progress_clear(void);
/* Write a size such as "1.5 MB" into @text, and return that. */
#define SIZE_TEXT 16
const char *format_size(char *text, uint64_t bytes);

#endif
