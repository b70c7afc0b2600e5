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
	return err ? ctl_library_error(ctl, err) : 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static const struct option options[] = {
		{ "seconds", required_argument, NULL, 't' },
		{ "debug", required_argument, NULL, 'g' },
		{ "scan", no_argument, NULL, 's' },
		{}
	};
	struct smartlcd_display *display;
	int64_t ms = NATIVE_FOR_EVER;
	const char *debug = NULL;
	bool scan = false;
	int option, ret;

	while ((option = ctl_option(ctl, argc, argv, options)) != -1) {
		if (option == '?' || (option == 't' && ctl_parse_seconds(ctl, optarg, &ms)))
			return CTL_EXIT_USAGE;
		debug = option == 'g' ? optarg : debug;
		scan |= option == 's';
	}
	ret = ctl_operands(ctl, argc, 0, 0) ?: ctl_open(ctl, &display);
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
