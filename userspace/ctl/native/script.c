// SPDX-License-Identifier: GPL-2.0-only
/* The script reader: sections, calls between them, and a command on each line. */
#include <stdlib.h>
#include <string.h>

#include "common/ini.h"
#include "script.h"

#define MAIN_SECTION	"commands"
#define FORMAT_VERSION	"1"
#define MAX_SECTIONS	1024
#define MAX_DEPTH	32
#define MAX_BYTES	(64 << 20)

struct reader {
	struct script *script;
	const struct slcd_target *target;
	struct slcd_text *text;
	const char *directory;
};

/* Make room for one more item, doubling as the count passes each power of two. */
static void *grow(void *items, size_t count, size_t size)
{
	return count & (count - 1) ? items : reallocarray(items, count ? 2 * count : 1, size);
}

static struct script_section *find_section(const struct script *script, const char *name)
{
	for (size_t i = 0; i < script->section_count; i++)
		if (!strcasecmp(script->sections[i].name, name))
			return &script->sections[i];
	return NULL;
}

static int add_section(struct script *script, const char *name)
{
	struct script_section *sections;

	if (!*name)
		return slcd_fail(-EINVAL, "a heading needs a name between its brackets");
	if (find_section(script, name))
		return slcd_fail(-EINVAL, "there is already a section [%.60s]%s", name,
				 strcasecmp(name, MAIN_SECTION) ? "" :
				 "; lines above the first heading count as one");
	if (script->section_count == MAX_SECTIONS)
		return slcd_fail(-EINVAL, "a script may have at most %d sections", MAX_SECTIONS);
	sections = grow(script->sections, script->section_count, sizeof(*sections));
	if (!sections)
		return slcd_no_memory();
	script->sections = sections;
	sections[script->section_count++] = (struct script_section){
		.name = name,
		.first = script->step_count,
	};
	return 0;
}

/* On success the script owns the step's request. */
static int add_step(struct script *script, struct script_step *step)
{
	int err = script->section_count ? 0 : add_section(script, MAIN_SECTION);
	struct script_step *steps = NULL;

	script->bytes += step->request.data.size + step->request.stream.size;
	if (!err && script->bytes > MAX_BYTES)
		err = slcd_fail(-EFBIG, "a script may send at most %d MiB", MAX_BYTES >> 20);
	if (!err)
		steps = grow(script->steps, script->step_count, sizeof(*steps));
	if (!steps) {
		slcd_request_free(&step->request);
		return err ? err : slcd_no_memory();
	}
	script->steps = steps;
	steps[script->step_count++] = *step;
	script->sections[script->section_count - 1].count++;
	return 0;
}

static int read_call(struct script_step *step, const struct slcd_words *words)
{
	const char *times = words->count > 1 ? words->word[1] : "1";
	bool for_ever = !strcmp(times, "*");

	step->action = SCRIPT_CALL;
	step->callee = words->word[0] + 1;
	step->times = SCRIPT_FOR_EVER;
	if (words->count > 2 || !*step->callee ||
	    (!for_ever && (!slcd_parse_integer(times, &step->times) || step->times < 0)))
		return slcd_fail(-EINVAL, "a call is *SECTION, *SECTION COUNT or *SECTION *");
	return 0;
}

static int read_command(struct reader *reader, char *line)
{
	struct slcd_words words = { .directory = reader->directory };
	struct script_step step = { .line = reader->text->line };
	int err = slcd_words_split(&words, line);

	for (size_t i = 0; !err && i < words.count; i++)
		err = slcd_text_check(words.word[i]);
	if (err || !words.count)
		return err;
	if (!strcasecmp(words.word[0], "script-format"))
		return words.count == 2 && !strcmp(words.word[1], FORMAT_VERSION) ? 0 :
		       slcd_fail(-EINVAL, "this release reads script-format " FORMAT_VERSION);
	if (*words.word[0] == '*')
		err = read_call(&step, &words);
	else
		err = script_step_build(&step, reader->target, &words);
	return err ? err : add_step(reader->script, &step);
}

