/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The frame of smartlcdctl. A command is a file in the folder of its group:
 *
 *	static int run(struct ctl *ctl, int argc, char **argv) { ... }
 *
 *	CTL_COMMAND(frob, .name = "frob", .arguments = "FILE [--hard]",
 *		    .summary = "Frob a file", .help = "  --hard  Try harder\n",
 *		    .run = run);
 */
#ifndef CTL_H
#define CTL_H

#include <getopt.h>

#include "common/models.h"
#include "lib/smartlcd.h"

/* Scripts rely on these numbers. */
enum ctl_exit {
	CTL_EXIT_OK = 0,
	CTL_EXIT_FAILURE = 1,
	CTL_EXIT_USAGE = 2,
	CTL_EXIT_NO_DISPLAY = 3,
	CTL_EXIT_PERMISSION = 4,
	CTL_EXIT_NOT_FOUND = 5,
	CTL_EXIT_NO_SPACE = 6,
	CTL_EXIT_NO_CARD = 7,
	CTL_EXIT_BUSY = 8,
	CTL_EXIT_UNSUPPORTED = 9,
	CTL_EXIT_NO_DAEMON = 10,
	CTL_EXIT_INTERRUPTED = 130,
};

struct ctl {
	const struct ctl_command *command;
	/* The argument of -d, or NULL. */
	const char *device;
	/* A word such as "-down-", which was taken for -d but may have been meant as an operand. */
	const char *doubtful_option;
	bool json;
	/* Filled when a command needs them, and freed when the command returns. */
	struct smartlcd_list *list;
	struct smartlcd_display *display;
	struct smartlcd_service *service;
	/* That of @display. */
	const struct slcd_model *model;
};

struct ctl_command {
	const char *name;
	const char *arguments;
	const char *summary;
	/* More for "NAME --help", in whole lines; may be NULL. */
	const char *help;
	/* Prints help that has to be computed, given the other arguments; may be NULL. */
	void (*print_help)(struct ctl *ctl, int argc, char **argv);
	/*
	 * argv[0] is the command's name. The global options, which may stand
	 * anywhere before a "--", have been taken out. Returns an exit code, or
	 * a negative errno to have smartlcd_error() reported.
	 */
	int (*run)(struct ctl *ctl, int argc, char **argv);
	/* Or another program has the command and its help. This gets the whole command line. */
	int (*hand_over)(struct ctl *ctl, char **argv);
	struct ctl_command *next;
};

void ctl_register(struct ctl_command *command);

#define CTL_COMMAND(id, ...)							\
	static struct ctl_command id##_command;					\
	static void __attribute__((__constructor__)) id##_register(void)	\
	{									\
		ctl_register(&id##_command);					\
	}									\
	static struct ctl_command id##_command = { __VA_ARGS__ }

/*
 * Each of these reports on standard error, and with --json also as an object
 * on standard output, and returns the exit code, which is never 0.
 */
int ctl_error(struct ctl *ctl, int err, const char *format, ...) __printf(3, 4);
int ctl_library_error(struct ctl *ctl, int err);
int ctl_write_error(struct ctl *ctl, int err, const char *path);
int ctl_usage_error(struct ctl *ctl, const char *format, ...) __printf(2, 3);

void ctl_warn(const char *format, ...) __printf(1, 2);

/* getopt_long() for long options only. It reports a bad one and returns '?'. */
int ctl_option(struct ctl *ctl, int argc, char **argv, const struct option *options);

/*
 * The same where operands may start with a dash, as negative numbers do. Each one
 * gives CTL_OPERAND, with the word in optarg. Those after a "--" are left at optind.
 */
#define CTL_OPERAND 1
int ctl_option_in_order(struct ctl *ctl, int argc, char **argv, const struct option *options);

/* The rest return 0, or an exit code after they have reported the failure. */

/* Require @min to @max operands from argv[optind] on. */
int ctl_operands(struct ctl *ctl, int argc, int min, int max);

/* An option that sets @flag, or else leaves its argument in @value. */
struct ctl_choice {
	const char *name;
	bool *flag;
	const char **value;
};

/* The same, after taking the options of @choices, which ends with an empty one. */
int ctl_arguments(struct ctl *ctl, int argc, char **argv, const struct ctl_choice *choices, int min,
		  int max);
#define ctl_only_operands(ctl, argc, argv, min, max) \
	ctl_arguments(ctl, argc, argv, &(const struct ctl_choice){}, min, max)

/* Turn the argument of --seconds into milliseconds. */
int ctl_parse_seconds(struct ctl *ctl, const char *text, int64_t *ms);

/* The display that -d names, or the only one. Finding it needs no permission. */
int ctl_find(struct ctl *ctl, const struct smartlcd_entry **entry);
int ctl_open(struct ctl *ctl, struct smartlcd_display **display);

/* Unless @yes (the --yes option), ask @question on the terminal and require "yes". */
int ctl_confirm(struct ctl *ctl, bool yes, const char *question);
/* For a command that takes [--yes] and one operand: confirm "DISPLAY: @action OPERAND?". */
int ctl_confirm_operand(struct ctl *ctl, int argc, char **argv, const char *action);

/* For a command that keeps running: print @status, unless with --json, and tell systemd. */
void ctl_ready(const struct ctl *ctl, char *status);

/*
 * From now on SIGINT, SIGTERM and SIGHUP only make system calls fail with EINTR
 * and ctl_interrupted() count them.
 */
void ctl_catch_interrupts(void);
int ctl_interrupted(void);
/* Or block them, and @also unless it is 0. Returns a signalfd; see smartlcd_error(). */
int ctl_watch_signals(int also);

/*
 * JSON on standard output, one line for each outermost value. @key is NULL
 * outside an object. Any bytes may be in a string; a NULL string is null.
 */
void json_object(const char *key);
void json_array(const char *key);
void json_end(void);
void json_string(const char *key, const char *value);
void json_int(const char *key, int64_t value);
void json_double(const char *key, double value);
void json_bool(const char *key, bool value);
/* Close whatever is open. */
void json_finish(void);

#endif
