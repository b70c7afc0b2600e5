// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl set: finding a setting, showing it, and changing it with due care. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "ctl/ctl.h"
#include "ctl/panel/boot-screen.h"
#include "ctl/panel/boot-state.h"
#include "set.h"

#define HELP_COLUMNS 80
#define SPLASH_LOST \
	"The boot screen will be lost, as only a splash from 'smartlcdctl splash' can be kept."

static const struct {
	const struct slcd_family *family;
	const char *title;
	const struct setting *settings;
} tables[] = {
	{ &slcd_crystalfontz_family, "CFA835 and CFA039A0", crystalfontz_settings },
	{ &slcd_glk_family, "GLK and GLT", glk_settings },
};

static const char *id_of(const struct job *job)
{
	return smartlcd_entry_get(smartlcd_display_entry(job->display), SMARTLCD_FIELD_ID);
}

static int fail(struct ctl *ctl, const struct job *job, int err)
{
	return ctl_error(ctl, err, "%s: %s: %s", id_of(job), job->name, smartlcd_error());
}

static const struct setting *own_settings(const struct job *job)
{
	static const struct setting none[] = { {} };

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		if (tables[i].family == job->target.family)
			return tables[i].settings;
	return none;
}

static int check_available(const struct job *job)
{
	const struct slcd_command *command;

	return slcd_catalog_find(&job->target, job->setting->command, &command);
}

/* Does @job->name fit @pattern? Its numbers go to @job->index. */
static bool matches(struct job *job, const char *pattern)
{
	unsigned int *index = job->index;
	char *name = job->name;

	for (; *pattern; pattern++) {
		if (*pattern == '#' && isdigit((unsigned char)*name)) {
			unsigned long number = strtoul(name, &name, 10);

			*index++ = MIN(number, UINT16_MAX);
		} else if (*pattern == '#' || *pattern != *name++) {
			return false;
		}
	}
	return !*name;
}

static const struct setting *find_in(struct job *job, const struct setting *setting)
{
	while (setting->name && !matches(job, setting->name))
		setting++;
	return setting->name ? setting : NULL;
}

static int find_setting(struct ctl *ctl, struct job *job)
{
	const struct setting *setting = find_in(job, own_settings(job));
	int err;

	for (size_t i = 0; !setting && i < ARRAY_SIZE(tables); i++)
		if (find_in(job, tables[i].settings))
			return ctl_error(ctl, -EOPNOTSUPP, "%s has no setting %s; %s", id_of(job),
					 job->name, "'smartlcdctl set' lists those that it has");
	if (!setting)
		return ctl_usage_error(ctl, "there is no setting '%s'; %s", job->name,
				       "'smartlcdctl set --help' lists them");

	job->setting = setting;
	err = check_available(job);
	if (!err && setting->count)
		err = setting->count(job);
	if (err < 0)
		return fail(ctl, job, err);
	if ((setting->count && job->index[0] >= (unsigned int)err) ||
	    (setting->inner_count && (!job->index[1] || job->index[1] > setting->inner_count)))
		return ctl_usage_error(ctl, "%s has no %s; 'smartlcdctl set' lists what it has",
				       id_of(job), job->name);
	return 0;
}

static bool is_number(const char *text)
{
	return *text && !text[strspn(text, "0123456789")];
}

static void print_json(struct job *job)
{
	char *rest = strcmp(job->text, "none") ? job->text : NULL;

	if (!job->setting->read) {
		json_string(job->name, NULL);
	} else if (job->setting->kind == SETTING_LIST) {
		json_array(job->name);
		while (rest)
			json_string(NULL, strsep(&rest, ","));
		json_end();
	} else if (is_number(job->text)) {
		json_int(job->name, strtol(job->text, NULL, 10));
	} else {
		json_string(job->name, job->text);
	}
}

/* What a module answers to a command, a subcommand or an interface that it does not have. */
static bool firmware_lacks(const struct job *job, int err)
{
	return job->target.family->packets && (err == -EOPNOTSUPP || err == -EINVAL || err == -ENETDOWN);
}

static int show(struct ctl *ctl, struct job *job, bool with_name)
{
	const struct setting *setting = job->setting;
	int err = setting->read ? setting->read(job) : job_print(job, "(cannot be read back)");

	/* Only the keypad's repeat times need more access than the display itself. */
	if (err == -EACCES && with_name && !ctl->json)
		err = job_print(job, "(needs access to the keypad device)");
	if (with_name && firmware_lacks(job, err)) {
		if (ctl->json)
			json_string(job->name, NULL);
		else
			printf("%-22s(not in this firmware)\n", job->name);
		return 0;
	}
	if (err)
		return fail(ctl, job, err);
	if (ctl->json) {
		print_json(job);
		return 0;
	}
	if (setting->unit && is_number(job->text))
		job_append(job, " %s", setting->unit);
	if (with_name)
		printf("%-22s", job->name);
	puts(job->text);
	return 0;
}

