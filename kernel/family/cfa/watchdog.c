// SPDX-License-Identifier: GPL-2.0-only
/* The timer on the host's reset line. */
#include "cfa.h"

static int cfa_get_watchdog(struct smartlcd *lcd)
{
	u8 seconds;
	int err;

	err = cfa_get(lcd, CFA_WATCHDOG, &seconds, 1);
	if (err)
		return err;
	WRITE_ONCE(to_cfa(lcd)->watchdog_seconds, seconds);
	return seconds;
}

static int cfa_set_watchdog(struct smartlcd *lcd, unsigned int seconds)
{
	const struct cfa_request request = { CFA_PAYLOAD(CFA_WATCHDOG, seconds) };
	int err = 0;

	/* The module starts its timer even if that cannot reset anything. */
	if (seconds && !READ_ONCE(to_cfa(lcd)->watchdog_seconds))
		err = smartlcd_cfa_check_atx_pins(lcd);
	if (!err)
		err = smartlcd_cfa_call(lcd, SMARTLCD_URGENT, &request, NULL, 0, 0);
	if (!err)
		WRITE_ONCE(to_cfa(lcd)->watchdog_seconds, seconds);
	return err;
}

const struct smartlcd_watchdog_ops smartlcd_cfa_watchdog_ops = {
	.max_seconds = U8_MAX,
	.get = cfa_get_watchdog,
	.set = cfa_set_watchdog,
};
