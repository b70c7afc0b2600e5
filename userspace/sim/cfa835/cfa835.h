/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SIM_CFA835_H
#define SIM_CFA835_H

#include "crystalfontz/cf.h"

#define CFA835_WIDTH	244
#define CFA835_HEIGHT	68
#define CFA835_SLOTS	4
#define CFA835_BRIDGE_BUFFER 1024

enum cfa835_option { CFA835_MANUAL_FLUSH = BIT(0), CFA835_GAMMA = BIT(1) };

typedef uint8_t cfa835_frame[CFA835_HEIGHT][CFA835_WIDTH];

struct cfa835_image {
	int x, y, width, height, flags;
	int done;		/* pixels */
	int run_bytes, run_len;	/* of the RLE run being received */
};

struct cfa835_font {
	uint8_t *file;
	int flags;
};

struct cfa835_video {
	enum { VIDEO_EMPTY, VIDEO_STOPPED, VIDEO_PLAYING, VIDEO_PAUSED } state;
	int loops, x, y;
};

struct cfa835_bridge {
	uint8_t received[CFA835_BRIDGE_BUFFER], sent[CFA835_BRIDGE_BUFFER];
	size_t received_len, sent_len;
	bool overflow;
};

struct cfa835 {
	struct cf cf;
	int rle_escape, image_ack, greys, gamma, polarity;	/* settings */
	unsigned int options;
	/* Commands draw in the buffer; the glass is the panel with the cursor on it. */
	cfa835_frame buffer, panel, glass, saved;
	struct cfa835_image image;
	struct cfa835_font fonts[CFA835_SLOTS];
	struct cfa835_video videos[CFA835_SLOTS];
	struct cfa835_bridge bridges[SIM_BUSES];
};

static inline struct cfa835 *to_cfa835(struct cf *cf)
{
	return (struct cfa835 *)cf;
}

extern const struct cf_command cfa835_graphics_commands[], cfa835_media_commands[],
	cfa835_bridge_commands[];
extern const struct sim_control cfa835_bridge_controls[];

/* The brightest shade that the panel keeps. */
int cfa835_white(const struct cfa835 *m);
void cfa835_plot(void *owner, int x, int y, int shade);
/* Ends a drawing command: shows the buffer unless flushing is manual. */
int cfa835_drawn(struct cfa835 *m);
void cfa835_media_reset(struct cfa835 *m);
void cfa835_media_status(struct cfa835 *m, struct json *j);

#endif
