// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl send and run: native commands by name, from the command line or from a file. */
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "native.h"

#define COMMON_HELP \
	"  --seconds N    Keep a drawing up for this long, not until Ctrl-C\n" \
	"  --monitor      Also print reports, as 'smartlcdctl monitor' does\n" \
	"  --yes          Confirm a command that erases files or can cut the link\n" \
	"  --dry-run      Check, and print the bytes in place of sending them\n" \
	"  --model MODEL  With --dry-run, --list or --help: do without a display\n"

struct job {
	struct slcd_words operands;
	struct slcd_target target;
	const char *model;
	int64_t hold_ms;
	bool monitor, yes, dry_run, list;
};

static int add_operand(struct ctl *ctl, struct job *job, const char *word)
{
	if (slcd_words_add(&job->operands, word, false))
		return ctl_usage_error(ctl, "%s", smartlcd_error());
	return 0;
}

static int parse(struct ctl *ctl, int argc, char **argv, struct job *job)
{
	/* The first is for send alone. */
	static const struct option all[] = {
		{ "list", no_argument, NULL, 'l' },
		{ "dry-run", no_argument, NULL, 'n' },
		{ "model", required_argument, NULL, 'm' },
		{ "monitor", no_argument, NULL, 'w' },
		{ "seconds", required_argument, NULL, 's' },
		{ "yes", no_argument, NULL, 'y' },
		{}
	};
	const struct option *options = strcmp(argv[0], "send") ? all + 1 : all;
	int option, ret = 0;

	*job = (struct job){ .hold_ms = NATIVE_FOR_EVER, .operands.directory = "" };
	while (!ret && (option = ctl_option_in_order(ctl, argc, argv, options)) != -1) {
		job->list |= option == 'l';
		job->dry_run |= option == 'n';
		job->monitor |= option == 'w';
		job->yes |= option == 'y';
		if (option == 'm')
			job->model = optarg;
		else if (option == 's')
			ret = ctl_parse_seconds(ctl, optarg, &job->hold_ms);
		else if (option == CTL_OPERAND)
			ret = add_operand(ctl, job, optarg);
		else if (option == '?')
			ret = CTL_EXIT_USAGE;
	}
	while (!ret && optind < argc)
		ret = add_operand(ctl, job, argv[optind++]);
	return ret;
}

static int find_target(struct ctl *ctl, struct job *job)
{
	if (job->model)
		return slcd_target_of_model(&job->target, job->model);
	return smartlcd_display_open(ctl->device, &ctl->display) ?:
	       slcd_target_of_display(&job->target, ctl->display);
}

/* Report a mistake in what the user wrote. */
static int fail_input(struct ctl *ctl, int err)
{
	return err == -EINVAL ? ctl_usage_error(ctl, "%s", smartlcd_error()) : err;
}

static int prepare(struct ctl *ctl, struct job *job)
{
	int err;

	if (job->model && !job->dry_run && !job->list)
		return ctl_usage_error(ctl, "--model goes with --dry-run; -d chooses a display");
	err = find_target(ctl, job);
	ctl->model = job->target.model;
	return fail_input(ctl, err);
}

static void print_step(const struct ctl *ctl, const struct script_step *step)
{
	const struct slcd_request *request = &step->request;
	char hex[2 * SLCD_MAX_COMMAND + 1];

	slcd_hex(hex, request->data.data, step->action == SCRIPT_SEND ? request->data.size : 0);
	if (!ctl->json) {
		printf("%s%s%s\n", request->command->name, *hex ? " " : "", hex);
		return;
	}
	json_object(NULL);
	json_string("command", request->command->name);
	json_int("line", step->line);
	json_string("data", hex);
	json_int("stream_size", request->stream.size);
	json_end();
}

/* Every step is checked before the first question is asked. */
static int confirm(struct ctl *ctl, const struct job *job, const struct script *script)
{
	char question[SLCD_ERROR_MAX] = "";

	for (size_t i = 0; i < script->step_count; i++) {
		const struct slcd_request *request = &script->steps[i].request;
		size_t used = strlen(question);
		const char *warning, *name;
		int err;

		if (!request->command)
			continue;
		name = request->command->name;
		err = slcd_request_lockout(&job->target, request, &warning);
		if (err)
			return ctl_error(ctl, err, "%s: %s", name, smartlcd_error());
		if (request->command->erases && !strstr(question, name))
			snprintf(question + used, sizeof(question) - used,
				 "%s can erase the module's files. ", name);
		else if (warning && !strstr(question, warning))
			snprintf(question + used, sizeof(question) - used, "%s: %s ", name, warning);
	}
	if (!*question)
		return 0;
	snprintf(question + strlen(question), sizeof(question) - strlen(question), "Go on?");
	return ctl_confirm(ctl, job->yes, question);
}

