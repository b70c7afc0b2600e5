/* SPDX-License-Identifier: GPL-2.0-only */
/* What send, run and monitor share. A function that returns int gives a negative errno. */
#ifndef CTL_NATIVE_H
#define CTL_NATIVE_H

#include "ctl/ctl.h"
#include "script.h"

#define NATIVE_FOR_EVER (-1)

/* A watch on an open display, which notices an unplug and may print its events. */
struct watch {
	struct ctl *ctl;
	struct smartlcd_events *events;
	bool print;
	/* A PD.Screen reports nothing: its scanner is polled, and its touches come from evdev. */
	bool scanner;
	int64_t next_scan;
	struct libevdev *touch;
	enum slcd_touch action;
};

/* Close it after a failure too. */
int watch_open(struct watch *watch, struct ctl *ctl, bool print);
void watch_close(struct watch *watch);
/* Returns 0 after @ms, or -EINTR after a signal. */
int watch_wait(struct watch *watch, int64_t ms);

/* @kind is the JSON key of the name. The reply of a lone command gets a line for each field. */
void native_print_line(const struct ctl *ctl, const char *kind, const char *name,
		       const struct smartlcd_reply *reply);
void native_print_fields(const struct smartlcd_reply *reply);

struct player {
	struct ctl *ctl;
	const struct slcd_target *target;
	const struct script *script;
	/* The script's directory, or "". */
	const char *directory;
	struct watch watch;
	/* The step that is running, or that failed. */
	const struct script_step *step;
	/* Something was drawn that would go with the claim on the screen. */
	bool drawn;
};

int player_run(struct player *player);
/* Print @reply as that of the running step. */
void player_report(const struct player *player, const struct smartlcd_reply *reply);
/* The actions from SCRIPT_TOUCH on. */
int player_procedure(struct player *player, const struct script_step *step);

/* The commands of @target, or only the one called @name. */
void native_list(const struct ctl *ctl, const struct slcd_target *target);
int native_explain(const struct slcd_target *target, const char *name);

#endif
