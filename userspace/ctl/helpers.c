// SPDX-License-Identifier: GPL-2.0-only
/* What commands share: errors, options, the choice of display, confirmation, signals. */
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "ctl.h"
#include "service.h"

static volatile sig_atomic_t interrupts;

static int exit_code(int err)
{
	switch (-err) {
	case ENOTUNIQ:
		return CTL_EXIT_USAGE;
	case ENODEV:
		return CTL_EXIT_NO_DISPLAY;
	case EACCES:
	case EPERM:
		return CTL_EXIT_PERMISSION;
	case ENOENT:
		return CTL_EXIT_NOT_FOUND;
	case ENOSPC:
	case EDQUOT:
		return CTL_EXIT_NO_SPACE;
	case ENOMEDIUM:
		return CTL_EXIT_NO_CARD;
	case EBUSY:
		return CTL_EXIT_BUSY;
	case EOPNOTSUPP:
		return CTL_EXIT_UNSUPPORTED;
	case ECONNREFUSED:
	case ECONNRESET:
		return CTL_EXIT_NO_DAEMON;
	case EINTR:
		return CTL_EXIT_INTERRUPTED;
	default:
		return CTL_EXIT_FAILURE;
	}
}

static int report(const struct ctl *ctl, int code, char *message)
{
	slcd_sanitise(message);
	fprintf(stderr, "smartlcdctl: %s\n", message);
	if (ctl->json) {
		json_finish();
		json_object(NULL);
		json_string("error", message);
		json_int("exit_code", code);
		json_end();
	}
	return code;
}

int ctl_error(struct ctl *ctl, int err, const char *format, ...)
{
	char message[SLCD_ERROR_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	return report(ctl, exit_code(err), message);
}

int ctl_library_error(struct ctl *ctl, int err)
{
	return ctl_error(ctl, err, "%s%s", smartlcd_error(), err == -ENOTUNIQ ? ", with -d" : "");
}

int ctl_usage_error(struct ctl *ctl, const char *format, ...)
{
	char message[SLCD_ERROR_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	report(ctl, CTL_EXIT_USAGE, message);
	if (ctl->command)
		fprintf(stderr, "Usage: smartlcdctl %s %s\n", ctl->command->name,
			ctl->command->arguments ? ctl->command->arguments : "");
	else
		fputs("Try 'smartlcdctl --help'.\n", stderr);
	return CTL_EXIT_USAGE;
}

void ctl_warn(const char *format, ...)
{
	char message[SLCD_ERROR_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	slcd_sanitise(message);
	fprintf(stderr, "smartlcdctl: warning: %s\n", message);
}

int ctl_option(struct ctl *ctl, int argc, char **argv, const struct option *options)
{
	int option;

	opterr = 0;
	option = getopt_long(argc, argv, ":", options, NULL);
	if (option == ':')
		ctl_usage_error(ctl, "%s needs a value", argv[optind - 1]);
	else if (option != '?')
		return option;
	else if (optopt && strncmp(argv[optind - 1], "--", 2) != 0)
		ctl_usage_error(ctl, "unknown option -%c", optopt);
	else
		ctl_usage_error(ctl, "unknown option %s", argv[optind - 1]);
	return '?';
}

int ctl_operands(struct ctl *ctl, int argc, int min, int max)
{
	if (argc - optind < min)
		return ctl_usage_error(ctl, "an argument is missing");
	if (argc - optind > max)
		return ctl_usage_error(ctl, "too many arguments");
	return 0;
}

int ctl_only_operands(struct ctl *ctl, int argc, char **argv, int min, int max)
{
	static const struct option none[] = { {} };

	if (ctl_option(ctl, argc, argv, none) != -1)
		return CTL_EXIT_USAGE;
	return ctl_operands(ctl, argc, min, max);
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
	return err ? ctl_library_error(ctl, err) : 0;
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
	static const struct option options[] = { { "yes", no_argument, NULL, 'y' }, {} };
	const struct smartlcd_entry *display = NULL;
	char question[SLCD_ERROR_MAX];
	bool yes = false;
	int ret;

	while ((ret = ctl_option(ctl, argc, argv, options)) == 'y')
		yes = true;
	ret = ret == -1 ? ctl_operands(ctl, argc, 1, 1) : CTL_EXIT_USAGE;
	if (!ret)
		ret = ctl_find(ctl, &display);
	if (ret)
		return ret;
	snprintf(question, sizeof(question), "%s: %s %s?",
		 smartlcd_entry_get(display, SMARTLCD_FIELD_ID), action, argv[optind]);
	slcd_sanitise(question);
	return ctl_confirm(ctl, yes, question);
}

void ctl_ready(const struct ctl *ctl, char *status)
{
	slcd_sanitise(status);
	if (!ctl->json)
		puts(status);
	fflush(stdout);
	if (service_notify_ready(status))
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

int ctl_interrupted(void)
{
	return interrupts;
}