static void spell_name(struct job *job)
{
	const unsigned int *index = job->index;

	job->text[0] = '\0';
	for (const char *pattern = job->setting->name; *pattern; pattern++)
		if (*pattern == '#')
			job_append(job, "%u", *index++);
		else
			job_append(job, "%c", *pattern);
	slcd_copy_string(job->name, sizeof(job->name), job->text);
}

static int show_each(struct ctl *ctl, struct job *job)
{
	unsigned int inner = MAX(job->setting->inner_count, 1);
	int count = job->setting->count ? job->setting->count(job) : 1, code = 0;

	if (count < 0)
		return ctl_library_error(ctl, count);
	for (unsigned int i = 0; i < count * inner && !code; i++) {
		job->index[0] = i / inner;
		job->index[1] = i % inner + 1;
		spell_name(job);
		code = show(ctl, job, true);
	}
	return code;
}

static int show_all(struct ctl *ctl, struct job *job)
{
	int code = 0;

	if (!own_settings(job)->name)
		ctl_warn("%s has no settings of its own; see 'smartlcdctl send --list'",
			 id_of(job));
	for (job->setting = own_settings(job); job->setting->name && !code; job->setting++)
		if (job->setting->kind != SETTING_ACTION && !check_available(job))
			code = show_each(ctl, job);
	return code;
}

static bool is_save(const struct job *job)
{
	return job->target.family == &slcd_crystalfontz_family && !strcmp(job->setting->name, "save");
}

/* The Crystalfontz modules save everything at once, a GLK as part of the change. */
static bool saves_afterwards(const struct job *job)
{
	return job->save && job->target.family == &slcd_crystalfontz_family && !is_save(job);
}

static int load_splash(struct ctl *ctl, struct job *job)
{
	int err = is_save(job) || saves_afterwards(job) ?
		  boot_screen_load_copy(job->display, &job->splash) : 0;

	return err && err != -ENOENT ? ctl_library_error(ctl, err) : 0;
}

static int draw_splash(const struct job *job)
{
	return job->splash.pixels ? boot_screen_draw(job->display, &job->splash) : 0;
}

static int confirm(struct ctl *ctl, const struct job *job, bool yes)
{
	bool loses_splash = (is_save(job) || saves_afterwards(job)) && !job->splash.pixels;
	const char *danger = job->setting->danger;
	char question[SLCD_ERROR_MAX];

	if (!danger && !saves_afterwards(job))
		return 0;
	if (loses_splash && yes)
		ctl_warn("%s: %s", id_of(job), SPLASH_LOST);
	snprintf(question, sizeof(question), "%s: set %s%s%s?%s%s%s%s", id_of(job), job->name,
		 *job->value ? " to " : "", job->value, danger ? " " : "", danger ? danger : "",
		 saves_afterwards(job) ? " Saving replaces all the module's stored settings." : "",
		 loses_splash ? " " SPLASH_LOST : "");
	if (is_save(job) || saves_afterwards(job))
		return boot_state_confirm(ctl, yes, question);
	return ctl_confirm(ctl, yes, question);
}

static int prepare(struct ctl *ctl, struct job *job, struct slcd_request *request)
{
	int err = job->setting->compose(job) ?: slcd_request_parse(request, &job->target, job->text);

	if (err == -EINVAL)
		return ctl_usage_error(ctl, "%s cannot be '%s'; it takes %s", job->name, job->value,
				       job->setting->takes);
	return err ? fail(ctl, job, err) : 0;
}

static int change(struct ctl *ctl, struct job *job, bool yes)
{
	const struct setting *setting = job->setting;
	struct slcd_request request = {};
	int err = prepare(ctl, job, &request) ?: load_splash(ctl, job) ?: confirm(ctl, job, yes);

	/* What was read for the command may have changed while the user made up their mind. */
	slcd_request_free(&request);
	if (!err)
		err = prepare(ctl, job, &request);
	if (err)
		return err;
	err = is_save(job) ? draw_splash(job) : 0;
	if (!err)
		err = setting->send ? setting->send(job, &request) :
				      slcd_request_send(job->display, &job->target, &request, NULL);
	slcd_request_free(&request);
	if (!err && saves_afterwards(job)) {
		err = draw_splash(job) ?: smartlcd_display_sendf(job->display, NULL, "save-boot-state");
		if (err)
			slcd_set_error("changed, but not saved: %s", smartlcd_error());
	}
	return err ? fail(ctl, job, err) : 0;
}

