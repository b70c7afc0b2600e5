// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl: global options, help, and the choice of command. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "ctl.h"

static struct ctl_command *commands;

void ctl_register(struct ctl_command *command)
{
	command->next = commands;
	commands = command;
}

static const struct ctl_command *find_command(const char *name)
{
	const struct ctl_command *command = commands;

	while (command && strcmp(command->name, name) != 0)
		command = command->next;
	return command;
}

static const struct task {
	const char *heading;
	const char *commands[12];
	const char *example;
} tasks[] = {
	{ "Set a display up", { "list", "info", "attach", "role", "set", "selftest" },
	  "sudo smartlcdctl attach /dev/ttyS1 --model glk" },
	{ "Show or ask something",
	  { "status", "term", "message", "ask", "show", "splash", "screenshot" },
	  "echo 'Backup done' | smartlcdctl term" },
	{ "Set the lights", { "led", "backlight" }, "smartlcdctl led 0 green" },
	{ "Keep files on the module",
	  { "put", "get", "ls", "rm", "cp", "df", "sync", "convert", "format", "backup", "restore",
	    "firmware" },
	  "smartlcdctl put --convert logo.png logo.bmp" },
	{ "Use the module's own commands", { "send", "run", "monitor", "serial-port" },
	  "smartlcdctl send --list" },
};

static void print_overview(void)
{
	puts("Usage: smartlcdctl [-d DEVICE] [--json] COMMAND [ARGUMENT...]");
	for (const struct task *task = tasks; task < tasks + ARRAY_SIZE(tasks); task++) {
		printf("\n%s:\n", task->heading);
		for (size_t i = 0; i < ARRAY_SIZE(task->commands) && task->commands[i]; i++) {
			const struct ctl_command *command = find_command(task->commands[i]);

			/* smartlcd-panel has only some. */
			if (command)
				printf("  %-13s %s\n", command->name, command->summary);
		}
		printf("  Example: %s\n", task->example);
	}
	puts("\nOptions:\n"
	     "  -d, --device DEVICE  The display: its name, path, ID, serial number or model.\n"
	     "                       Needed only when there are several, and\n"
	     "                       $SMARTLCD_DEVICE names none.\n"
	     "      --json           Report in JSON\n"
	     "  -h, --help           Show this, or the help of a command\n"
	     "      --version        Show the version\n"
	     "\nExit status:\n"
	     "  0 success       3 no such display  6 no space  9 not on this model\n"
	     "  1 failure       4 no permission    7 no card   10 smartlcdd is not running\n"
	     "  2 wrong usage   5 no such file     8 busy      130 interrupted\n"
	     "\nFor an overview, see 'man smartlcd'.");
}

static void print_help(struct ctl *ctl, int argc, char **argv)
{
	const struct ctl_command *command = ctl->command;

	printf("Usage: smartlcdctl %s %s\n\n%s.\n", command->name,
	       command->arguments ? command->arguments : "", command->summary);
	if (command->help)
		printf("\n%s", command->help);
	if (command->print_help)
		command->print_help(ctl, argc, argv);
}

static const struct option global_options[] = {
	{ "device", required_argument, NULL, 'd' },
	{ "json", no_argument, NULL, 'j' },
	{ "help", no_argument, NULL, 'h' },
	{}
};

/* The global option that @words[1] is, if any. Afterwards optind counts the words of a -d. */
static int global_option(int count, char **words)
{
	int option, index = -1;

	optind = 0;
	option = getopt_long(count, words, "+:d:h", global_options, &index);
	/* An abbreviation may be meant for an option of the command, and -hello for an operand. */
	if (index >= 0)
		return strcspn(words[1] + 2, "=") == strlen(global_options[index].name) ? option : -1;
	return option == 'h' && words[1][2] ? -1 : option;
}

/* Take the global options out of @argv, and the program's name. Return what is left, or -1. */
static int take_global_options(struct ctl *ctl, int argc, char **argv, bool *help)
{
	bool literal = false;
	int count = 0;

	for (int at = 1; at < argc; at++) {
		char *word = argv[at];
		int option = literal ? -1 : global_option(argc - at + 1, argv + at - 1);

		literal |= !strcmp(word, "--");
		if (option == ':')
			return -1;
		if (option == 'd') {
			ctl->device = optarg;
			ctl->doubtful_option = count && optarg == word + 2 ? word : NULL;
			at += optind - 2;
		} else if (option == 'j') {
			ctl->json = true;
		} else if (option == 'h' || (!count && !literal && !strcmp(word, "help"))) {
			*help = true;
		} else {
			argv[count++] = word;
		}
	}
	argv[count] = NULL;
	/* This makes getopt start afresh for the command's own options. */
	optind = 0;
	return count;
}

/* @argv is a copy of @original, to be taken apart. */
static int dispatch(struct ctl *ctl, int argc, char **argv, char **original)
{
	bool help = false;

	argc = take_global_options(ctl, argc, argv, &help);
	if (argc < 0)
		return ctl_usage_error(ctl, "-d needs the name of a display");
	if (!argc && !help)
		return ctl_usage_error(ctl, "a command is missing");
	if (!argc) {
		print_overview();
		return 0;
	}
	if (!strcmp(argv[0], "--version")) {
		puts("smartlcdctl " SMARTLCD_VERSION);
		return 0;
	}

	ctl->command = find_command(argv[0]);
	if (!ctl->command)
		return ctl_usage_error(ctl, "unknown command '%s'", argv[0]);
	if (ctl->command->hand_over)
		return ctl->command->hand_over(ctl, original);
	if (!help)
		return ctl->command->run(ctl, argc, argv);
	print_help(ctl, argc, argv);
	return 0;
}

int main(int argc, char **argv)
{
	const char *usual = getenv("SMARTLCD_DEVICE");
	struct ctl ctl = { .device = usual && *usual ? usual : NULL };
	char **words = calloc(argc + 1, sizeof(*words));
	int code = CTL_EXIT_FAILURE;

	/* So that ps and pkill know smartlcd-panel by the name that it was called by. */
	prctl(PR_SET_NAME, "smartlcdctl");
	if (words && argc)
		code = dispatch(&ctl, argc, memcpy(words, argv, argc * sizeof(*words)), argv);

	free(words);
	if (code < 0)
		code = ctl_library_error(&ctl, code);
	smartlcd_service_free(ctl.service);
	smartlcd_display_close(ctl.display);
	smartlcd_list_free(ctl.list);
	if ((fflush(stdout) || ferror(stdout)) && !code) {
		fputs("smartlcdctl: cannot write to standard output\n", stderr);
		code = CTL_EXIT_FAILURE;
	}
	return code;
}
