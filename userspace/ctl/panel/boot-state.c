// SPDX-License-Identifier: GPL-2.0-only
/* Telling the user what a Crystalfontz module is about to save. */
#include <stdio.h>

#include "common/advice.h"
#include "common/capability.h"
#include "boot-state.h"

#define FANS 4

static int print_atx(struct smartlcd_display *display)
{
	struct smartlcd_reply *reply;
	int err = smartlcd_display_sendf(display, &reply, "atx-get");

	if (err)
		return err;
	fprintf(stderr, "  the ATX power functions: %s\n", smartlcd_reply_text(reply, "functions"));
	smartlcd_reply_free(reply);
	return 0;
}

static int print_fans(struct smartlcd_display *display, int board)
{
	struct smartlcd_reply *reply;
	int err = smartlcd_display_sendf(display, &reply, "fans-get %d", board);

	if (err)
		return err;
	fprintf(stderr, "  the fans of FBSCAB %d:", board);
	for (char name[] = "power1"; name[5] < '1' + FANS; name[5]++) {
		double percent = 0;

		smartlcd_reply_number(reply, name, &percent);
		fprintf(stderr, " %.0f%%%s,", percent, percent > 0 ? "" : " (stopped)");
	}
	fprintf(stderr, " fail-safe for %s, and any automatic control\n",
		smartlcd_reply_text(reply, "fail-safe"));
	smartlcd_reply_free(reply);
	return 0;
}

static int print_settings(struct smartlcd_display *display)
{
	struct smartlcd_reply *reply;
	double boards = 0;
	int err = smartlcd_display_sendf(display, &reply, "fbscab-count");

	if (err)
		return err;
	smartlcd_reply_number(reply, "count", &boards);
	smartlcd_reply_free(reply);

	fputs("The module can only save all its settings at once. It would also start with these,\n"
	      "as they are now:\n", stderr);
	err = print_atx(display);
	for (int board = 0; board < (int)boards && !err; board++)
		err = print_fans(display, board);
	if (!err)
		fputs("  the lights, contrast, pins and interfaces, and all that 'set' shows\n", stderr);
	return err;
}

int boot_state_confirm(struct ctl *ctl, bool yes, const char *question)
{
	int err;

	if (!slcd_has_admin())
		return ctl_error(ctl, -EPERM, "%s, which needs CAP_SYS_ADMIN; %s",
				 "this would save all the module's settings", slcd_admin_advice());
	err = yes ? 0 : print_settings(ctl->display);
	return err ? ctl_library_error(ctl, err) : ctl_confirm(ctl, yes, question);
}
