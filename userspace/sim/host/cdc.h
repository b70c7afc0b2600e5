/* SPDX-License-Identifier: GPL-2.0-only */
/* A full-speed CDC ACM device as seen through endpoint 0. */
#ifndef SIM_CDC_H
#define SIM_CDC_H

#include <linux/usb/ch9.h>

#include "core/core.h"

#define CDC_MAX_ANSWER 256

struct cdc {
	uint8_t configuration[128];	/* the descriptor */
	size_t configuration_len;
	uint8_t bulk_in, bulk_out;
	uint8_t line_coding[7];
};

void cdc_init(struct cdc *cdc, const struct config *config);
/*
 * @data holds what the host sent, and takes an answer of up to CDC_MAX_ANSWER.
 * Returns the answer's length, or -1 for a stall.
 */
int cdc_request(struct cdc *cdc, struct sim *sim, int type, int request, int value, uint8_t *data);

#endif
