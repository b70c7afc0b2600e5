// SPDX-License-Identifier: GPL-2.0-only
/* What commands share: options, the choice of display, confirmation, signals. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "common/notify.h"
#include "ctl.h"

#define MAX_SECONDS 1e9
#define MAX_CHOICES 16

static volatile sig_atomic_t interrupts;

static int check_option(struct ctl *ctl, char **argv, int option)
{
	if (option == ':')
		ctl_usage_error(ctl, "%s needs a value", argv[optind - 1]);
	else if (option != '?')
		return option;
	else if (optopt && strncmp(argv[optind - 1], "--", 2) != 0)
		ctl_usage_error(ctl, "unknown option -%c; put -- before an argument that starts with -",
				optopt);
	else
		ctl_usage_error(ctl, "unknown option %s", argv[optind - 1]);
	return '?';
}

int ctl_option(struct ctl *ctl, int argc, char **argv, const struct option *options)
{
	return check_option(ctl, argv, getopt_long(argc, argv, ":", options, NULL));
}

int ctl_option_in_order(struct ctl *ctl, int argc, char **argv, const struct option *options)
{
	/* With no words to look at, this only prepares getopt, and sets optind to 1. */
	if (!optind)
		getopt_long(1, argv, "+:", options, NULL);
	if (optind < argc && !strcmp(argv[optind], "--")) {
		optind++;
		return -1;
	}
	if (optind < argc && strncmp(argv[optind], "--", 2) != 0) {
		optarg = argv[optind++];
		return CTL_OPERAND;
	}
	return check_option(ctl, argv, getopt_long(argc, argv, "+:", options, NULL));
}

int ctl_operands(struct ctl *ctl, int argc, int min, int max)
{
	if (argc - optind < min)
		return ctl_usage_error(ctl, "an argument is missing");
	if (argc - optind > max)
		return ctl_usage_error(ctl, "too many arguments");
	return 0;
}

int ctl_arguments(struct ctl *ctl, int argc, char **argv, const struct ctl_choice *choices, int min,
		  int max)
{
	struct option options[MAX_CHOICES + 1] = {};
	int found;

	for (int i = 0; i < MAX_CHOICES && choices[i].name; i++)
		options[i] = (struct option){ choices[i].name, !choices[i].flag, NULL, i };
	while ((found = ctl_option(ctl, argc, argv, options)) != -1) {
		if (found == '?')
			return CTL_EXIT_USAGE;
		if (choices[found].flag)
			*choices[found].flag = true;
		else
			*choices[found].value = optarg;
	}
	return ctl_operands(ctl, argc, min, max);
}

int ctl_parse_seconds(struct ctl *ctl, const char *text, int64_t *ms)
{
	char *end;
	double seconds = strtod(text, &end);

	if (end == text || *end || !(seconds >= 0 && seconds <= MAX_SECONDS))
		return ctl_usage_error(ctl, "a time is a number of seconds from 0 up, not '%s'", text);
	*ms = (int64_t)(seconds * 1000);
	return 0;
}

int ctl_find(struct ctl *ctl, const struct smartlcd_entry **entry)
{
	int err = ctl->list ? 0 : smartlcd_list_new(&ctl->list);

	if (!err)
		err = smartlcd_list_find(ctl->list, ctl->device, entry);
	return err ? ctl_library_error(ctl, err) : 0;
}

int ctl_open(struct ctl *ctl, struct smartlcd_display **display)
{
	int err = ctl->display ? 0 : smartlcd_display_open(ctl->device, &ctl->display);

	*display = ctl->display;
	if (err)
		return ctl_library_error(ctl, err);
	ctl->model = slcd_model_find(smartlcd_display_info(ctl->display)->model);
	return ctl->model ? 0 : ctl_library_error(ctl, -EOPNOTSUPP);
}

int ctl_confirm(struct ctl *ctl, bool yes, const char *question)
{
	char answer[16];

	if (yes)
		return 0;
	if (!isatty(STDIN_FILENO))
		return ctl_usage_error(ctl, "%s Add --yes to confirm.", question);
	fprintf(stderr, "%s Type yes to confirm: ", question);
	if (!fgets(answer, sizeof(answer), stdin) || strcmp(answer, "yes\n") != 0)
		return ctl_error(ctl, -ECANCELED, "not confirmed; nothing was changed");
	return 0;
}

int ctl_confirm_operand(struct ctl *ctl, int argc, char **argv, const char *action)
{
	const struct smartlcd_entry *display = NULL;
	char question[SLCD_ERROR_MAX];
	bool yes = false;
	const struct ctl_choice choices[] = { { "yes", .flag = &yes }, {} };
	int ret = ctl_arguments(ctl, argc, argv, choices, 1, 1) ?: ctl_find(ctl, &display);

	if (ret)
		return ret;
	slcd_format(question, sizeof(question), "%s: %s %s?",
		    smartlcd_entry_get(display, SMARTLCD_FIELD_ID), action, argv[optind]);
	return ctl_confirm(ctl, yes, question);
}

void ctl_ready(const struct ctl *ctl, char *status)
{
	slcd_sanitise(status);
	if (!ctl->json)
		puts(status);
	fflush(stdout);
	if (slcd_notify_ready(status))
		ctl_warn("%s", smartlcd_error());
}

static void count_interrupt(int number)
{
	(void)number;
	interrupts++;
}

void ctl_catch_interrupts(void)
{
	struct sigaction action = { .sa_handler = count_interrupt }, hangup;

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	/* Keep nohup working. */
	if (!sigaction(SIGHUP, NULL, &hangup) && hangup.sa_handler != SIG_IGN)
		sigaction(SIGHUP, &action, NULL);
}

int ctl_watch_signals(int also)
{
	struct sigaction hangup;
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	if (also)
		sigaddset(&signals, also);
	/* Keep nohup working. */
	if (!sigaction(SIGHUP, NULL, &hangup) && hangup.sa_handler != SIG_IGN)
		sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	fd = signalfd(-1, &signals, SFD_CLOEXEC);
	return fd < 0 ? slcd_fail_errno("cannot watch for signals") : fd;
}

int ctl_interrupted(void)
{
	return interrupts;
}
