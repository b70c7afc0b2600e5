// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl monitor. */
#include <stdio.h>

#include "native.h"

static int monitor(struct ctl *ctl, const char *debug, bool scan, int64_t ms)
{
	struct watch watch;
	int err = watch_open(&watch, ctl, true);

	if (!err && debug)
		err = smartlcd_display_send(ctl->display, NULL,
					    (const char *const[]){ "debug", debug, NULL });
	if (!err && scan)
		err = smartlcd_display_sendf(ctl->display, NULL, "qr_start on");
	if (!err) {
		fputs("Monitoring; Ctrl-C ends.\n", stderr);
		err = watch_wait(&watch, ms);
		err = err == -EINTR ? 0 : err;
	}
	if (!err && (debug || scan))
		err = smartlcd_display_sendf(ctl->display, NULL, "%s", scan ? "qr_stop" : "debug");
	watch_close(&watch);
	return err;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	const char *seconds = NULL, *debug = NULL;
	bool scan = false;
	const struct ctl_choice choices[] = {
		{ "seconds", .value = &seconds }, { "debug", .value = &debug },
		{ "scan", .flag = &scan }, {}
	};
	int ret = ctl_arguments(ctl, argc, argv, choices, 0, 0);
	struct smartlcd_display *display;
	int64_t ms = NATIVE_FOR_EVER;

	if (!ret && seconds)
		ret = ctl_parse_seconds(ctl, seconds, &ms);
	if (!ret)
		ret = ctl_open(ctl, &display);
	if (ret)
		return ret;
	if (debug && !ctl->model->debug_reports)
		return ctl_error(ctl, -EOPNOTSUPP, "only a cfa039a0 sends debug reports");
	if (scan && !ctl->model->scanner)
		return ctl_error(ctl, -EOPNOTSUPP, "only a pdscreen has a scanner");
	return monitor(ctl, debug, scan, ms);
}

CTL_COMMAND(monitor, .name = "monitor", .arguments = "[--seconds N] [--debug LEVEL] [--scan]",
	    .summary = "Print keys, touches, and widget, scanner and debug reports",
	    .help = "  --seconds N    End after this long, not only at Ctrl-C\n"
		    "  --debug LEVEL  CFA039A0: also its log, from error, warning, notice, low\n"
		    "                 or high\n"
		    "  --scan         PD.Screen: run the barcode scanner meanwhile\n",
	    .run = run);
