// SPDX-License-Identifier: GPL-2.0-only
/* The user flash area. */
#include <linux/string.h>

#include "cfa.h"

static int cfa_read_flash(struct smartlcd *lcd, u8 *data)
{
	const struct cfa_request request = { CFA_PAYLOAD(CFA_READ_FLASH, CFA_MAX_DATA) };
	int err = cfa_query(lcd, &request, data, CFA_MAX_DATA);

	/* A CFA039A0 keeps it in a file, which is not there until it is first written. */
	if (err != -ENOENT)
		return err;
	memset(data, 0, CFA_MAX_DATA);
	return 0;
}

static int cfa_write_flash(struct smartlcd *lcd, const u8 *data)
{
	const struct cfa_request request = {
		.command = CFA_WRITE_FLASH,
		.data = data,
		.len = CFA_MAX_DATA,
		.timeout_ms = CFA_FLASH_MS,
	};

	return cfa_query(lcd, &request, NULL, 0);
}

const struct smartlcd_nvmem_ops smartlcd_cfa_nvmem_ops = {
	.size = CFA_MAX_DATA,
	.read = cfa_read_flash,
	.write = cfa_write_flash,
};
