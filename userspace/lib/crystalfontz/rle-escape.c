// SPDX-License-Identifier: LGPL-2.1-or-later
/* Which byte starts a run in a CFA835's compressed images. */
#include "common/util.h"
#include "protocol.h"
#include "rle-escape.h"

#define RUN		7

/* The driver checks that a stream fills its image before it asks for the claim. */
uint8_t cfa835_rle_escape(struct smartlcd_display *display)
{
	static const uint8_t image[] = { CFA_GRAPHICS, CFA835_IMAGE, CFA835_RLE, 0, 0, RUN, 1 };

	for (uint8_t escape = CFA835_USUAL_ESCAPE; escape <= CFA835_USUAL_ESCAPE + 1; escape++) {
		const uint8_t stream[] = { escape, RUN, 0 };
		struct smartlcd_command command;

		smartlcd_command_init(&command, image, sizeof(image), NULL, 0);
		command.stream = (uintptr_t)stream;
		command.stream_size = sizeof(stream);
		if (smartlcd_display_run(display, &command, 1) == -ENOLCK)
			return escape;
	}
	return 0;
}