/* "NAME VALUE..." or "NAME=VALUE...". */
static int take_words(struct ctl *ctl, struct job *job, char **words, bool *valued)
{
	size_t length = strcspn(*words, "=");

	snprintf(job->name, sizeof(job->name), "%.*s", (int)length, *words);
	for (char *next = job->name; *next; next++)
		*next = *next == '_' ? '-' : (char)tolower((unsigned char)*next);

	*valued = (*words)[length] || words[1];
	job_print(job, "%s", (*words)[length] ? *words + length + 1 : "");
	while (*++words)
		job_append(job, " %s", *words);

	length = 0;
	for (char *rest = job->text, *word; (word = strsep(&rest, " \t"));) {
		if (length + strlen(word) + 2 > sizeof(job->value))
			return ctl_usage_error(ctl, "the value of %s is too long", job->name);
		if (*word && length)
			job->value[length++] = ' ';
		for (; *word; word++) {
			if (!isalnum((unsigned char)*word) && !strchr(",.=%-_", *word))
				return ctl_usage_error(ctl,
						       "no value of %s has such a character: %s",
						       job->name, word);
			job->value[length++] = (char)tolower((unsigned char)*word);
		}
	}
	if (*valued && !length)
		return ctl_usage_error(ctl, "the value of %s is empty", job->name);
	return 0;
}

static int handle_one(struct ctl *ctl, struct job *job, char **words, bool yes)
{
	bool valued = false;
	int code = take_words(ctl, job, words, &valued) ?: find_setting(ctl, job);

	if (code || !job->setting)
		return code;
	if (valued && !job->setting->takes)
		return ctl_usage_error(ctl, "%s takes no value", job->name);
	if (valued || job->setting->kind == SETTING_ACTION)
		return change(ctl, job, yes);
	if (job->save)
		return ctl_usage_error(ctl, "--save goes with a change; give %s a value",
				       job->name);
	if (!job->setting->read)
		return ctl_error(ctl, -EOPNOTSUPP, "%s cannot tell its %s; to set it, give %s",
				 id_of(job), job->name, job->setting->takes);
	if (ctl->json)
		json_object(NULL);
	return show(ctl, job, false);
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct job job = {};
	bool yes = false;
	const struct ctl_choice choices[] = { { "save", .flag = &job.save }, { "yes", .flag = &yes }, {} };
	int code = ctl_arguments(ctl, argc, argv, choices, 0, argc);

	if (!code && job.save && optind == argc)
		return ctl_usage_error(ctl, "--save goes with a change; 'set save' only saves");
	if (!code)
		code = ctl_open(ctl, &job.display) ?: slcd_target_of_display(&job.target, job.display);
	if (code)
		return code;

	if (optind == argc && ctl->json)
		json_object(NULL);
	code = optind == argc ? show_all(ctl, &job) : handle_one(ctl, &job, argv + optind, yes);
	if (!code && ctl->json && job.setting &&
	    (*job.value || job.setting->kind == SETTING_ACTION)) {
		json_object(NULL);
		json_string("changed", job.name);
	}
	if (ctl->json)
		json_finish();
	canvas_free(&job.splash);
	return code;
}

static void print_wrapped(int indent, const char *text)
{
	while (*text) {
		size_t length = strlen(text);

		if (indent + length > HELP_COLUMNS)
			for (length = HELP_COLUMNS - indent; length > 1 && text[length] != ' ';)
				length--;
		printf("%*s%.*s\n", indent, "", (int)length, text);
		text += length + (text[length] == ' ');
	}
}

static void print_help(struct ctl *ctl, int argc, char **argv)
{
	(void)ctl, (void)argc, (void)argv;
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		printf("\n%s:\n", tables[i].title);
		for (const struct setting *setting = tables[i].settings; setting->name; setting++) {
			printf("  %-21s %s%s\n", setting->name, setting->summary,
			       setting->danger ? " (!)" : "");
			print_wrapped(26, setting->takes ? setting->takes : "");
		}
	}
}

CTL_COMMAND(set, .name = "set", .arguments = "[--save] [--yes] [NAME [VALUE...]]",
	    .summary = "Show or change the module's settings",
	    .help = "Without a NAME, it shows every setting that the display has. A # stands\n"
		    "for a number. A change marked (!) has to be confirmed.\n\n"
		    "  --save  Keep the change after a power cycle\n"
		    "  --yes   Do not ask for confirmation\n",
	    .print_help = print_help, .run = run);
