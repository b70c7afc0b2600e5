// SPDX-License-Identifier: GPL-2.0-only
/* Errors and warnings, and the exit code that goes with each error. */
#include <stdio.h>
#include <string.h>

#include "ctl.h"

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
	case EPROTONOSUPPORT:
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

static __printf(3, 0) int report(const struct ctl *ctl, int code, const char *format, va_list args)
{
	char message[SLCD_ERROR_MAX];
	size_t used;

	slcd_vformat(message, sizeof(message), format, args);
	used = strlen(message);
	if (ctl->doubtful_option && (code == CTL_EXIT_USAGE || code == CTL_EXIT_NO_DISPLAY))
		slcd_format(message + used, sizeof(message) - used,
			    "; '%s' was read as the option -d, so if it is an argument, put -- before it",
			    ctl->doubtful_option);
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
	va_list args;
	int code;

	va_start(args, format);
	code = report(ctl, exit_code(err), format, args);
	va_end(args);
	return code;
}

int ctl_library_error(struct ctl *ctl, int err)
{
	return ctl_error(ctl, err, "%s%s", smartlcd_error(), err == -ENOTUNIQ ? ", with -d" : "");
}

int ctl_write_error(struct ctl *ctl, int err, const char *path)
{
	return ctl_error(ctl, err, "cannot write %s: %s", path, strerror(-err));
}

int ctl_usage_error(struct ctl *ctl, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(ctl, CTL_EXIT_USAGE, format, args);
	va_end(args);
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
	slcd_vformat(message, sizeof(message), format, args);
	va_end(args);
	fprintf(stderr, "smartlcdctl: warning: %s\n", message);
}