/* A command can have a '=' too, but only in a later word. */
static bool is_setting(const char *line)
{
	line += strcspn(line, "= \t");
	return line[strspn(line, " \t")] == '=';
}

static int read_line(struct reader *reader, char *line)
{
	struct script *script = reader->script;
	struct script_section *section;
	char *key, *value;

	if (!script->section_count || !is_setting(line))
		return read_command(reader, line);

	section = &script->sections[script->section_count - 1];
	section->setting = section->setting ? section->setting : reader->text->line;
	if (strcasecmp(section->name, "download") != 0)
		return 0;
	if (slcd_ini_split(line, SLCD_INI_FILE_NAMES, &key, &value))
		return -EINVAL;
	if (!strcasecmp(key, "dir") && *value)
		script->download = value;
	return 0;
}

#define fail_at(script, line, format, ...) \
	slcd_fail(-EINVAL, "%s:%u: " format, (script)->name, line, ##__VA_ARGS__)

static int check_runnable(const struct script *script, const struct script_section *section)
{
	if (!section->setting)
		return 0;
	return fail_at(script, section->setting, "this is a setting, and [%.60s] is for commands",
		       section->name);
}

/* Resolve the calls of @section, which is @depth calls deep. A cycle has no bottom. */
static int link_section(struct script *script, struct script_section *section, unsigned int depth)
{
	unsigned int below = 0;

	for (size_t i = 0; !section->height && i < section->count; i++) {
		struct script_step *step = &script->steps[section->first + i];
		struct script_section *callee;
		int err;

		if (step->action != SCRIPT_CALL)
			continue;
		callee = find_section(script, step->callee);
		if (!callee)
			return fail_at(script, step->line, "there is no section [%.60s]",
				       step->callee);
		if (depth + callee->height >= MAX_DEPTH)
			return fail_at(script, step->line,
				       "[%.60s] calls itself, or calls go over %d deep",
				       callee->name, MAX_DEPTH);
		if (step->times == SCRIPT_FOR_EVER && !callee->count)
			return fail_at(script, step->line, "[%.60s] has nothing to repeat",
				       callee->name);
		err = check_runnable(script, callee) ?: link_section(script, callee, depth + 1);
		if (err)
			return err;
		step->section = callee - script->sections;
		below = callee->height > below ? callee->height : below;
	}
	section->height = section->height ? section->height : below + 1;
	return 0;
}

int script_read(struct script *script, const struct slcd_target *target, struct slcd_text *text,
		const char *directory)
{
	struct reader reader = { script, target, text, directory };
	struct script_section *start;
	int err, kind;
	char *line;

	*script = (struct script){ .name = text->name };
	while ((kind = slcd_ini_next(text, &line))) {
		if (kind < 0)
			err = kind;
		else if (kind == SLCD_INI_HEADING)
			err = add_section(script, line);
		else
			err = read_line(&reader, line);
		if (err)
			return slcd_fail(err, "%s:%u: %s", text->name, text->line,
					 smartlcd_error());
	}
	start = find_section(script, MAIN_SECTION);
	if (!start)
		return slcd_fail(-EINVAL, "%s: nothing to run at the top, or under [%s]",
				 text->name, MAIN_SECTION);
	script->main = start - script->sections;
	err = check_runnable(script, start);
	for (size_t i = 0; !err && i < script->section_count; i++)
		err = link_section(script, &script->sections[i], 0);
	return err;
}

int script_of_words(struct script *script, const struct slcd_target *target,
		    const struct slcd_words *words)
{
	struct script_step step = {};

	*script = (struct script){};
	return script_step_build(&step, target, words) ?: add_step(script, &step);
}

void script_free(struct script *script)
{
	for (size_t i = 0; i < script->step_count; i++)
		slcd_request_free(&script->steps[i].request);
	free(script->steps);
	free(script->sections);
	*script = (struct script){};
}