static int hold(struct player *player, const struct job *job)
{
	int err;

	if (!job->hold_ms || (!player->drawn && !job->monitor))
		return 0;
	if (job->hold_ms == NATIVE_FOR_EVER)
		fputs(player->drawn ? "Holding the screen; Ctrl-C gives it back.\n" :
				      "Monitoring; Ctrl-C ends.\n", stderr);
	err = watch_wait(&player->watch, job->hold_ms);
	return err == -EINTR ? 0 : err;
}

static int perform(struct ctl *ctl, const struct job *job, const struct script *script,
		   const char *directory)
{
	struct player player = {
		.ctl = ctl, .target = &job->target, .script = script, .directory = directory,
	};
	int ret;

	if (job->dry_run) {
		for (size_t i = 0; i < script->step_count; i++)
			if (script->steps[i].request.command)
				print_step(ctl, &script->steps[i]);
		return 0;
	}
	ret = confirm(ctl, job, script);
	if (ret)
		return ret;
	ret = watch_open(&player.watch, ctl, job->monitor) ?: player_run(&player) ?:
	      hold(&player, job);
	watch_close(&player.watch);
	if (ret && player.step && script->name)
		return ctl_error(ctl, ret, "%s:%u: %s", script->name, player.step->line,
				 smartlcd_error());
	return ret;
}

static int send_one(struct ctl *ctl, int argc, char **argv)
{
	struct script script __cleanup(script_free) = {};
	struct job job;
	int ret = parse(ctl, argc, argv, &job);

	if (!ret && job.list == !!job.operands.count)
		ret = ctl_usage_error(ctl, "give either the name of a command or --list");
	if (!ret)
		ret = prepare(ctl, &job);
	if (ret)
		return ret;
	if (job.list) {
		native_list(ctl, &job.target);
		return 0;
	}
	ret = script_of_words(&script, &job.target, &job.operands);
	return ret ? fail_input(ctl, ret) : perform(ctl, &job, &script, "");
}

static int run_script(struct ctl *ctl, int argc, char **argv)
{
	char directory[PATH_MAX], *slash;
	struct slcd_text text __cleanup(slcd_text_close) = {};
	struct script script __cleanup(script_free) = {};
	const char *path;
	struct job job;
	int ret = parse(ctl, argc, argv, &job);

	if (!ret && job.operands.count != 1)
		ret = ctl_usage_error(ctl, "give one script, or - for standard input");
	if (!ret)
		ret = prepare(ctl, &job);
	if (ret)
		return ret;

	path = job.operands.word[0];
	slcd_copy_string(directory, sizeof(directory), path);
	slash = strrchr(directory, '/');
	*(slash ? slash + (slash == directory) : directory) = '\0';
	ret = slcd_text_open(&text, strcmp(path, "-") ? path : "/dev/stdin") ?:
	      script_read(&script, &job.target, &text, directory);
	return ret ? fail_input(ctl, ret) : perform(ctl, &job, &script, directory);
}

static void print_help(struct ctl *ctl, int argc, char **argv)
{
	struct job job;

	if (parse(ctl, argc, argv, &job))
		return;
	if (find_target(ctl, &job)) {
		printf("\nFor a display's commands, add --model: %s.\n", smartlcd_error());
	} else if (!job.operands.count) {
		printf("\nCommands of the %s ('send NAME --help' explains one):\n",
		       job.target.model->name);
		native_list(ctl, &job.target);
	} else if (native_explain(&job.target, job.operands.word[0])) {
		printf("\n%s\n", smartlcd_error());
	}
}

CTL_COMMAND(send, .name = "send", .arguments = "[OPTION...] NAME [[ARGUMENT=]VALUE...]",
	    .summary = "Send one of the module's own commands",
	    .help = COMMON_HELP "  --list         List the commands\n",
	    .print_help = print_help, .run = send_one);

CTL_COMMAND(run, .name = "run", .arguments = "[OPTION...] FILE",
	    .summary = "Play a script of the module's commands, or a ProtoScreen.ini",
	    .help = COMMON_HELP
		    "\nEach line is a command as for 'smartlcdctl send', 'sleep MS', a [SECTION]\n"
		    "heading, or '*SECTION [COUNT|*]' to call one. The script starts at the top,\n"
		    "or at [commands]. All of it is checked before anything is sent.\n",
	    .run = run_script);
