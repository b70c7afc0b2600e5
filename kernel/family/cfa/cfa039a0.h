/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the CFA039A0 share. */
#ifndef SMARTLCD_CFA039A0_H
#define SMARTLCD_CFA039A0_H

#include "cfa.h"
#include "family/images.h"
#include "scene.h"

#define CFA039A0_BACKGROUND	2
#define CFA039A0_REMOVE		10
#define CFA039A0_MOVE		11
/* About what it costs to wait for a reply before going on. */
#define CFA039A0_WAIT_US	1000

enum {
	CFA039A0_QUIRK_NO_PNG = CFA_QUIRK_MODEL,
	CFA039A0_QUIRK_BIG_ENDIAN,
	CFA039A0_QUIRK_NO_JPEG,
};

struct cfa039a0_image {
	u8 subcommand, id, flags;
	__le16 x, y;
	u8 z, touch, format;
	__le16 width, height;
	__le32 size;
} __packed;

/* Belongs to the drawing thread. */
struct cfa039a0 {
	struct scene scene;
	struct images *images;
	struct smartlcd_row_hash lines[CFA039A0_WIDTH];
	u8 row[2 * CFA039A0_WIDTH];
	/* Frames in a row in which the module has refused a PNG. */
	unsigned int refusals;
	/* An image has been timed. */
	bool tried;
};

enum cfa039a0_start {
	CFA039A0_AS_IT_IS,
	CFA039A0_SCROLLED,
	CFA039A0_CLEARED,
};

/**
 * struct cfa039a0_plan - how to get from one picture to the next
 * @start: what is done to the objects that are there
 * @scroll: if they are moved: the move of the whole screen
 * @overhead: for smartlcd_diff_cover(), on the pixels that are wrong then
 * @us: the time that it all should take
 * @slight: it draws and removes so little that clearing need not be weighed
 */
struct cfa039a0_plan {
	enum cfa039a0_start start;
	struct smartlcd_scroll scroll;
	unsigned int overhead, us;
	bool slight;
};

/* cfa039a0-plan.c */
unsigned int smartlcd_cfa039a0_command_us(struct smartlcd *lcd, u8 subcommand, size_t len);
struct cfa039a0_plan smartlcd_cfa039a0_plan(struct smartlcd *lcd, struct smartlcd_update *update);
struct cfa039a0_plan smartlcd_cfa039a0_plan_afresh(struct smartlcd *lcd,
						   struct smartlcd_update *update);

/* cfa039a0-draw.c */
extern const struct smartlcd_display_ops smartlcd_cfa039a0_display_ops;
int smartlcd_cfa039a0_display_init(struct smartlcd *lcd);
int smartlcd_cfa039a0_send_image_otherwise(struct cfa_pipe *pipe,
					   const struct cfa_request *request);

#endif
