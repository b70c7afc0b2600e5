/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * smartlcdctl serial-port, in layers: pty.c moves bytes, request.c finds the
 * commands in them, and relay.c has the driver run those. replay.c sends them
 * again to a module that has lost them.
 */
#ifndef PORT_H
#define PORT_H

#include <sys/types.h>

#include "common/models.h"
#include "lib/crystalfontz/protocol.h"
#include "lib/smartlcd.h"

/* The longest stream that the driver takes on any link. */
#define STREAM_MAX	(512 * 1024)

/* The CFA835's image command, 40/2, by byte of its data. */
enum { IMAGE_FLAGS = 1, IMAGE_X, IMAGE_Y, IMAGE_WIDTH, IMAGE_HEIGHT, IMAGE_LENGTH };

struct pty {
	const char *link;
	gid_t group;
	mode_t mode;
	int master;
	/* Readable when someone opens the other end, which the master does not signal. */
	int opens;
	char path[32];
	bool connected;
	/* Whole packets that the client has not made room for yet. */
	uint8_t output[4096];
	size_t output_length;
};

/* Failures are in smartlcd_error(). */
int pty_open(struct pty *pty);
void pty_close(struct pty *pty);
/* Bring @pty->connected up to date after @pty->opens was readable. */
void pty_notice_client(struct pty *pty);
/* Leave nothing of the client that has gone for the next one. */
int pty_reset(struct pty *pty);
/* What does not fit is dropped, as a module drops what nobody reads. */
void pty_send(struct pty *pty, const uint8_t *bytes, size_t length);
void pty_flush(struct pty *pty);

/* A command, and the image that follows it if there is one. */
struct request {
	/* The command's number, then its data, as the driver takes it. */
	uint8_t bytes[1 + CFA_MAX_DATA];
	size_t length;
	/* May exceed STREAM_MAX; the excess is not kept. */
	size_t stream_length;
	uint8_t stream[STREAM_MAX];
	/* The client stopped in the middle of the stream. */
	bool cut;
};

struct reader {
	enum slcd_stream kind;
	uint8_t escape;
	uint8_t input[4096];
	size_t length;
	/* What the stream in hand still lacks: pixels if it is compressed, else bytes. */
	size_t missing;
	bool compressed;
	/* Half a packet is in hand, and a pause has not resolved it. */
	bool stalled;
	struct request request;
};

/* Return the bytes read, 0 if there are none for now, or -1 once the client has gone. */
ssize_t reader_fill(struct reader *reader, int fd);
/* The next whole request, or NULL. @paused: the client has been silent, or has gone. */
const struct request *reader_next(struct reader *reader, bool paused);
/* How long a silence makes a pause, or -1 if none would change anything. */
int reader_timeout_ms(const struct reader *reader);

/* The special characters come first. */
enum { KEPT_CONTRAST = CFA_CHARACTERS, KEPT_LIGHTS, KEPT_CURSOR_STYLE, KEPT_CURSOR, KEPT_SETTINGS };

struct kept_command {
	uint8_t bytes[10];
	/* 0 if the client has sent none. */
	size_t length;
};

struct replay {
	uint8_t text[CFA_TEXT_ROWS][CFA_TEXT_COLUMNS];
	struct kept_command settings[KEPT_SETTINGS];
	/* What the client has done. */
	bool cleared, has_text, drew_otherwise;
	/* The module's text differed even right after a replay. */
	bool never_matches;
	/* The module is known to need one. */
	bool owed;
	int64_t check_ms;
};

void replay_reset(struct replay *replay);
/* Take note of a command that the module has not refused, whether or not it got there. */
void replay_note(struct replay *replay, const struct request *request);
/* When replay_catch_up() next has work to do, or INT64_MAX. */
int64_t replay_due_ms(const struct replay *replay);
void replay_catch_up(struct replay *replay, struct smartlcd_display *display);

struct relay {
	struct pty *pty;
	/* NULL while the display is away. */
	struct smartlcd_display *display;
	/* The module's RLE escape byte, or 0 if it has none that works. */
	uint8_t escape;
	/* The keys whose presses and releases this client wants to hear of. */
	uint8_t key_masks[2];
	/* The commands whose refusal has been logged for this client. */
	uint64_t warned;
	struct replay replay;
};

void relay_request(struct relay *relay, const struct request *request);
/* Pass on the reports that wait. Fails once the display has gone. */
int relay_reports(struct relay *relay);
/* Drop the claims, and whatever else belonged to the last client. */
void relay_reset(struct relay *relay);

#endif
